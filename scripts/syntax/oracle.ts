/** Asks a real CPython, and says how the parser differs from it. */
import { type ChildProcessWithoutNullStreams, execFileSync, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { parseFile } from "../../src/syntax/parse.ts";
import type { FunctionBody, ParseResult } from "../../src/syntax/tree.ts";

interface Verdict {
  readonly error?: string;
  readonly line?: number | null;
  readonly message?: string;
  readonly tree?: unknown;
}

/** From the worst outcome to the best. */
export type Outcome =
  | "false alarm"
  | "wrong tree"
  | "miss"
  | "refused"
  | "wrong type"
  | "wrong line"
  | "no verdict"
  | "rejected"
  | "accepted";

export interface Comparison {
  readonly outcome: Outcome;
  readonly detail: string;
  /** The lines that the two sides blame. */
  readonly lines: readonly number[];
}

export class Oracle {
  readonly minor: number;
  readonly stdlib: string;
  private running: { child: ChildProcessWithoutNullStreams; answers: AsyncIterator<string> } | undefined;

  constructor(private readonly python: string) {
    const code = "import os, sys; print(sys.version_info[1]); print(os.path.dirname(os.__file__))";
    const [minor, stdlib] = execFileSync(python, ["-c", code], { encoding: "utf8" }).split(/\r?\n/);
    this.minor = Number(minor);
    this.stdlib = stdlib ?? "";
  }

  async snippets(path: string): Promise<string[]> {
    return (await this.ask<string[]>({ snippets: path })) ?? [];
  }

  /** With `wantsTree`, the tree is compared too: both the checked one and the skimmed one. */
  async compare(source: Uint8Array, wantsTree: boolean): Promise<Comparison> {
    const theirs = await this.ask<Verdict>({ source: Buffer.from(source).toString("base64"), tree: wantsTree });
    const ours = parseFile(source, { minor: this.minor, bodies: "check" });
    const skimmed = parseFile(source, { minor: this.minor, bodies: "skim" });
    const detail = `CPython: ${theirs?.error ?? "fine"} ${theirs?.message ?? ""}; portent: ${summary(ours)}`;
    const lines = [theirs?.line ?? 0, ours.kind === "syntax-error" ? ours.line : 0].filter(Boolean);
    const outcome = judge(theirs, ours);
    const tree = outcome === "accepted" ? theirs?.tree : undefined;
    const path = tree ? (difference(tree, ours) ?? difference(tree, skimmed)) : undefined;
    return path ? { outcome: "wrong tree", detail: path, lines } : { outcome, detail, lines };
  }

  close(): void {
    this.running?.child.stdin.end();
    this.running = undefined;
  }

  /** Undefined if CPython crashed. */
  private async ask<Answer>(request: object): Promise<Answer | undefined> {
    if (!this.running) {
      const child = spawn(this.python, ["-B", fileURLToPath(new URL("oracle.py", import.meta.url))]);
      child.stderr.resume();
      this.running = { child, answers: createInterface(child.stdout)[Symbol.asyncIterator]() };
    }
    this.running.child.stdin.write(`${JSON.stringify(request)}\n`);
    const answer = await this.running.answers.next();
    if (!answer.done) return JSON.parse(answer.value);
    this.close();
    return undefined;
  }
}

function judge(theirs: Verdict | undefined, ours: ParseResult): Outcome {
  if (!theirs || /^(Recursion|Memory|System)Error$/.test(theirs.error ?? "")) return "no verdict";
  if (ours.kind === "refused") return "refused";
  if (!theirs.error) return ours.kind === "parsed" ? "accepted" : "false alarm";
  if (ours.kind === "parsed") return "miss";
  if (ours.type !== theirs.error) return "wrong type";
  return theirs.line && theirs.line !== ours.line ? "wrong line" : "rejected";
}

function summary(result: ParseResult): string {
  if (result.kind === "syntax-error") return `${result.type} ${result.message} (line ${result.line})`;
  return result.kind === "refused" ? result.reason : "fine";
}

/** The path to the first field of `expected` that `actual` does not match. */
function difference(expected: unknown, actual: unknown): string | undefined {
  if (typeof expected !== "object" || !expected || typeof actual !== "object" || !actual) {
    // We have no table of character names.
    if (expected === (actual ?? null) || (typeof actual === "string" && actual.includes("\\N{"))) return undefined;
    return `: ${JSON.stringify(expected)?.slice(0, 80)}, but ${String(actual).slice(0, 80)}`;
  }
  if (Array.isArray(expected)) {
    const length = difference(expected.length, (actual as unknown[]).length);
    if (length) return `.length${length}`;
  }
  const fields = ("parse" in actual ? ((actual as FunctionBody).parse() ?? {}) : actual) as Record<string, unknown>;
  for (const [key, value] of Object.entries(expected)) {
    const path = difference(value, fields[key]);
    if (path) return `.${key}${path}`;
  }
  return undefined;
}

/** Counts outcomes, and prints the first few of each kind that is a disagreement. */
export class Tally {
  readonly counts: Partial<Record<Outcome, number>> = {};

  constructor(private readonly shown: number) {}

  add({ outcome, detail, lines }: Comparison, label: (lines: readonly number[]) => string): void {
    const count = (this.counts[outcome] ?? 0) + 1;
    this.counts[outcome] = count;
    if (outcome === "accepted" || outcome === "rejected" || count > this.shown) return;
    console.log(`${outcome}: ${label(lines)}\n    ${detail}`);
  }

  /** Prints the counts. A valid file that is rejected or misread fails the run. */
  finish(title: string): void {
    console.log(title, JSON.stringify(this.counts));
    if (this.counts["false alarm"] || this.counts["wrong tree"]) process.exitCode = 1;
  }
}
