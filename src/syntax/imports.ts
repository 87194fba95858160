import { compact, expect, identifier, mistake, mistakeSince } from "./expect.ts";
import { importPath, isPathImport, stemOfPath } from "./path-imports.ts";
import type { Scanner } from "./scanner.ts";
import { Token } from "./token.ts";
import type { Alias, Statement } from "./tree.ts";

export function importStatement(s: Scanner, line: number, start: number, isLazy: boolean): Statement {
  s.next();
  const first = s.start;
  const names: Alias[] = [];
  expectNames(s);
  do names.push(alias(s, moduleName));
  while (s.eat(Token.Comma));
  if (s.at(Token.From)) throw mistakeSince(s, 12, "Did you mean to use 'from ... import ...' instead?", first);
  return { kind: "import", line, start, end: s.lastEnd, names: compact(names), isLazy };
}

export function fromStatement(s: Scanner, line: number, start: number, isLazy: boolean): Statement {
  s.next();
  const path = importPath(s);
  let level = 0;
  for (; !path && (s.token === Token.Dot || s.token === Token.Ellipsis); s.next()) level += s.end - s.start;
  const module = path ?? (level > 0 && s.at(Token.Import) ? "" : dottedName(s));
  expect(s, Token.Import);
  const names = fromNames(s);
  if (s.minor >= 13 && module === "__future__" && names.some(({ name }) => name === "barry_as_FLUFL"))
    s.hasDiamond = true;
  return { kind: "from", line, start, end: s.lastEnd, module, level, names, isLazy };
}

function expectNames(s: Scanner): void {
  if (s.token === Token.Newline) throw mistakeSince(s, 13, "Expected one or more names after 'import'");
}

function fromNames(s: Scanner): Alias[] {
  const { line, start, end } = s;
  if (s.eat(Token.Star)) return [{ line, start, end, name: "*", asName: undefined }];
  expectNames(s);
  const isGrouped = s.eat(Token.LeftParen);
  const names = [alias(s, identifier)];
  while (s.eat(Token.Comma)) {
    if (s.token === Token.Newline) throw mistake("trailing comma not allowed without surrounding parentheses", s.start);
    if (s.token !== Token.RightParen) names.push(alias(s, identifier));
  }
  if (isGrouped) expect(s, Token.RightParen);
  return compact(names);
}

function alias(s: Scanner, readName: (s: Scanner) => string): Alias {
  const { line, start } = s;
  const name = readName(s);
  const asName = s.eat(Token.As) ? identifier(s) : isPathImport(name) ? stemOfPath(name, start) : undefined;
  return { line, start, end: s.lastEnd, name, asName };
}

function moduleName(s: Scanner): string {
  return importPath(s) ?? dottedName(s);
}

function dottedName(s: Scanner): string {
  let name = identifier(s);
  while (s.eat(Token.Dot)) name += `.${identifier(s)}`;
  return name;
}
