/** What stands in brackets: groups, tuples, lists, sets, dicts and comprehensions. */
import { compact, descend, expect, lookAhead, mistake, mistakeSince, NOTHING } from "./expect.ts";
import {
  bitwiseOr,
  disjunction,
  expression,
  namedExpression,
  starOrNamed,
  starred,
  yieldOrExpressions,
} from "./expressions.ts";
import type { Scanner } from "./scanner.ts";
import { loopTarget } from "./targets.ts";
import { Token } from "./token.ts";
import type { Comprehension, ComprehensionClause, DictDisplay, Expression } from "./tree.ts";

export function atClause(s: Scanner): boolean {
  return s.token === Token.For || s.token === Token.Async;
}

export function parentheses(s: Scanner): Expression {
  const { line, start } = s;
  s.next();
  if (s.eat(Token.RightParen)) return { kind: "tuple", line, start, end: s.lastEnd, items: NOTHING };
  const isYield = s.at(Token.Yield);
  const first = isYield ? yieldOrExpressions(s) : s.at(Token.Star) ? starred(s, unpacked) : namedExpression(s);
  if (!isYield && s.at(Token.Comma)) {
    const items = rest(s, first, Token.RightParen);
    return { kind: "tuple", line, start, end: s.lastEnd, items };
  }
  if (!isYield && atClause(s)) return comprehension(s, "generator", first, undefined, line, start);
  if (first.kind === "starred" && s.at(Token.RightParen)) {
    throw mistake(`${s.minor < 10 ? "can't" : "cannot"} use starred expression here`, first.start);
  }
  expect(s, Token.RightParen);
  return first;
}

export function brackets(s: Scanner): Expression {
  const { line, start } = s;
  s.next();
  if (s.eat(Token.RightBracket)) return { kind: "list", line, start, end: s.lastEnd, items: NOTHING };
  const first = starOrNamed(s);
  if (atClause(s)) return comprehension(s, "list", first, undefined, line, start);
  const items = rest(s, first, Token.RightBracket);
  return { kind: "list", line, start, end: s.lastEnd, items };
}

export function braces(s: Scanner): Expression {
  const { line, start } = s;
  s.next();
  if (s.eat(Token.RightBrace)) return { kind: "dict", line, start, end: s.lastEnd, entries: NOTHING };
  if (s.eat(Token.DoubleStar)) return dict(s, { key: undefined, value: unpacked(s) }, line, start);
  const firstStart = s.start;
  const first = starOrNamed(s);
  const isKey = first.kind !== "starred" && (first.kind !== "walrus" || first.start !== firstStart);
  if (isKey && s.at(Token.Colon)) return dict(s, { key: first, value: dictValue(s) }, line, start);
  if (atClause(s)) return comprehension(s, "set", first, undefined, line, start);
  const items = rest(s, first, Token.RightBrace);
  return { kind: "set", line, start, end: s.lastEnd, items };
}

/** What follows a leading `*` or `**`. From 3.15 it can be any expression, if this turns out to be a comprehension. */
function unpacked(s: Scanner): Expression {
  if (s.minor < 15) return bitwiseOr(s);
  const { start, token } = s;
  const value = expression(s);
  const isLoose = token === Token.Not || ["boolean", "compare", "conditional", "lambda"].includes(value.kind);
  if (!isLoose || value.start !== start || atClause(s)) return value;
  throw mistake("invalid unpacked expression. Did you forget to wrap it in parentheses?", start);
}

function rest(s: Scanner, first: Expression, closer: Token): Expression[] {
  const items = [first];
  while (s.eat(Token.Comma) && s.token !== closer && s.token !== Token.For) items.push(starOrNamed(s));
  if (s.token === Token.For && closer !== Token.RightParen && lookAhead(s, comprehensionClauses)) {
    throw mistakeSince(s, 10, "did you forget parentheses around the comprehension target?", first.start);
  }
  expect(s, closer);
  return compact(items);
}

type Entry = DictDisplay["entries"][number];

function dict(s: Scanner, first: Entry, line: number, start: number): Expression {
  if (atClause(s)) {
    if (first.key) return comprehension(s, "dict", first.key, first.value, line, start);
    if (s.minor < 15) throw mistake("dict unpacking cannot be used in dict comprehension", first.value.start);
    return comprehension(s, "dict", first.value, undefined, line, start);
  }
  const entries = [first];
  while (s.eat(Token.Comma) && s.token !== Token.RightBrace) entries.push(entry(s));
  expect(s, Token.RightBrace);
  return { kind: "dict", line, start, end: s.lastEnd, entries };
}

function entry(s: Scanner): Entry {
  if (s.eat(Token.DoubleStar)) return { key: undefined, value: bitwiseOr(s) };
  const { isGuessing } = s;
  // CPython asks for the colon before it thinks of a missing comma.
  s.isGuessing = true;
  const key = expression(s);
  s.isGuessing = isGuessing;
  if (!s.at(Token.Colon)) throw mistakeSince(s, 10, "':' expected after dictionary key", key.start);
  return { key, value: dictValue(s) };
}

function dictValue(s: Scanner): Expression {
  const colon = s.start;
  s.next();
  if (s.token === Token.Comma || s.token === Token.RightBrace) {
    throw mistakeSince(s, 10, "expression expected after dictionary key and ':'", colon);
  }
  return expression(s);
}

/** Reads from the first `for` to the closing bracket. */
export function comprehension(
  s: Scanner,
  form: Comprehension["form"],
  element: Expression,
  value: Expression | undefined,
  line: number,
  start: number,
): Comprehension {
  descend(s);
  const clauses = comprehensionClauses(s);
  s.depth--;
  if (element.kind === "starred" && s.minor < 15) {
    throw mistake("iterable unpacking cannot be used in comprehension", element.start);
  }
  if (form === "generator" && s.at(Token.Comma))
    throw mistake("Generator expression must be parenthesized", element.start);
  expect(s, form === "generator" ? Token.RightParen : form === "list" ? Token.RightBracket : Token.RightBrace);
  return { kind: "comprehension", line, start, end: s.lastEnd, form, element, value, clauses };
}

export function comprehensionClauses(s: Scanner): ComprehensionClause[] {
  const clauses: ComprehensionClause[] = [];
  while (atClause(s)) {
    if (s.token === Token.Async) s.marks.push(s.start);
    const isAsync = s.eat(Token.Async);
    expect(s, Token.For);
    const target = loopTarget(s);
    const iterable = disjunction(s);
    const conditions: Expression[] = [];
    while (s.eat(Token.If)) conditions.push(disjunction(s));
    clauses.push({ target, iterable, conditions, isAsync });
  }
  return clauses;
}
