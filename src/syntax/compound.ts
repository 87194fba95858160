/** Statements that hold blocks. */
import {
  attempt,
  atWord,
  compact,
  descend,
  expect,
  here,
  identifier,
  mistake,
  mistakeSince,
  NOTHING,
  unexpected,
} from "./expect.ts";
import { bareTuple, expression, expressions, namedExpression } from "./expressions.ts";
import { Fault } from "./fault.ts";
import { classDefinition, decorated, functionDefinition } from "./functions.ts";
import { matchStatement } from "./patterns.ts";
import type { Scanner } from "./scanner.ts";
import { simpleStatements } from "./statements.ts";
import { checkTarget, loopTarget, targetItem } from "./targets.ts";
import { Token } from "./token.ts";
import type { Expression, Handler, Statement, WithItem } from "./tree.ts";

/** Adds a compound statement, or one line of simple ones, to `body`. */
export function statement(s: Scanner, body: Statement[]): void {
  const compound = compoundStatement(s);
  if (compound) body.push(compound);
  else simpleStatements(s, body);
}

function compoundStatement(s: Scanner): Statement | undefined {
  const { line, start } = s;
  switch (s.token) {
    case Token.Name:
      return s.minor >= 10 && atWord(s, "match") ? matchStatement(s) : undefined;
    case Token.Def:
      return functionDefinition(s, NOTHING, line, start, false);
    case Token.If:
      return ifStatement(s, "'if' statement");
    case Token.At:
      return decorated(s);
    case Token.Class:
      return classDefinition(s, NOTHING);
    case Token.Try:
      return tryStatement(s);
    case Token.While:
      return whileStatement(s);
    case Token.For:
      return forStatement(s, line, start, false);
    case Token.With:
      return withStatement(s, line, start, false);
    case Token.Async:
      s.next();
      if (s.at(Token.For)) return forStatement(s, line, start, true);
      return s.at(Token.With) ? withStatement(s, line, start, true) : functionDefinition(s, NOTHING, line, start, true);
    default:
      return undefined;
  }
}

/** Does not take the colon. Where only a colon can follow, `isForced`. */
export function expectColon(s: Scanner, isForced: boolean): void {
  if (s.token === Token.Colon) return;
  throw isForced || s.at(Token.Newline) ? mistakeSince(s, 10, "expected ':'") : unexpected(s);
}

export function block(s: Scanner, owner: string, line: number, isForced = false): Statement[] {
  expectColon(s, isForced);
  s.next();
  return suite(s, owner, line);
}

/** What follows the colon of `owner`, which starts on `line`. */
export function suite(s: Scanner, owner: string, line: number): Statement[] {
  if (!s.eat(Token.Newline)) return simpleStatements(s, []);
  expectIndent(s, owner, line);
  descend(s);
  const body: Statement[] = [];
  while (s.token !== Token.Dedent) statement(s, body);
  s.depth--;
  s.next();
  return compact(body);
}

export function expectIndent(s: Scanner, owner: string, line: number): void {
  if (s.eat(Token.Indent)) return;
  const where = s.minor < 10 ? "" : ` after ${owner} on line ${line}`;
  throw new Fault("rule", `expected an indented block${where}`, here(s), "IndentationError");
}

function optionalBlock(s: Scanner, keyword: Token, owner: string): readonly Statement[] {
  const line = s.line;
  return s.eat(keyword) ? block(s, owner, line, true) : NOTHING;
}

function elseBlock(s: Scanner): readonly Statement[] {
  return optionalBlock(s, Token.Else, "'else' statement");
}

function ifStatement(s: Scanner, owner: string): Statement {
  const { line, start } = s;
  s.next();
  const test = namedExpression(s);
  const body = block(s, owner, line);
  descend(s);
  const orElse = s.at(Token.Elif) ? [ifStatement(s, "'elif' statement")] : elseBlock(s);
  s.depth--;
  return { kind: "if", line, start, end: s.lastEnd, test, body, orElse };
}

