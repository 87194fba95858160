import { Fault } from "./fault.ts";
import type { Scanner } from "./scanner.ts";
import { Token } from "./token.ts";

const PLAIN = /(?:0|[1-9]\d*)(?![\w.])/y;
const DECIMAL = /(?:\d+(?:_\d+)*)?(?:\.(?:\d+(?:_\d+)*)?)?(?:e[-+]?\d+(?:_\d+)*)?j?/iy;
const RADIXES: Readonly<Record<string, readonly [string, RegExp]>> = {
  x: ["hexadecimal", /0x(?:_?[\da-f]+(?:_[\da-f]+)*)?/iy],
  o: ["octal", /0o(?:_?[0-7]+(?:_[0-7]+)*)?/iy],
  b: ["binary", /0b(?:_?[01]+(?:_[01]+)*)?/iy],
};
/** `1if x else 2` is deprecated, and still compiles. */
const GOOD_END = /(?:and|else|for|or|not)(?![\w\x80-\uffff])|i[fns]|(?!\w)/y;

export function scanNumber(s: Scanner): void {
  const { text, start } = s;
  s.token = Token.Number;
  s.value = "int";
  PLAIN.lastIndex = start;
  if (PLAIN.test(text)) {
    s.end = PLAIN.lastIndex;
    return;
  }
  const radix = text[start] === "0" ? RADIXES[text.charAt(start + 1).toLowerCase()] : undefined;
  const pattern = radix?.[1] ?? DECIMAL;
  pattern.lastIndex = start;
  pattern.test(text);
  s.end = pattern.lastIndex;
  if (radix) checkRadix(s, radix[0]);
  else checkDecimal(s);
}

function checkRadix(s: Scanner, name: string): void {
  const digit = /^_?(\d)/.exec(s.text.slice(s.end, s.end + 2))?.[1];
  if (digit) throw new Fault("token", `invalid digit '${digit}' in ${name} literal`, s.end);
  checkEnd(s, name, s.end === s.start + 2 || s.text[s.end] === "_");
}

function checkDecimal(s: Scanner): void {
  const spelling = s.text.slice(s.start, s.end);
  if (/j$/i.test(spelling)) s.value = "complex";
  else if (/[.e]/i.test(spelling)) s.value = "float";
  else if (/^0.*[1-9]/.test(spelling) && !/[_e]/i.test(s.text.charAt(s.end))) {
    const message = "leading zeros in decimal integer literals are not permitted; use an 0o prefix for octal integers";
    throw new Fault("token", message, s.start);
  }
  const isBroken = /^\d_|^[\d.]e[-+]/i.test(s.text.slice(s.end - 1, s.end + 2));
  checkEnd(s, s.value === "complex" ? "imaginary" : "decimal", isBroken);
}

function checkEnd(s: Scanner, name: string, isBroken: boolean): void {
  GOOD_END.lastIndex = s.end;
  if (isBroken || (s.minor >= 10 && !GOOD_END.test(s.text))) throw new Fault("token", `invalid ${name} literal`, s.end);
}
