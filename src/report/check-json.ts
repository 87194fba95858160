import type { CheckFinding, CheckResult } from "../analysis/check/result.ts";
import type { Place } from "../rules/finding.ts";
import { shortPath } from "../rules/places.ts";

/** The result with its paths relative to `cwd`, where they lie below it. */
export function relativeResult(result: CheckResult, cwd: string): CheckResult {
  const moved = <P extends Pick<Place, "file">>(place: P): P => ({ ...place, file: shortPath(place.file, cwd) });
  const relative = (finding: CheckFinding): CheckFinding => ({
    ...moved(finding),
    chain: finding.chain.map(moved),
    alsoAt: finding.alsoAt.map(moved),
    ...(finding.edits && { edits: finding.edits.map(moved) }),
  });
  return { ...result, findings: result.findings.map(relative), notInstalled: result.notInstalled.map(moved) };
}

/** `JSON.stringify` leaves the C1 controls and the marks of text direction as they are, and a terminal obeys them. */
export function jsonText(value: unknown): string {
  const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value, undefined, 2).replace(/[\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g, escaped)}\n`;
}
