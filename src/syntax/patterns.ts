/** The `match` statement. */
import { atom } from "./atoms.ts";
import { captures, checkAlternatives, checkCaptures, checkKeys, checkRefutable, objectTo } from "./compile/patterns.ts";
import { block, expectColon, expectIndent } from "./compound.ts";
import { attempt, atWord, expect, identifier, lookAhead, mistake, unexpected } from "./expect.ts";
import { bareTuple, namedExpression, starOrNamed } from "./expressions.ts";
import { Fault } from "./fault.ts";
import { MAX_TREE_DEPTH, tooDeep } from "./limits.ts";
import type { Scanner } from "./scanner.ts";
import { simpleStatements } from "./statements.ts";
import { startsItem, Token } from "./token.ts";
import type { Expression, MatchCase, Pattern, Statement } from "./tree.ts";
import { visitPattern } from "./walk.ts";

/** Undefined if `match` is only a name here. */
export function matchStatement(s: Scanner): Statement | undefined {
  const { line, start } = s;
  const subject = attempt(s, matchHead);
  if (subject instanceof Fault) {
    if (subject.message === "expected ':'") checkNoBlock(s.fork(), subject);
    return undefined;
  }
  s.next();
  expectIndent(s, "'match' statement", line);
  const cases: MatchCase[] = [];
  let lastStart = 0;
  do {
    const last = cases.at(-1);
    if (last && !last.guard) checkRefutable(s, last.pattern, lastStart);
    lastStart = s.end;
    cases.push(matchCase(s));
  } while (!s.eat(Token.Dedent));
  return { kind: "match", line, start, end: s.lastEnd, subject, cases };
}

/** `match (x)` is a fine call, unless a block follows. CPython only notices once it has got that far. */
function checkNoBlock(ahead: Scanner, { message, offset }: Fault): void {
  const isExpression = lookAhead(ahead, (s) => simpleStatements(s, []));
  while (!ahead.eat(Token.Newline)) ahead.next();
  if (ahead.at(Token.Indent)) throw mistake(message, isExpression ? ahead.start : offset);
}

function matchHead(s: Scanner): Expression {
  s.next();
  const { line, start } = s;
  const first = starOrNamed(s);
  const subject = s.at(Token.Comma) ? bareTuple(s, first, line, start, starOrNamed) : first;
  expectColon(s, false);
  s.next();
  if (!s.at(Token.Newline) || subject.kind === "starred") throw unexpected(s);
  return subject;
}

function matchCase(s: Scanner): MatchCase {
  const line = s.line;
  if (!atWord(s, "case")) throw unexpected(s);
  s.next();
  const start = s.start;
  const pattern = sequence(s, false);
  checkCaptures(s, pattern, start);
  const guard = s.eat(Token.If) ? namedExpression(s) : undefined;
  return { line, pattern, guard, body: block(s, "'case' statement", line) };
}

/** Items without their brackets. A lone item is itself, unless `isList`. */
function sequence(s: Scanner, isList: boolean): Pattern {
  const items: Pattern[] = [];
  let isSequence = isList;
  let stars = 0;
  for (const start = s.start; ; ) {
    const isStar = s.eat(Token.Star);
    if (isStar && ++stars > 1) objectTo(s, "multiple starred names in sequence pattern", start);
    const item = isStar ? capture(undefined, identifier(s)) : pattern(s);
    items.push(item);
    if (!s.eat(Token.Comma)) {
      if (isSequence) break;
      if (isStar) throw unexpected(s);
      return item;
    }
    isSequence = true;
    if (!startsItem(s.token)) break;
  }
  return structure([], items);
}

function capture(pattern: Pattern | undefined, name: string): Pattern {
  return { kind: "capture", pattern, name: name === "_" ? undefined : name };
}

function pattern(s: Scanner): Pattern {
  const start = s.start;
  const first = closedPattern(s);
  const options = [first];
  while (s.eat(Token.Bar)) options.push(closedPattern(s));
  if (options.length > 1) checkAlternatives(s, options, start);
  const whole: Pattern = options.length > 1 ? { kind: "or", options } : first;
  if (!s.eat(Token.As)) return whole;
  if (atWord(s, "_")) throw mistake("cannot use '_' as a target", s.start);
  return capture(whole, identifier(s));
}

