/** Operators, from the loosest to the tightest. */
import { primary } from "./atoms.ts";
import { descend, expect, mistakeSince, unexpected } from "./expect.ts";
import { lambda } from "./functions.ts";
import { checkAdjacent, checkAssignment } from "./hints.ts";
import { MAX_TREE_DEPTH, tooDeep } from "./limits.ts";
import type { Scanner } from "./scanner.ts";
import { describe } from "./targets.ts";
import { startsItem, Token } from "./token.ts";
import type { BinaryOperator, CompareOperator, Expression } from "./tree.ts";

enum Level {
  None,
  Or,
  And,
  Not,
  Compare,
  BitOr,
  BitXor,
  BitAnd,
  Shift,
  Sum,
  Term,
  Unary,
  Power,
}

function levelOf(token: Token): Level {
  switch (token) {
    case Token.Or:
      return Level.Or;
    case Token.And:
      return Level.And;
    case Token.Bar:
      return Level.BitOr;
    case Token.Caret:
      return Level.BitXor;
    case Token.Ampersand:
      return Level.BitAnd;
    case Token.LeftShift:
    case Token.RightShift:
      return Level.Shift;
    case Token.Plus:
    case Token.Minus:
      return Level.Sum;
    case Token.Star:
    case Token.Slash:
    case Token.DoubleSlash:
    case Token.Percent:
    case Token.At:
      return Level.Term;
    case Token.DoubleStar:
      return Level.Power;
    case Token.Not:
      return Level.Compare;
    default:
      return token >= Token.Equal && token <= Token.In ? Level.Compare : Level.None;
  }
}

/** One expression, or a tuple without parentheses. */
export function expressions(s: Scanner): Expression {
  const { line, start } = s;
  const first = s.token === Token.Star ? starred(s, bitwiseOr) : expression(s);
  return s.token === Token.Comma ? bareTuple(s, first, line, start, starOrExpression) : first;
}

export function bareTuple(
  s: Scanner,
  first: Expression,
  line: number,
  start: number,
  item: (s: Scanner) => Expression,
): Expression {
  const items = [first];
  while (s.eat(Token.Comma) && startsItem(s.token)) items.push(item(s));
  return { kind: "tuple", line, start, end: s.lastEnd, items };
}

export function yieldOrExpressions(s: Scanner): Expression {
  if (s.token !== Token.Yield) return expressions(s);
  const { line, start } = s;
  s.marks.push(start);
  s.next();
  if (s.eat(Token.From)) {
    const value = expression(s);
    return { kind: "yield-from", line, start, end: s.lastEnd, value };
  }
  const value = startsItem(s.token) ? expressions(s) : undefined;
  return { kind: "yield", line, start, end: s.lastEnd, value };
}

export function starOrExpression(s: Scanner): Expression {
  return s.token === Token.Star ? starred(s, bitwiseOr) : expression(s);
}

export function starOrNamed(s: Scanner): Expression {
  return s.token === Token.Star ? starred(s, bitwiseOr) : namedExpression(s);
}

export function starred(s: Scanner, operand: (s: Scanner) => Expression): Expression {
  const { line, start } = s;
  s.marks.push(start);
  s.next();
  const value = operand(s);
  return { kind: "starred", line, start, end: s.lastEnd, value };
}

export function namedExpression(s: Scanner): Expression {
  const value = argument(s);
  if (s.token === Token.Assign) checkAssignment(s, value);
  return value;
}

/** A named expression that an `=` may follow. */
export function argument(s: Scanner): Expression {
  const { line, start } = s;
  const target = expression(s);
  if (s.token !== Token.Walrus) return target;
  if (target.kind !== "name" || target.start !== start) {
    throw mistakeSince(s, 9, `cannot use assignment expressions with ${describe(s, target)}`, target.start);
  }
  s.marks.push(start);
  s.next();
  const value = expression(s);
  return { kind: "walrus", line, start, end: s.lastEnd, target, value };
}

