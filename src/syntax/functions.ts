/** `def`, `lambda` and `class`. */

import { bodyAfterColon, takeBody } from "./body.ts";
import { call } from "./calls.ts";
import { block, expectColon } from "./compound.ts";
import { descend, expect, identifier, mistake, mistakeSince, NOTHING, unexpected } from "./expect.ts";
import { expression, namedExpression } from "./expressions.ts";
import { parameterList, typeParameterList } from "./parameters.ts";
import { plainDefinition } from "./plain-definition.ts";
import type { Scanner } from "./scanner.ts";

import { Token } from "./token.ts";
import type { Expression, Statement } from "./tree.ts";

export function decorated(s: Scanner): Statement {
  const decorators: Expression[] = [];
  while (s.eat(Token.At)) {
    decorators.push(namedExpression(s));
    expect(s, Token.Newline);
  }
  if (s.at(Token.Class)) return classDefinition(s, decorators);
  const { line, start } = s;
  return functionDefinition(s, decorators, line, start, s.eat(Token.Async));
}

export function functionDefinition(
  s: Scanner,
  decorators: readonly Expression[],
  line: number,
  start: number,
  isAsync: boolean,
): Statement {
  const plain = s.skims && s.token === Token.Def ? plainDefinition(s, decorators, line, start, isAsync) : undefined;
  if (plain) return plain;
  expect(s, Token.Def);
  const name = identifier(s);
  const typeParameters = typeParameterList(s);
  if (!s.eat(Token.LeftParen)) throw mistakeSince(s, 11, "expected '('");
  const parameters = parameterList(s, Token.RightParen);
  s.next();
  const returns = s.eat(Token.Arrow) ? expression(s) : undefined;
  expectColon(s, true);
  const body = takeBody(s, bodyAfterColon(s, parameters), line);
  return {
    kind: "def",
    line,
    start,
    end: s.lastEnd,
    name,
    decorators,
    typeParameters,
    parameters,
    returns,
    body,
    isAsync,
  };
}

export function lambda(s: Scanner): Expression {
  const { line, start } = s;
  descend(s);
  s.next();
  const parameters = parameterList(s, Token.Colon);
  if (s.fieldDepth > 0 && s.brackets.length === s.fieldDepth) {
    throw mistake("f-string: lambda expressions are not allowed without parentheses", start);
  }
  if (parameters.length > 1) s.marks.push(s.start);
  const body = bodyAfterColon(s, parameters);
  s.next();
  const value = expression(s);
  s.depth--;
  body.statements = [{ kind: "return", line: value.line, start: value.start, end: value.end, value }];
  body.end = s.lastEnd;
  return { kind: "lambda", line, start, end: s.lastEnd, parameters, body };
}

export function classDefinition(s: Scanner, decorators: readonly Expression[]): Statement {
  const { line, start } = s;
  s.next();
  const name = identifier(s);
  const typeParameters = typeParameterList(s);
  const open = s.start;
  const head = s.at(Token.LeftParen)
    ? call(s, { kind: "name", line, start, end: open, id: name }, line, start)
    : undefined;
  const bases = head?.args ?? NOTHING;
  if (bases[0]?.start === open) throw s.at(Token.Colon) ? mistake("invalid syntax", open) : unexpected(s);
  const body = block(s, "class definition", line);
  const keywords = head?.keywords ?? NOTHING;
  return { kind: "class", line, start, end: s.lastEnd, name, decorators, typeParameters, bases, keywords, body };
}
