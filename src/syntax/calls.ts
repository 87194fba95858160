import { atClause, comprehension } from "./displays.ts";
import { compact, expect, mistake, mistakeSince, NOTHING, unexpected } from "./expect.ts";
import { argument, expression, starred } from "./expressions.ts";
import type { Scanner } from "./scanner.ts";
import { Token } from "./token.ts";
import type { Call, Expression, Keyword } from "./tree.ts";

/** Reads the arguments, with their parentheses. */
export function call(s: Scanner, callee: Expression, line: number, start: number): Call {
  const openLine = s.line;
  const open = s.start;
  s.next();
  const args: Expression[] = [];
  let keywords: Keyword[] | undefined;
  let hasUnpacking = false;
  let misplaced: string | undefined;
  while (s.token !== Token.RightParen) {
    const argumentStart = s.start;
    let last: Expression;
    if (s.token === Token.DoubleStar) {
      s.next();
      last = expression(s);
      keywords ??= [];
      keywords.push({ start: argumentStart, name: undefined, value: last });
      hasUnpacking = true;
    } else {
      last = s.token === Token.Star ? starred(s, expression) : argument(s);
      if (s.at(Token.Assign)) {
        if (last.kind !== "name" || last.start !== argumentStart) {
          throw mistake('expression cannot contain assignment, perhaps you meant "=="?', last.start);
        }
        const name = last.id;
        if (keywords) s.marks.push(argumentStart);
        s.next();
        if (s.at(Token.Comma) || s.at(Token.RightParen)) {
          throw mistakeSince(s, 12, "expected argument value expression", argumentStart);
        }
        last = expression(s);
        if (atClause(s))
          throw mistakeSince(s, 10, "invalid syntax. Maybe you meant '==' instead of '='?", argumentStart);
        keywords ??= [];
        keywords.push({ start: argumentStart, name, value: last });
      } else if (atClause(s)) {
        if (args.length > 0 || keywords) throw mistake("Generator expression must be parenthesized", last.start);
        args.push(comprehension(s, "generator", last, undefined, openLine, open));
        return { kind: "call", line, start, end: s.lastEnd, callee, args, keywords: NOTHING };
      } else {
        if (last.kind === "starred") {
          if (hasUnpacking) throw mistake("iterable argument unpacking follows keyword argument unpacking", last.start);
        } else if (keywords)
          misplaced ??= `positional argument follows keyword argument${hasUnpacking ? " unpacking" : ""}`;
        args.push(last);
      }
    }
    if (!s.eat(Token.Comma)) break;
  }
  if (misplaced) throw s.at(Token.RightParen) ? mistake(misplaced, s.start) : unexpected(s);
  expect(s, Token.RightParen);
  return {
    kind: "call",
    line,
    start,
    end: s.lastEnd,
    callee,
    args: compact(args),
    keywords: keywords ? compact(keywords) : NOTHING,
  };
}
