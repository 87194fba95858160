import { stringMistake } from "./expect.ts";
import type { Scanner } from "./scanner.ts";

const SIMPLE: Readonly<Record<string, string>> = {
  "\n": "",
  "\\": "\\",
  "'": "'",
  '"': '"',
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};
const ESCAPE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{0,2}|u[\da-fA-F]{0,4}|U[\da-fA-F]{0,8}|N(?:\{[^}]{1,200}\})?|.)/gs;
const SHAPES: Readonly<Record<string, string>> = { x: "\\xXX", u: "\\uXXXX", U: "\\UXXXXXXXX" };

/** The value of a string's text. `\N{...}` stays as written, as we have no table of Unicode's names. */
export function stringValue(source: string, isRaw: boolean, s: Scanner): string {
  const text = source.includes("\r") ? source.replace(/\r\n?/g, "\n") : source;
  if (isRaw || !text.includes("\\")) return text;
  return text.replace(ESCAPE, (written: string, at: number) => {
    const letter = written.charAt(1);
    const fail = (cause: string) =>
      stringMistake(
        s,
        `(unicode error) 'unicodeescape' codec can't decode bytes in position ${at}-${at + written.length - 1}: ${cause}`,
      );
    if (letter >= "0" && letter <= "7") return String.fromCharCode(Number.parseInt(written.slice(1), 8));
    if (written === "\\N") throw fail("malformed \\N character escape");
    if (letter === "N" && !/^\\N\{[A-Za-z][-A-Za-z\d ]+\}$/.test(written)) throw fail("unknown Unicode character name");
    const shape = SHAPES[letter];
    if (!shape) return SIMPLE[letter] ?? written;
    if (written.length < shape.length) throw fail(`truncated ${shape} escape`);
    const code = Number.parseInt(written.slice(2), 16);
    if (code > 0x10ffff) throw fail("illegal Unicode character");
    return String.fromCodePoint(code);
  });
}

export function checkByteEscapes(source: string, s: Scanner): void {
  if (!source.includes("\\x")) return;
  for (const match of source.matchAll(/\\(?:x[\da-fA-F]{2}|.)/gs)) {
    if (match[0] === "\\x") throw stringMistake(s, `(value error) invalid \\x escape at position ${match.index}`);
  }
}
