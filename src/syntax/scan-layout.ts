/** Indentation: the tokens at the start of a line. */
import { Fault } from "./fault.ts";
import { MAX_INDENTS } from "./limits.ts";
import { LINE_REST, type Scanner, SPACES, skip } from "./scanner.ts";
import { Token } from "./token.ts";

const PLAIN_INDENTATION = /\n* *(?=[^\s#\\])/y;

/** Gives an indent, a dedent or the end, if one comes next. */
export function scanLayout(s: Scanner): boolean {
  if (s.token === Token.Newline) return scanPlainIndentation(s) ?? scanIndentation(s);
  if (s.pendingDedents > 0) s.pendingDedents--;
  else if (s.end < s.text.length) return false;
  else s.token = Token.End;
  return true;
}

/** Empty lines and then spaces, which is nearly always all that there is. Undefined, with nothing taken, if not. */
function scanPlainIndentation(s: Scanner): boolean | undefined {
  const { text, end } = s;
  PLAIN_INDENTATION.lastIndex = end;
  if (!PLAIN_INDENTATION.test(text)) return undefined;
  const at = PLAIN_INDENTATION.lastIndex;
  let lineStart = end;
  while (lineStart < at && text.charCodeAt(lineStart) === 10) lineStart++;
  s.start = s.end = at;
  s.line = s.endLine += lineStart - end;
  return indentTo(s, at - lineStart, at - lineStart);
}

function scanIndentation(s: Scanner): boolean {
  const text = s.text;
  let at = s.end;
  let column = 0;
  let narrow = 0;
  let continued = 0;
  let isMeasured = true;
  for (;;) {
    // V8 gives up its fast path for good after one read past the end.
    const code = at < text.length ? text.charCodeAt(at) : -1;
    if (code === 32) {
      const width = skip(SPACES, text, at) - at;
      at += width;
      column += width;
      narrow += width;
    } else if (code > 35 && code !== 92) break;
    else if (code === 10 || code === 13) {
      at = s.passLineEnd(at);
      column = narrow = continued = 0;
      isMeasured = true;
    } else if (code === 35) at = skip(LINE_REST, text, at);
    else if (code === 9) {
      at++;
      column += 8 - (column % 8);
      narrow++;
    } else if (code === 12) {
      at++;
      column = narrow = 0;
    } else if (code === 92) {
      // 3.9 leaves the indentation of such a line as it was.
      if (s.minor < 10) isMeasured = false;
      continued ||= column;
      at = s.continueLine(at);
    } else break;
  }
  s.start = s.end = at;
  s.line = s.endLine;
  if (at >= text.length) return indentTo(s, 0, 0) || finish(s);
  return isMeasured && indentTo(s, continued || column, continued || narrow);
}

function finish(s: Scanner): boolean {
  s.token = Token.End;
  return true;
}

function indentTo(s: Scanner, column: number, narrow: number): boolean {
  const { indents, narrowIndents } = s;
  const top = indents.length - 1;
  if (column === indents[top] && narrow === narrowIndents[top]) return false;
  let level = top;
  if (column > (indents[top] ?? 0)) {
    if (top + 1 >= MAX_INDENTS) throw badIndent(s, "too many levels of indentation");
    if (narrow <= (narrowIndents[top] ?? 0)) throw badTabs(s);
    indents.push(column);
    narrowIndents.push(narrow);
    s.token = Token.Indent;
    return true;
  }
  while (level > 0 && column < (indents[level] ?? 0)) level--;
  // A body that is parsed alone starts with its `def`'s column, and what follows it may be further out.
  if (column > (indents[level] ?? 0)) throw badIndent(s, "unindent does not match any outer indentation level");
  if (column === indents[level] && narrow !== narrowIndents[level]) throw badTabs(s);
  if (level === top) return false;
  for (let closed = level; closed < top; closed++) {
    indents.pop();
    narrowIndents.pop();
  }
  s.pendingDedents = top - level - 1;
  s.token = Token.Dedent;
  return true;
}

function badIndent(s: Scanner, message: string): Fault {
  return new Fault("layout", message, s.start, "IndentationError");
}

function badTabs(s: Scanner): Fault {
  return new Fault("layout", "inconsistent use of tabs and spaces in indentation", s.start, "TabError");
}
