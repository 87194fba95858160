/** The small steps that every rule of the grammar takes. */
import { Fault } from "./fault.ts";
import { MAX_TREE_DEPTH, tooDeep } from "./limits.ts";
import type { Scanner } from "./scanner.ts";
import { Token } from "./token.ts";

/** Shared by the many nodes that have an empty list. */
export const NOTHING: readonly never[] = [];

/** For a list that the tree keeps: one that grew by `push` has room for 16 more items. */
export function compact<Item>(list: Item[]): Item[] {
  return list.slice();
}

/** No rule takes the current token. */
export function unexpected(s: Scanner): Fault {
  if (s.minor < 10 && s.start >= s.text.length) return s.unclosed();
  if (s.at(Token.Indent)) return new Fault("layout", "unexpected indent", s.start, "IndentationError");
  if (s.at(Token.Dedent)) return new Fault("layout", "unexpected unindent", here(s), "IndentationError");
  return new Fault("grammar", "invalid syntax", here(s));
}

/** Where the current token is. The end of the text counts as its last line. */
export function here(s: Scanner): number {
  return Math.min(s.start, s.lastOffset());
}

export function mistake(message: string, offset: number): Fault {
  return new Fault("rule", message, offset);
}

/** A mistake that CPython names from `minor` on. Before that, it only stops at the current token. */
export function mistakeSince(s: Scanner, minor: number, message: string, offset = here(s)): Fault {
  return s.minor >= minor ? mistake(message, offset) : unexpected(s);
}

/** A mistake in the current string. Before 3.12, CPython has by then read the token after the whole run of strings. */
export function stringMistake(s: Scanner, message: string): Fault {
  if (s.minor >= 12 || s.fieldDepth > 0) return mistake(message, s.start);
  while (s.at(Token.String) || s.at(Token.FStringStart)) s.next();
  return mistake(message, here(s));
}

export function expect(s: Scanner, token: Token): void {
  if (s.token !== token) throw unexpected(s);
  s.next();
}

export function identifier(s: Scanner): string {
  if (s.token !== Token.Name) throw unexpected(s);
  const name = s.value;
  s.next();
  return name;
}

export function atWord(s: Scanner, word: string): boolean {
  return s.token === Token.Name && s.value === word;
}

export function peek(s: Scanner): Token {
  const ahead = s.fork();
  ahead.next();
  return ahead.token;
}

/** The caller takes one off `depth` when it is done. */
export function descend(s: Scanner): void {
  if (++s.depth > MAX_TREE_DEPTH) throw tooDeep();
}

/** Whether `rule` could be read from here. */
export function lookAhead(s: Scanner, rule: (s: Scanner) => unknown): boolean {
  return !(attempt(s.fork(), rule) instanceof Fault);
}

/** Tries one reading. If that fails, it goes back and gives the fault. A fault in a token fails every reading. */
export function attempt<Result>(s: Scanner, rule: (s: Scanner) => Result): Result | Fault {
  const saved = s.fork();
  const marks = s.marks.length;
  try {
    return rule(s);
  } catch (fault) {
    if (!(fault instanceof Fault) || fault.stage === "token" || fault.stage === "layout") throw fault;
    s.restore(saved);
    s.marks.length = marks;
    return fault;
  }
}
