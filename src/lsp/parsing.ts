import type { Position, Range } from "vscode-languageserver";
import { NEWEST_MINOR } from "../python/versions.ts";
import type { Lines } from "../syntax/lines.ts";
import { parseText } from "../syntax/parse.ts";
import type { ParseResult } from "../syntax/tree.ts";

/** Under the newest grammar: what fails there is half typed, and what fails only on an older one is a finding. */
export function parseTyped(text: string): ParseResult {
  return parseText(withoutBom(text), { minor: NEWEST_MINOR, bodies: "check" });
}

/** Most editors take it off themselves. */
export function withoutBom(text: string): string {
  return text.startsWith("\uFEFF") ? text.slice(1) : text;
}

export function rangeIn(lines: Lines, start: number, end: number): Range {
  const at = (offset: number): Position => {
    const { line, column } = lines.position(offset);
    return { line: line - 1, character: column };
  };
  return { start: at(start), end: at(end) };
}
