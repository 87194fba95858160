/** Names, literals, and the dots, calls and subscripts that follow them. */
import { call } from "./calls.ts";
import { braces, brackets, parentheses } from "./displays.ts";
import { expect, identifier, mistake, unexpected } from "./expect.ts";
import { expression, namedExpression, starred } from "./expressions.ts";
import type { Scanner } from "./scanner.ts";
import { strings } from "./strings.ts";
import { startsExpression, Token } from "./token.ts";
import type { Expression } from "./tree.ts";

export function primary(s: Scanner): Expression {
  const { line, start } = s;
  let value: Expression;
  if (s.token === Token.Name) {
    value = { kind: "name", line, start, end: s.end, id: s.value };
    s.next();
  } else value = atom(s);
  for (;;) {
    const { token } = s;
    if (token === Token.Dot) {
      s.next();
      const nameLine = s.line;
      const name = identifier(s);
      value = { kind: "attribute", line, start, end: s.lastEnd, value, name, nameLine };
    } else if (token === Token.LeftParen) value = call(s, value, line, start);
    else if (token === Token.LeftBracket) {
      const index = subscript(s);
      value = { kind: "subscript", line, start, end: s.lastEnd, value, index };
    } else return value;
    s.peak++;
  }
}

export function atom(s: Scanner): Expression {
  switch (s.token) {
    case Token.String:
    case Token.FStringStart:
      return strings(s);
    case Token.LeftParen:
      return parentheses(s);
    case Token.LeftBracket:
      return brackets(s);
    case Token.LeftBrace:
      return braces(s);
    case Token.Number:
      return number(s);
    case Token.None:
      return constant(s, null);
    case Token.True:
      return constant(s, true);
    case Token.False:
      return constant(s, false);
    case Token.Ellipsis:
      return literal(s, "ellipsis");
    default:
      throw unexpected(s);
  }
}

function constant(s: Scanner, value: number | boolean | null): Expression {
  const { line, start, end } = s;
  s.next();
  return { kind: "constant", line, start, end, value };
}

function literal(s: Scanner, type: "int" | "float" | "complex" | "ellipsis"): Expression {
  const { line, start, end } = s;
  s.next();
  return { kind: "literal", line, start, end, type };
}

function number(s: Scanner): Expression {
  if (s.value !== "int") return literal(s, s.value === "float" ? "float" : "complex");
  const written = s.text.slice(s.start, s.end);
  const digits = written.length < 3 ? written : written.replaceAll("_", "");
  const value = Number(digits);
  if (value <= Number.MAX_SAFE_INTEGER) return constant(s, value);
  if (digits.length > 4300 && digits[0] !== "0") {
    throw mistake(
      `Exceeds the limit (4300 digits) for integer string conversion: value has ${digits.length} digits`,
      s.start,
    );
  }
  return literal(s, "int");
}

function subscript(s: Scanner): Expression {
  s.next();
  const { line, start } = s;
  let index = slice(s);
  if (s.token === Token.Comma || index.kind === "starred") {
    const items = [index];
    while (s.eat(Token.Comma) && !s.at(Token.RightBracket)) items.push(slice(s));
    index = { kind: "tuple", line, start, end: s.lastEnd, items };
  }
  expect(s, Token.RightBracket);
  return index;
}

function slice(s: Scanner): Expression {
  const { line, start } = s;
  if (s.token === Token.Star && s.minor >= 11) return starred(s, expression);
  let lower: Expression | undefined;
  if (s.token !== Token.Colon) {
    lower = s.minor >= 10 ? namedExpression(s) : expression(s);
    if (!s.at(Token.Colon) || (lower.kind === "walrus" && lower.start === start)) return lower;
  }
  s.next();
  const upper = startsExpression(s.token) ? expression(s) : undefined;
  const step = s.eat(Token.Colon) && startsExpression(s.token) ? expression(s) : undefined;
  return { kind: "slice", line, start, end: s.lastEnd, lower, upper, step };
}
