import { Fault } from "./fault.ts";
import { MAX_BRACKETS, MAX_TOKENS, tooLong } from "./limits.ts";
import { countLineEnds, lineAt } from "./lines.ts";
import { scanLayout } from "./scan-layout.ts";
import { scanNumber } from "./scan-number.ts";
import { scanOperator } from "./scan-operator.ts";
import { scanQuoted, scanUnicodeName } from "./scan-text.ts";
import { KEYWORDS, Token } from "./token.ts";

const LONGEST_KEYWORD = 8;
const PLAIN_NAME = /\w+(?![\w"'\x80-\uffff])/y;
const WORD = /\w*/y;
export const LINE_REST = /[^\r\n]*/y;
export const SPACES = / */y;

enum Sort {
  Punctuation,
  Letter,
  Digit,
  Quote,
  LineEnd,
  /** A space, or the start of a comment or of a joined line. */
  Blank,
}

/** For each ASCII code. */
const SORTS = new Uint8Array(128).fill(Sort.Letter, 65, 91).fill(Sort.Letter, 97, 123).fill(Sort.Digit, 48, 58);
for (const [characters, sort] of [
  ["_", Sort.Letter],
  [`"'`, Sort.Quote],
  ["\r\n", Sort.LineEnd],
  [" \t\f#\\", Sort.Blank],
] as const) {
  for (const character of characters) SORTS[character.charCodeAt(0)] = sort;
}

/** Holds one token at a time, in its own fields. */
export class Scanner {
  token = Token.Newline;
  start = 0;
  /** Where the token ends, and scanning goes on. */
  end = 0;
  line = 1;
  endLine = 1;
  /** The end of the last token before this one that was not layout. */
  lastEnd = 0;
  /** A name's text, a string's prefix in lower case, or a number's type. */
  value = "";
  /** Whether a string token has single quotes, and no escape. */
  isSimpleString = false;
  /** The offsets of the open brackets. */
  brackets: number[] = [];
  /** The open blocks' columns, with a tab worth up to 8, and then worth 1. */
  indents = [0];
  narrowIndents = [0];
  pendingDedents = 0;
  private tokens = 0;
  /** How deep the parser has recursed. */
  depth = 0;
  /** How deep the tree of the current operation reaches: `a + b + c` grows without recursion. */
  peak = 0;
  /** In order, an offset within each expression that the compiler could object to. The rest need no visit. */
  marks: number[] = [];
  /** The first thing that the compiler will object to in the current statement's patterns. */
  patternFault: Fault | undefined = undefined;
  /** Inside an f-string's field, the number of brackets up to and with its brace. */
  fieldDepth = 0;
  /** Set while reading ahead to explain a fault. */
  isGuessing = false;
  /** Whether the text may hold bytes that were not UTF-8. */
  hasStrayBytes = false;
  /** Set by `from __future__ import barry_as_FLUFL`, which spells `!=` as `<>`. */
  hasDiamond = false;
  /** Set if imports may name a path. `first` is the offset of the first that does. */
  pathImports: { first: number | undefined } | undefined = undefined;

  constructor(
    readonly text: string,
    readonly minor: number,
    readonly skims: boolean,
  ) {}

  /** A copy to look ahead with, or to `restore`. */
  fork(): Scanner {
    const copy = new Scanner(this.text, this.minor, this.skims);
    copy.restore(this);
    return copy;
  }

  restore(from: Scanner): void {
    this.token = from.token;
    this.start = from.start;
    this.end = from.end;
    this.line = from.line;
    this.endLine = from.endLine;
    this.lastEnd = from.lastEnd;
    this.value = from.value;
    this.isSimpleString = from.isSimpleString;
    this.brackets = from.brackets.slice();
    this.indents = from.indents.slice();
    this.narrowIndents = from.narrowIndents.slice();
    this.pendingDedents = from.pendingDedents;
    this.depth = from.depth;
    this.peak = from.peak;
    this.fieldDepth = from.fieldDepth;
    this.isGuessing = from.isGuessing;
    this.hasDiamond = from.hasDiamond;
    this.pathImports = from.pathImports;
  }

  /** A method, because the compiler would take `token` to be unchanged by `next`. */
  at(token: Token): boolean {
    return this.token === token;
  }

  eat(token: Token): boolean {
    if (this.token !== token) return false;
    this.next();
    return true;
  }

  /** Until V8 has optimised this, each read of a field is a call. The usual tokens therefore come first, and read few. */
  next(): void {
    if (++this.tokens > MAX_TOKENS) throw tooLong();
    const { text, token } = this;
    if (token <= Token.Dedent && token !== Token.Indent && scanLayout(this)) return;
    let at = this.end;
    if (token > Token.Dedent) this.lastEnd = at;
    let code = text.charCodeAt(at);
    if (code === 32) code = text.charCodeAt(++at);
    let sort = code < 128 ? SORTS[code] : undefined;
    if (sort === Sort.Blank || (sort === Sort.LineEnd && this.brackets.length > 0)) {
      at = this.passBlanks(at);
      code = text.charCodeAt(at);
      sort = code < 128 ? SORTS[code] : undefined;
    }
    this.start = at;
    this.line = this.endLine;
    if (sort === Sort.Letter) {
      PLAIN_NAME.lastIndex = at;
      if (PLAIN_NAME.test(text)) {
        const end = PLAIN_NAME.lastIndex;
        const name = text.slice(at, end);
        this.end = end;
        this.value = name;
        this.token = end - at > LONGEST_KEYWORD ? Token.Name : (KEYWORDS.get(name) ?? Token.Name);
      } else this.scanUnusualName();
    } else if (sort === Sort.Punctuation) {
      this.end = at + 1;
      this.token = code === 44 ? Token.Comma : scanOperator(this, code);
    } else if (sort === Sort.LineEnd) {
      this.token = Token.Newline;
      this.end = code === 13 && text.charCodeAt(at + 1) === 10 ? at + 2 : at + 1;
      this.endLine++;
    } else if (sort === Sort.Quote) scanQuoted(this, "");
    else if (sort === Sort.Digit) scanNumber(this);
    else if (at < text.length) scanUnicodeName(this);
    else {
      if (this.brackets.length > 0) throw this.unclosed();
      this.token = Token.Newline;
      this.end = at;
    }
  }

  private passBlanks(from: number): number {
    const { text } = this;
    for (let at = from; ; ) {
      const code = text.charCodeAt(at);
      if (code > 35 && code !== 92) return at;
      if ((code === 10 || code === 13) && this.brackets.length > 0) at = skip(SPACES, text, this.passLineEnd(at));
      else if (code === 32 || code === 9 || code === 12) at++;
      else if (code === 35) at = skip(LINE_REST, text, at);
      else if (code === 92) at = this.continueLine(at);
      else return at;
    }
  }

  /** A name that goes on beyond ASCII, or has a quote after it. */
  private scanUnusualName(): void {
    const { text, start } = this;
    const end = skip(WORD, text, start);
    const name = text.slice(start, end);
    if (text.charCodeAt(end) > 127) scanUnicodeName(this);
    else if (!scanQuoted(this, name)) {
      this.end = end;
      this.value = name;
      this.token = KEYWORDS.get(name) ?? Token.Name;
    }
  }

  openBracket(at: number): void {
    if (this.brackets.length >= MAX_BRACKETS) throw new Fault("token", "too many nested parentheses", at);
    this.brackets.push(at);
  }

  closeBracket(code: number): void {
    const open = this.brackets.pop();
    const text = this.text;
    if (open === undefined) throw new Fault("token", `unmatched '${text[this.start]}'`, this.start);
    if (text.charCodeAt(open) === (code === 41 ? 40 : code - 2)) return;
    const line = lineAt(text, open);
    const where = line === this.line ? "" : ` on line ${line}`;
    const message = `closing parenthesis '${text[this.start]}' does not match opening parenthesis '${text[open]}'`;
    throw new Fault("token", message + where, this.start);
  }

  /** Moves on to `end` without tokens, as if one had ended there. */
  jump(end: number): void {
    this.endLine += countLineEnds(this.text, this.end, end);
    this.end = end;
    this.token = Token.Stray;
  }

  /** The fault for text that ends too soon. */
  unclosed(): Fault {
    const open = this.brackets.at(-1);
    if (open !== undefined && this.minor >= 10)
      return new Fault("layout", `'${this.text[open]}' was never closed`, open);
    return new Fault("layout", "unexpected EOF while parsing", this.lastOffset());
  }

  /** Where a fault at the end of the text is put. Before 3.12, a final CRLF gains an empty line after it. */
  lastOffset(): number {
    return this.text.length - (this.minor < 12 && this.text.endsWith("\r\n") ? 0 : 1);
  }

  passLineEnd(at: number): number {
    const { text } = this;
    this.endLine++;
    return text.charCodeAt(at) === 13 && text.charCodeAt(at + 1) === 10 ? at + 2 : at + 1;
  }

  continueLine(at: number): number {
    const code = this.text.charCodeAt(at + 1);
    if (code !== 10 && code !== 13 && at + 1 < this.text.length) {
      throw new Fault("layout", "unexpected character after line continuation character", at);
    }
    const next = this.passLineEnd(at + 1);
    if (next > this.lastOffset()) throw this.unclosed();
    return next;
  }
}

/** Where a sticky pattern that always matches ends. Patterns run as machine code long before our loops do. */
export function skip(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  pattern.test(text);
  return pattern.lastIndex;
}