export function expression(s: Scanner): Expression {
  if (s.token === Token.Lambda) return lambda(s);
  const { line, start } = s;
  const body = operation(s, Level.Or);
  const { token } = s;
  if (token !== Token.If) {
    if (token <= Token.Await && token >= Token.Name) checkAdjacent(s, body, start);
    return body;
  }
  s.next();
  const test = operation(s, Level.Or);
  if (!s.at(Token.Else)) {
    throw s.at(Token.Colon) ? unexpected(s) : mistakeSince(s, 10, "expected 'else' after 'if' expression", body.start);
  }
  s.next();
  descend(s);
  const orElse = expression(s);
  s.depth--;
  return { kind: "conditional", line, start, end: s.lastEnd, test, body, orElse };
}

export function disjunction(s: Scanner): Expression {
  return operation(s, Level.Or);
}

export function bitwiseOr(s: Scanner): Expression {
  return operation(s, Level.BitOr);
}

/** An expression whose operators all bind at least as tightly as `lowest`. */
function operation(s: Scanner, lowest: Level): Expression {
  const { line, start, peak, depth } = s;
  s.peak = s.depth = depth + 1;
  if (depth >= MAX_TREE_DEPTH) throw tooDeep();
  let left = s.token < Token.Tilde ? primary(s) : prefixed(s, lowest);
  while (s.token <= Token.Or) {
    const level = levelOf(s.token);
    if (level < lowest) break;
    s.peak++;
    if (level === Level.Compare) left = comparison(s, left, line, start);
    else if (level < Level.Not) left = boolean(s, left, line, start, level);
    else {
      const operator = s.text.slice(s.start, s.end) as BinaryOperator;
      s.next();
      const right = operation(s, level === Level.Power ? Level.Unary : level + 1);
      left = { kind: "binary", line, start, end: s.lastEnd, operator, left, right };
    }
  }
  s.depth = depth;
  const reached = s.peak;
  if (reached > MAX_TREE_DEPTH) throw tooDeep();
  if (reached < peak) s.peak = peak;
  return left;
}

function prefixed(s: Scanner, lowest: Level): Expression {
  const { line, start, token } = s;
  if (s.eat(Token.Await)) {
    s.marks.push(start);
    const value = primary(s);
    return { kind: "await", line, start, end: s.lastEnd, value };
  }
  let operator: "not" | "-" | "+" | "~";
  if (token === Token.Not && lowest <= Level.Not) operator = "not";
  else if (token === Token.Minus) operator = "-";
  else if (token === Token.Plus) operator = "+";
  else if (token === Token.Tilde) operator = "~";
  else throw unexpected(s);
  s.next();
  const operand = operation(s, token === Token.Not ? Level.Not : Level.Unary);
  return { kind: "unary", line, start, end: s.lastEnd, operator, operand };
}

function boolean(s: Scanner, first: Expression, line: number, start: number, level: Level): Expression {
  const token = s.token;
  const operands = [first];
  while (s.eat(token)) operands.push(operation(s, level + 1));
  return { kind: "boolean", line, start, end: s.lastEnd, operator: token === Token.Or ? "or" : "and", operands };
}

function comparison(s: Scanner, left: Expression, line: number, start: number): Expression {
  const operators: CompareOperator[] = [];
  const operands: Expression[] = [];
  do {
    operators.push(compareOperator(s));
    operands.push(operation(s, Level.BitOr));
  } while (levelOf(s.token) === Level.Compare);
  return { kind: "compare", line, start, end: s.lastEnd, left, operators, operands };
}

function compareOperator(s: Scanner): CompareOperator {
  const { token, start, end } = s;
  s.next();
  if (token === Token.Is) return s.eat(Token.Not) ? "is not" : "is";
  if (token === Token.NotEqual) return "!=";
  if (token !== Token.Not) return s.text.slice(start, end) as CompareOperator;
  expect(s, Token.In);
  return "not in";
}
