/** F-strings and t-strings. Their text is read here, and each field's expression by the rest of the parser. */
import { STRAY_BYTE, strayByteMessage } from "./decode.ts";
import { atClause, comprehensionClauses } from "./displays.ts";
import { stringValue } from "./escapes.ts";
import { mistake, stringMistake } from "./expect.ts";
import { bareTuple, starOrExpression, yieldOrExpressions } from "./expressions.ts";
import { Fault } from "./fault.ts";
import { quoteWidth, unterminated } from "./scan-text.ts";
import { type Scanner, skip } from "./scanner.ts";
import { Token } from "./token.ts";
import type { Expression, Interpolation } from "./tree.ts";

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
  if (index >= 0) throw stringMistake(s, `(unicode error) ${strayByteMessage(s.text, start + index)}`);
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
  if (s.minor < 12) readOldString(s, quoting, parts);
  else readString(s, quoting, parts);
}

function readString(s: Scanner, quoting: Quoting, parts: Part[]): void {
  s.end = s.start + s.value.length + quoting.quote.length;
  s.endLine = s.line;
  readParts(s, quoting, parts, 0);
  s.jump(s.end + quoting.quote.length);
}

/** Before 3.12 an f-string is one token, whose end was found first. Nothing inside it can reach past that. */
function readOldString(s: Scanner, quoting: Quoting, parts: Part[]): void {
  const whole = s.fork();
  try {
    readString(s, quoting, parts);
    if (s.end !== whole.end) throw mistake("f-string: expecting '}'", s.end);
  } catch (fault) {
    if (!(fault instanceof Fault)) throw fault;
    const isInside = fault.offset < whole.end - quoting.quote.length && !fault.message.startsWith("f-string");
    s.restore(whole);
    if (isInside) throw mistake(`f-string: ${fault.message}`, fault.offset);
    throw stringMistake(s, fault.message.startsWith("f-string") ? fault.message : "f-string: expecting '}'");
  }
}

function withoutComments(source: string): string {
  if (!source.includes("#")) return source;
  return source.replace(/(('{3}|"{3}|'|")(?:\\.|[^\\])*?\2)|#[^\r\n]*/gs, "$1");
}

/** Before 3.12, a field is read as if it stood in parentheses. */
function oldExpression(s: Scanner, start: number): Expression {
  const { line } = s;
  let value = s.at(Token.Yield) ? yieldOrExpressions(s) : starOrExpression(s);
  if (s.at(Token.Comma)) value = bareTuple(s, value, line, value.start, starOrExpression);
  else if (atClause(s)) {
    const clauses = comprehensionClauses(s);
    value = {
      kind: "comprehension",
      line,
      start,
      end: s.lastEnd,
      form: "generator",
      element: value,
      value: undefined,
      clauses,
    };
  }
  const source = s.text.slice(start, s.start);
  if (source.includes("\\")) throw mistake("f-string expression part cannot include a backslash", start);
  if (withoutComments(source) !== source) {
    throw mistake("f-string expression part cannot include '#'", start);
  }
  return value;
}

/** Stops before the closing quote or, in a format (`level` above 0), before the closing brace. */
function readParts(s: Scanner, quoting: Quoting, parts: Part[], level: number): void {
  const { text } = s;
  for (;;) {
    const at = textEnd(s, quoting, level);
    if (s.hasStrayBytes) checkDecoded(s, s.end, at);
    const character = text[at];
    const isDoubled = level === 0 && (character === "{" || character === "}") && text[at + 1] === character;
    addText(parts, stringValue(text.slice(s.end, isDoubled ? at + 1 : at), quoting.isRaw, s));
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
      if (level > 0 && character && s.minor < 14) return at;
      if (level > 0 && character)
        throw new Fault("token", `${label}: newlines are not allowed in format specifiers`, at);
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
  const { fieldDepth } = s;
  s.fieldDepth = depth;
  s.next();
  const value = s.minor < 12 ? oldExpression(s, start) : yieldOrExpressions(s);
  const isDebug = s.eat(Token.Assign);
  if (isDebug) addText(parts, stringValue(withoutComments(s.text.slice(start, s.start)), true, s));
  let conversion: Interpolation["conversion"];
  if (s.eat(Token.Bang)) {
    const name = s.at(Token.Name) && s.start === s.lastEnd ? s.value : "";
    if (name !== "r" && name !== "s" && name !== "a") throw mistake(`${label}: invalid conversion character`, s.start);
    conversion = name;
    s.next();
    if (s.minor < 12 && s.start > s.lastEnd) throw mistake("f-string: expecting '}'", s.start);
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
  s.fieldDepth = fieldDepth;
  parts.push({ value, conversion: conversion ?? (isDebug && !format ? "r" : undefined), format });
}
