/** Finds where a function's body ends, without tokens. Patterns do the work, as they are fast from their first run. */

import { formattedString } from "./f-strings.ts";
import { quoteWidth, stringEnd } from "./scan-text.ts";
import { type Scanner, skip } from "./scanner.ts";

/** Each repeat is bounded, so that the engine's stack for backtracking stays small. */
const QUOTED = String.raw`(?<![fFtT]|\b[fFtT][rR])(?:"""[^"\\]*"""|"(?!"")[^"\\\r\n]*"|'(?!'')[^'\\\r\n]*')`;
const PLAIN = String.raw`[^'"#()[\]{}]*`;
const groupOf = (inner: string) => String.raw`[([{]${PLAIN}(?:(?:${inner})${PLAIN}){0,20}[)\]}]`;
const GROUP = groupOf(`${QUOTED}|${groupOf(QUOTED)}`);
const IN_BRACKETS = new RegExp(`${PLAIN}(?:(?:${QUOTED}|${GROUP}|#[^\\r\\n]*)${PLAIN}){0,999}`, "y");
/** From the end of a line's code to the start of the next line that has any. */
const GAP = /(?:[ \t\f]*(?:#[^\r\n]*)?(?:\r\n?|\n)){0,999}/y;
const FORMAT_PREFIX = /(?<=(?<![\w\x80-\uffff])([ft]r?|r[ft]))/iy;
/** An f-string that cannot hold another string. */
const SIMPLE_FORMAT = /(["'])(?!\1\1)[^"'\\{\r\n]*(?:\{[^"'\\{}#\r\n]*\}[^"'\\{\r\n]*){0,99}\1/y;

interface Patterns {
  /** Code, and each line end after which the next line is indented past the column of the `def`. */
  readonly outsideBrackets: RegExp;
  /** Empty lines, and then code that is not indented past it. */
  readonly plainEnd: RegExp;
}

function patternsFor(column: number): Patterns {
  const deeperLine = String.raw`(?:#[^\r\n]*)?(?:\r?\n *(?:#[^\r\n]*)?){0,99}\r?\n {${column + 1},}(?=[^\s#\\])`;
  const plainLine = String.raw`\n {${column + 1}} *(?=[^\s#\\])`;
  const code = String.raw`[^'"#()[\]{}\\\r\n]*`;
  return {
    outsideBrackets: new RegExp(`${code}(?:(?:${plainLine}|${GROUP}|${QUOTED}|${deeperLine})${code}){0,999}`, "y"),
    plainEnd: new RegExp(String.raw`\n+ {0,${column}}[^\s#\\]`, "y"),
  };
}

/** By the column of the `def`. */
const PATTERNS: Patterns[] = [];

/** Passes over the body that follows the current colon. False, with nothing taken, if only the parser can tell its end. */
export function skimBody(s: Scanner, column: number): boolean {
  const end = bodyEnd(s, column);
  if (end <= s.end) return false;
  s.jump(end);
  s.next();
  s.next();
  return true;
}

function bodyEnd(s: Scanner, column: number): number {
  const { text } = s;
  PATTERNS[column] ??= patternsFor(column);
  const { outsideBrackets, plainEnd } = PATTERNS[column];
  let depth = 0;
  let at = s.end;
  while (at >= 0) {
    const from = at;
    at = skip(depth > 0 ? IN_BRACKETS : outsideBrackets, text, at);
    const code = at < text.length ? text.charCodeAt(at) : -1;
    if (code === 40 || code === 91 || code === 123) {
      depth++;
      at++;
    } else if (code === 41 || code === 93 || code === 125) {
      if (--depth < 0) return -1;
      at++;
    } else if (code === 34 || code === 39) at = passString(s, at);
    else if (depth > 0) {
      if (at === from) return -1;
    } else if (code === 92) {
      at = skip(/\\(?:\r\n?|\n)?[ \t\f]*/y, text, at);
      if (at >= text.length || "#\r\n".includes(text.charAt(at))) return -1;
    } else {
      plainEnd.lastIndex = at;
      const next = plainEnd.test(text) ? 0 : nextLine(text, at, column);
      if (next === 0) return trimmed(text, at);
      at = next;
    }
  }
  return -1;
}

/** Where the next line's code starts. 0 if it is not indented past `column`, and -1 if that is hard to say. */
function nextLine(text: string, from: number, column: number): number {
  let at = from;
  for (let next = skip(GAP, text, at); next > at; next = skip(GAP, text, at)) at = next;
  for (let width = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 32) width++;
    else if (code === 9) width += 8 - (width % 8);
    else if (code === 12) width = 0;
    else return code === 92 ? -1 : code !== 35 && width > column ? at : 0;
  }
  return 0;
}

function trimmed(text: string, from: number): number {
  let at = from;
  while (text.charCodeAt(at - 1) <= 32) at--;
  return at;
}

/** Negative if the string has no end. */
function passString(s: Scanner, quote: number): number {
  const { text } = s;
  FORMAT_PREFIX.lastIndex = SIMPLE_FORMAT.lastIndex = quote;
  const prefix = s.minor < 12 ? undefined : FORMAT_PREFIX.exec(text)?.[1];
  if (!prefix) return stringEnd(text, quote, quoteWidth(text, quote));
  if (SIMPLE_FORMAT.test(text)) return SIMPLE_FORMAT.lastIndex;
  const ahead = s.fork();
  ahead.end = quote - prefix.length;
  ahead.next();
  formattedString(ahead, []);
  return ahead.end;
}
