/** F-strings and t-strings. Their text is read here, and each field's expression by the rest of the parser. */
import { STRAY_BYTE, strayByteMessage } from "./decode.ts";
import { stringValue } from "./escapes.ts";
import { mistake } from "./expect.ts";
import { yieldOrExpressions } from "./expressions.ts";
import { Fault } from "./fault.ts";
import { quoteWidth, unterminated } from "./scan-text.ts";
import { type Scanner, skip } from "./scanner.ts";
import { Token } from "./token.ts";
import type { Interpolation } from "./tree.ts";

export type Part = string | Interpolation;

interface Quoting {
  readonly start: number;
  readonly quote: string;
  readonly isRaw: boolean;
  readonly label: string;
}

const PLAIN_TEXT = /[^{}\\'"\r\n]*/y;

export function addText(parts: Part[], text: string): void {
  if (text === "") return;
  const last = parts[parts.length - 1];
  if (typeof last === "string") parts[parts.length - 1] = last + text;
  else parts.push(text);
}

export function checkDecoded(s: Scanner, start: number, end: number): void {
  const index = s.text.slice(start, end).search(STRAY_BYTE);
  if (index >= 0)
    throw mistake(`(unicode error) ${strayByteMessage(s.text, start + index)}`, s.minor < 12 ? start + index : start);
}

/** Adds the current string's parts, and leaves the scanner at its end. */
export function formattedString(s: Scanner, parts: Part[]): void {
  const open = s.start + s.value.length;
  const quote = s.text.slice(open, open + quoteWidth(s.text, open));
  const quoting = {
    start: s.start,
    quote,
    isRaw: s.value.includes("r"),
    label: s.value.includes("t") ? "t-string" : "f-string",
  };
  const oldEnd = s.end;
  s.end = open + quote.length;
  s.endLine = s.line;
  readParts(s, quoting, parts, 0);
  s.jump(s.end + quote.length);
  if (s.minor < 12 && s.end !== oldEnd) throw mistake("f-string: expecting '}'", quoting.start);
}

/** Stops before the closing quote or, in a format (`level` above 0), before the closing brace. */
function readParts(s: Scanner, quoting: Quoting, parts: Part[], level: number): void {
  const { text } = s;
  for (;;) {
    const at = textEnd(s, quoting, level);
    if (s.hasStrayBytes) checkDecoded(s, s.end, at);
    const character = text[at];
    const isDoubled = level === 0 && (character === "{" || character === "}") && text[at + 1] === character;
    addText(parts, stringValue(text.slice(s.end, isDoubled ? at + 1 : at), quoting.isRaw, s.end));
    s.jump(isDoubled ? at + 2 : at);
    if (isDoubled) continue;
    if (character === "{") field(s, quoting, parts, level);
    else if (character === "}" && level === 0)
      throw new Fault("token", `${quoting.label}: single '}' is not allowed`, at);
    else return;
  }
}

function textEnd(s: Scanner, { start, quote, isRaw, label }: Quoting, level: number): number {
  const { text } = s;
  for (let at = s.end; ; at++) {
    at = skip(PLAIN_TEXT, text, at);
    const character = text[at];
    if (character === "{" || character === "}" || text.startsWith(quote, at)) return at;
    if (character === undefined || (quote.length === 1 && (character === "\n" || character === "\r"))) {
      if (level > 0 && character) return at;
      throw unterminated(s, start, quote.length, at, label);
    }
    if (character !== "\\" || at + 1 === text.length) continue;
    if (!isRaw && text.startsWith("N{", at + 1)) at = skip(/[^}'"\r\n]*\}?/y, text, at) - 1;
    else if (text.startsWith("\r\n", at + 1)) at += 2;
    else if (text[at + 1] !== "{" && text[at + 1] !== "}") at++;
  }
}

function field(s: Scanner, quoting: Quoting, parts: Part[], level: number): void {
  const { label } = quoting;
  if (level >= (s.minor < 12 ? 2 : 3)) throw new Fault("token", `${label}: expressions nested too deeply`, s.end);
  s.openBracket(s.end);
  const depth = s.brackets.length;
  const start = ++s.end;
  s.fields++;
  s.next();
  const value = yieldOrExpressions(s);
  const isDebug = s.eat(Token.Assign);
  if (isDebug) addText(parts, stringValue(s.text.slice(start, s.start), true, start));
  let conversion: Interpolation["conversion"];
  if (s.eat(Token.Bang)) {
    const name = s.at(Token.Name) && s.start === s.lastEnd ? s.value : "";
    if (name !== "r" && name !== "s" && name !== "a") throw mistake(`${label}: invalid conversion character`, s.start);
    conversion = name;
    s.next();
  }
  let format: Part[] | undefined;
  if (s.at(Token.Colon) || s.at(Token.Walrus)) {
    format = [];
    s.end = s.start + 1;
    readParts(s, quoting, format, level + 1);
    if (s.text.startsWith(quoting.quote, s.end)) throw mistake(`${label}: expecting '}'`, s.end);
    s.next();
  }
  if (!s.at(Token.RightBrace) || s.brackets.length >= depth) throw mistake(`${label}: expecting '}'`, s.start);
  s.fields--;
  parts.push({ value, conversion: conversion ?? (isDebug && !format ? "r" : undefined), format });
}
