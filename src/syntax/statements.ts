/** Statements that fit on one logical line. */
import { expect, identifier, mistake, peek, unexpected } from "./expect.ts";
import { expression, expressions, starOrExpression, yieldOrExpressions } from "./expressions.ts";
import { fromStatement, importStatement } from "./imports.ts";
import { typeParameterList } from "./parameters.ts";
import type { Scanner } from "./scanner.ts";
import { checkTarget, describe } from "./targets.ts";
import { startsExpression, startsItem, Token } from "./token.ts";
import type { BinaryOperator, Expression, Name, Statement } from "./tree.ts";

/** Adds one line's statements to `body`. */
export function simpleStatements(s: Scanner, body: Statement[]): Statement[] {
  do body.push(simpleStatement(s));
  while (s.token === Token.Semicolon && s.eat(Token.Semicolon) && !s.at(Token.Newline));
  expect(s, Token.Newline);
  return body;
}

function simpleStatement(s: Scanner): Statement {
  const { line, start, end, token } = s;
  if (token === Token.Name) return softKeywordStatement(s) ?? expressionStatement(s);
  if (startsItem(token) || token === Token.Yield) return expressionStatement(s);
  switch (token) {
    case Token.From:
      return fromStatement(s, line, start, false);
    case Token.Import:
      return importStatement(s, line, start, false);
    case Token.Return: {
      s.next();
      const value = startsItem(s.token) ? expressions(s) : undefined;
      return { kind: "return", line, start, end: s.lastEnd, value };
    }
    case Token.Raise: {
      s.next();
      const exception = startsExpression(s.token) ? expression(s) : undefined;
      const cause = exception && s.eat(Token.From) ? expression(s) : undefined;
      return { kind: "raise", line, start, end: s.lastEnd, exception, cause };
    }
    case Token.Assert: {
      s.next();
      const test = expression(s);
      const message = s.eat(Token.Comma) ? expression(s) : undefined;
      return { kind: "assert", line, start, end: s.lastEnd, test, message };
    }
    case Token.Del: {
      s.next();
      const targets: Expression[] = [];
      do targets.push(checkTarget(s, starOrExpression(s), "delete"));
      while (s.eat(Token.Comma) && startsItem(s.token));
      return { kind: "delete", line, start, end: s.lastEnd, targets };
    }
    case Token.Global:
    case Token.Nonlocal: {
      s.next();
      const names: string[] = [];
      do names.push(identifier(s));
      while (s.eat(Token.Comma));
      return { kind: token === Token.Global ? "global" : "nonlocal", line, start, end: s.lastEnd, names };
    }
    case Token.Pass:
    case Token.Break:
    case Token.Continue:
      s.next();
      return { kind: token === Token.Pass ? "pass" : token === Token.Break ? "break" : "continue", line, start, end };
    default:
      throw unexpected(s);
  }
}

function softKeywordStatement(s: Scanner): Statement | undefined {
  const { line, start, value } = s;
  if (value === "type" && s.minor >= 12 && peek(s) === Token.Name) return typeAlias(s);
  if (value !== "lazy" || s.minor < 15) return undefined;
  const keyword = peek(s);
  if (keyword !== Token.Import && keyword !== Token.From) return undefined;
  s.next();
  return (keyword === Token.Import ? importStatement : fromStatement)(s, line, start, true);
}

function typeAlias(s: Scanner): Statement {
  const { line, start } = s;
  s.next();
  const name: Name = { kind: "name", line: s.line, start: s.start, end: s.end, id: identifier(s) };
  const typeParameters = typeParameterList(s);
  expect(s, Token.Assign);
  const value = expression(s);
  return { kind: "type-alias", line, start, end: s.lastEnd, name, typeParameters, value };
}

function expressionStatement(s: Scanner): Statement {
  const { line, start } = s;
  let value = yieldOrExpressions(s);
  if (s.token === Token.Assign) {
    const targets = [checkTarget(s, value, "assign to")];
    for (;;) {
      s.next();
      value = yieldOrExpressions(s);
      if (s.token !== Token.Assign) break;
      targets.push(checkTarget(s, value, "assign to"));
    }
    return { kind: "assign", line, start, end: s.lastEnd, targets, value };
  }
  if (s.token === Token.Colon) return annotated(s, value, line, start);
  if (s.token === Token.AugmentedAssign) return augmented(s, value, line, start);
  return { kind: "expression", line, start, end: s.lastEnd, value };
}

function isSingleTarget({ kind }: Expression): boolean {
  return kind === "name" || kind === "attribute" || kind === "subscript";
}

function annotated(s: Scanner, target: Expression, line: number, start: number): Statement {
  s.next();
  const annotation = expression(s);
  if (target.kind === "tuple" || target.kind === "list") {
    throw mistake(`only single target (not ${target.kind}) can be annotated`, target.start);
  }
  if (!isSingleTarget(target)) throw mistake("illegal target for annotation", target.start);
  const value = s.eat(Token.Assign) ? yieldOrExpressions(s) : undefined;
  return { kind: "annotated", line, start, end: s.lastEnd, target, annotation, value };
}

function augmented(s: Scanner, target: Expression, line: number, start: number): Statement {
  const operator = s.text.slice(s.start, s.end - 1) as BinaryOperator;
  s.next();
  const value = yieldOrExpressions(s);
  if (!isSingleTarget(target)) {
    throw mistake(`'${describe(s, target)}' is an illegal expression for augmented assignment`, target.start);
  }
  return { kind: "augmented", line, start, end: s.lastEnd, target, operator, value };
}
