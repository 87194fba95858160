import { formattedString } from "./f-strings.ts";
import { Fault } from "./fault.ts";
import { lineAt } from "./lines.ts";
import type { Scanner } from "./scanner.ts";
import { Token } from "./token.ts";

/**
 * From 3.10, CPython reads the rest of the tokens after the grammar has failed. A bad token anywhere further on wins,
 * and so does a bracket that was opened on an earlier line and is never closed.
 */
export function reportedFault(s: Scanner, fault: Fault): Fault {
  if (s.minor < 10 || fault.stage === "token" || fault.stage === "layout" || s.fieldDepth > 0) return fault;
  const line = s.line;
  try {
    for (; s.token !== Token.End; s.next()) {
      if (s.token === Token.FStringStart && s.minor >= 12 && !passFormatted(s)) return fault;
    }
  } catch (later) {
    if (!(later instanceof Fault)) return fault;
    if (later.stage === "token") return later;
    const open = s.brackets.at(-1);
    if (open !== undefined && lineAt(s.text, open) < line) return s.unclosed();
  }
  return fault;
}

/** A fault inside an f-string ends the search, and never wins. */
function passFormatted(s: Scanner): boolean {
  try {
    formattedString(s, []);
    return true;
  } catch {
    return false;
  }
}
