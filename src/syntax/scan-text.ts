/** Scanning of strings, and of names beyond ASCII. */
import { STRAY_BYTE, strayByteMessage } from "./decode.ts";
import { Fault } from "./fault.ts";
import { countLineEnds, lineAt } from "./lines.ts";
import type { Scanner } from "./scanner.ts";
import { Token } from "./token.ts";

const PREFIXES = new Set(["r", "u", "b", "br", "rb", "f", "fr", "rf", "t", "tr", "rt"]);
const SIMPLE_STRING = /"(?!"")[^"\\\r\n]*"|'(?!'')[^'\\\r\n]*'/y;
const IN_DOUBLE = /[^"\\\r\n]*/y;
const IN_SINGLE = /[^'\\\r\n]*/y;

/** Scans the string whose quote follows `name`, unless `name` is no prefix. */
export function scanQuoted(s: Scanner, name: string): boolean {
  const prefix = name === "" ? name : name.toLowerCase();
  if (prefix && (!PREFIXES.has(prefix) || (s.minor < 14 && prefix.includes("t")))) return false;
  const quote = s.start + name.length;
  const isFormatted = prefix !== "" && (prefix.includes("f") || prefix.includes("t"));
  s.value = prefix;
  s.token = isFormatted ? Token.FStringStart : Token.String;
  SIMPLE_STRING.lastIndex = quote;
  s.isSimpleString = !isFormatted && SIMPLE_STRING.test(s.text);
  if (s.isSimpleString) {
    s.end = SIMPLE_STRING.lastIndex;
    return true;
  }
  const width = quoteWidth(s.text, quote);
  if (isFormatted && s.minor >= 12) {
    s.end = quote + width;
    return true;
  }
  const end = stringEnd(s.text, quote, width);
  if (end < 0) throw unterminated(s, s.start, width, -end, "string");
  s.end = end;
  s.endLine += countLineEnds(s.text, quote, end);
  return true;
}

export function quoteWidth(text: string, at: number): number {
  const code = text.charCodeAt(at);
  return text.charCodeAt(at + 1) === code && text.charCodeAt(at + 2) === code ? 3 : 1;
}

/** The offset after the closing quote. With no such quote, minus the offset at which that became clear. */
export function stringEnd(text: string, quote: number, width: number): number {
  const mark = text.charCodeAt(quote);
  let at = quote + width;
  if (width === 3) {
    for (;;) {
      at = text.indexOf(mark === 34 ? '"""' : "'''", at);
      if (at < 0) return -text.length;
      let before = at;
      while (text.charCodeAt(before - 1) === 92) before--;
      if ((at - before) % 2 === 0) return at + 3;
      at++;
    }
  }
  const inside = mark === 34 ? IN_DOUBLE : IN_SINGLE;
  while (at < text.length) {
    inside.lastIndex = at;
    inside.test(text);
    at = inside.lastIndex;
    const code = text.charCodeAt(at);
    if (code === mark) return at + 1;
    if (code !== 92) return -at;
    at += text.startsWith("\r\n", at + 1) ? 3 : 2;
  }
  return -text.length;
}

export function unterminated(s: Scanner, start: number, width: number, stop: number, what: string): Fault {
  const last = Math.min(stop, s.lastOffset());
  if (s.minor < 10) {
    const message =
      width === 3 ? "EOF while scanning triple-quoted string literal" : "EOL while scanning string literal";
    return new Fault("token", message, last);
  }
  const kind = width === 3 ? `triple-quoted ${what}` : what;
  return new Fault("token", `unterminated ${kind} literal (detected at line ${lineAt(s.text, last)})`, start);
}

export function scanUnicodeName(s: Scanner): void {
  const word = /[\w\x80-\uffff]*/y;
  word.lastIndex = s.start;
  const name = word.exec(s.text)?.[0] ?? "";
  // The joiners and the katakana dots became part of names with Unicode 15.1, in Python 3.13.
  const valid = /^(?:[_\p{XID_Start}]\p{XID_Continue}*)?/u.exec(name)?.[0].length ?? 0;
  const early = s.minor < 13 ? name.slice(0, valid).search(/\u200c|\u200d|\u30fb|\uff65/) : -1;
  if (valid < name.length || early >= 0) throw badCharacter(s, s.start + (early < 0 ? valid : early));
  s.end = s.start + name.length;
  s.value = name.normalize("NFKC");
  s.token = Token.Name;
}

export function badCharacter(s: Scanner, at: number): Fault {
  const code = s.text.codePointAt(at) ?? 0;
  const character = String.fromCodePoint(code);
  if (STRAY_BYTE.test(character)) return new Fault("token", `(unicode error) ${strayByteMessage(s.text, at)}`, at);
  const label = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  const message = /[\p{C}\p{Z}]/u.test(character)
    ? `invalid non-printable character ${label}`
    : `invalid character '${character}' (${label})`;
  return new Fault("token", message, at);
}
