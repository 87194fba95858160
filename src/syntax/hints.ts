/** Mistakes that CPython names after the grammar has failed. Each moves the error back to where the mistake starts. */
import { atom } from "./atoms.ts";
import { attempt, lookAhead, mistake } from "./expect.ts";
import { bitwiseOr, expression } from "./expressions.ts";
import { Fault } from "./fault.ts";
import type { Scanner } from "./scanner.ts";
import { describe } from "./targets.ts";
import { Token } from "./token.ts";
import type { Expression } from "./tree.ts";

/** Whether an expression starts here, however it goes on. It reads as far as CPython would, to meet the same bad tokens. */
function expressionFollows(s: Scanner): boolean {
  const ahead = s.fork();
  ahead.isGuessing = true;
  if (!(attempt(ahead, expression) instanceof Fault)) return true;
  while (ahead.token >= Token.Tilde && ahead.token <= Token.Await && !ahead.at(Token.Lambda)) ahead.next();
  return ahead.at(Token.Name) || lookAhead(ahead, atom);
}

/** For `first`, which starts at `start` and has the start of another expression right after it. */
export function checkAdjacent(s: Scanner, first: Expression, start: number): void {
  if (s.isGuessing) return;
  const isLegacy = first.kind === "name" && (first.id === "print" || first.id === "exec");
  if (isLegacy && expressionFollows(s)) {
    throw mistake(`Missing parentheses in call to '${first.id}'. Did you mean ${first.id}(...)?`, first.start);
  }
  if (s.minor < 10 || s.brackets.length === 0) return;
  const head = s.text.slice(start, start + 6);
  const isSoftKeyword = (s.minor >= 12 ? /^(?:_|case|match|type)\b/ : /^(?:_|case|match)\b/).test(head);
  if (isSoftKeyword || (first.kind === "name" && first.start === start && s.at(Token.String))) return;
  const offset = s.minor >= 15 ? first.end - 1 : first.start;
  if (expressionFollows(s)) throw mistake("invalid syntax. Perhaps you forgot a comma?", offset);
}

/** For `target`, which has an `=` after it where there can be no assignment. */
export function checkAssignment(s: Scanner, target: Expression): void {
  if (s.minor < 10 || s.isGuessing || NEVER_COMPARED.has(target.kind)) return;
  const ahead = s.fork();
  ahead.next();
  if (!expressionFollows(ahead)) return;
  if (!(attempt(ahead, bitwiseOr) instanceof Fault) && (ahead.at(Token.Assign) || ahead.at(Token.Walrus))) return;
  if (target.kind === "name")
    throw mistake("invalid syntax. Maybe you meant '==' or ':=' instead of '='?", target.start);
  throw mistake(`cannot assign to ${describe(s, target)} here. Maybe you meant '==' instead of '='?`, target.start);
}

const NEVER_COMPARED = new Set(["list", "tuple", "compare", "boolean", "conditional", "lambda"]);