function whileStatement(s: Scanner): Statement {
  const { line, start } = s;
  s.next();
  const test = namedExpression(s);
  const body = block(s, "'while' statement", line);
  const orElse = elseBlock(s);
  return { kind: "while", line, start, end: s.lastEnd, test, body, orElse };
}

function forStatement(s: Scanner, line: number, start: number, isAsync: boolean): Statement {
  s.next();
  const target = loopTarget(s);
  const iterable = expressions(s);
  const body = block(s, "'for' statement", line);
  const orElse = elseBlock(s);
  return { kind: "for", line, start, end: s.lastEnd, target, iterable, body, orElse, isAsync };
}

function withStatement(s: Scanner, line: number, start: number, isAsync: boolean): Statement {
  s.next();
  const items = s.at(Token.LeftParen) ? eitherWithItems(s) : withItems(s);
  const body = block(s, "'with' statement", line);
  return { kind: "with", line, start, end: s.lastEnd, items, body, isAsync };
}

/** A parenthesis after `with` holds either all the items or the start of the first. */
function eitherWithItems(s: Scanner): WithItem[] {
  const grouped = attempt(s, groupedWithItems);
  if (!(grouped instanceof Fault)) return grouped;
  const plain = attempt(s, withItems);
  if (!(plain instanceof Fault)) return plain;
  throw plain.stage === "rule" || (grouped.stage !== "rule" && plain.offset > grouped.offset) ? plain : grouped;
}

function groupedWithItems(s: Scanner): WithItem[] {
  s.next();
  const items: WithItem[] = [];
  do items.push(withItem(s));
  while (s.eat(Token.Comma) && !s.at(Token.RightParen));
  expect(s, Token.RightParen);
  expectColon(s, false);
  return items;
}

function withItems(s: Scanner): WithItem[] {
  const items: WithItem[] = [];
  do items.push(withItem(s));
  while (s.eat(Token.Comma));
  return items;
}

function withItem(s: Scanner): WithItem {
  const context = expression(s);
  return { context, target: s.eat(Token.As) ? checkTarget(s, targetItem(s), "assign to") : undefined };
}

function tryStatement(s: Scanner): Statement {
  const { line, start } = s;
  s.next();
  const body = block(s, "'try' statement", line, true);
  if (!s.at(Token.Except) && !s.at(Token.Finally)) throw mistakeSince(s, 10, "expected 'except' or 'finally' block");
  const handlers: Handler[] = [];
  let isStar = false;
  while (s.token === Token.Except) {
    const { line, start } = s;
    s.next();
    const hasStar = s.minor >= 11 && s.eat(Token.Star);
    if (handlers.length > 0 && hasStar !== isStar)
      throw mistake("cannot have both 'except' and 'except*' on the same 'try'", start);
    isStar = hasStar;
    handlers.push(handler(s, line, start, isStar));
  }
  const orElse = elseBlock(s);
  const finalBody = optionalBlock(s, Token.Finally, "'finally' statement");
  return { kind: "try", line, start, end: s.lastEnd, body, handlers, orElse, finalBody, isStar };
}

function handler(s: Scanner, line: number, start: number, isStar: boolean): Handler {
  const isBare = s.at(Token.Colon) || s.at(Token.Newline);
  if (isBare && isStar) throw mistake("expected one or more exception types", s.start);
  const type = isBare ? undefined : exceptionTypes(s);
  const name = s.eat(Token.As) ? identifier(s) : undefined;
  const body = block(s, isStar ? "'except*' statement" : "'except' statement", line);
  return { line, start, end: s.lastEnd, type, name, body };
}

function exceptionTypes(s: Scanner): Expression {
  const { line, start } = s;
  const first = expression(s);
  if (!s.at(Token.Comma) || s.minor < 10) return first;
  const types = bareTuple(s, first, line, start, expression);
  if (s.minor >= 14 && !s.at(Token.As)) return types;
  if (!s.at(Token.As) && !s.at(Token.Colon)) throw unexpected(s);
  throw mistake(
    `multiple exception types must be parenthesized${s.minor >= 14 ? " when using 'as'" : ""}`,
    first.start,
  );
}