function closedPattern(s: Scanner): Pattern {
  if (s.at(Token.LeftBrace)) return mapping(s);
  if (s.at(Token.LeftParen) || s.at(Token.LeftBracket)) {
    const closer = s.at(Token.LeftParen) ? Token.RightParen : Token.RightBracket;
    s.next();
    const inner = s.at(closer) ? structure([], []) : sequence(s, closer === Token.RightBracket);
    expect(s, closer);
    return inner;
  }
  const value = patternValue(s);
  if (s.at(Token.LeftParen) && (value.kind === "name" || value.kind === "attribute")) return instance(s, value);
  return value.kind === "name" ? capture(undefined, value.id) : { kind: "value", value };
}

function patternValue(s: Scanner): Expression {
  const { line, start, end, token } = s;
  if (token === Token.Number || token === Token.Minus || (token === Token.Plus && s.minor >= 15)) return numberValue(s);
  if (token >= Token.String && token <= Token.False) {
    const literal = atom(s);
    if ("parts" in literal) objectTo(s, "patterns may only match literals and attribute lookups", start);
    return literal;
  }
  let value: Expression = { kind: "name", line, start, end, id: identifier(s) };
  let links = s.depth;
  while (s.eat(Token.Dot)) {
    const nameLine = s.line;
    const name = identifier(s);
    if (++links > MAX_TREE_DEPTH) throw tooDeep();
    value = { kind: "attribute", line, start, end: s.lastEnd, value, name, nameLine };
  }
  return value;
}

function takeSign(s: Scanner): "+" | "-" | undefined {
  return s.eat(Token.Plus) ? "+" : s.eat(Token.Minus) ? "-" : undefined;
}

function numberValue(s: Scanner): Expression {
  const { line, start } = s;
  const sign = takeSign(s);
  if (!s.at(Token.Number)) throw unexpected(s);
  const isImaginary = s.value === "complex";
  const operand = atom(s);
  const left: Expression = sign ? { kind: "unary", line, start, end: s.lastEnd, operator: sign, operand } : operand;
  const operator = takeSign(s);
  if (!operator) return left;
  if (isImaginary) throw mistake("real number required in complex literal", operand.start);
  if (!s.at(Token.Number)) throw unexpected(s);
  if (s.value !== "complex") throw mistake("imaginary number required in complex literal", s.start);
  const right = atom(s);
  return { kind: "binary", line, start, end: s.lastEnd, operator, left, right };
}

function mapping(s: Scanner): Pattern {
  const start = s.start;
  const keys: Expression[] = [];
  s.next();
  const parts: Pattern[] = [];
  while (!s.at(Token.RightBrace)) {
    if (s.eat(Token.DoubleStar)) {
      if (atWord(s, "_")) throw unexpected(s);
      parts.push(capture(undefined, identifier(s)));
      s.eat(Token.Comma);
      break;
    }
    const value = patternValue(s);
    if (value.kind === "name") throw unexpected(s);
    expect(s, Token.Colon);
    keys.push(value);
    parts.push({ kind: "value", value }, pattern(s));
    if (!s.eat(Token.Comma)) break;
  }
  expect(s, Token.RightBrace);
  checkKeys(s, keys, start);
  return structure([], parts);
}

function instance(s: Scanner, type: Expression): Pattern {
  s.next();
  const parts: Pattern[] = [];
  const keywords = new Set<string>();
  while (!s.at(Token.RightParen)) {
    const { start, end, value: name } = s;
    const part = pattern(s);
    if (part.kind === "capture" && s.lastEnd === end && s.eat(Token.Assign)) {
      if (keywords.has(name)) objectTo(s, `attribute name repeated in class pattern: ${name}`, s.start);
      if (name === "__debug__") objectTo(s, "cannot assign to __debug__", s.start);
      keywords.add(name);
      parts.push(pattern(s));
    } else if (keywords.size > 0) throw mistake("positional patterns follow keyword patterns", start);
    else parts.push(part);
    if (!s.eat(Token.Comma)) break;
  }
  expect(s, Token.RightParen);
  return structure([type], parts);
}

function structure(reads: Expression[], parts: readonly Pattern[]): Pattern {
  const read = (value: Expression) => reads.push(value);
  for (const part of parts) visitPattern(part, read, () => {});
  return { kind: "structure", reads, binds: parts.flatMap(captures) };
}
