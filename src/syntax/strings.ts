import { checkByteEscapes, stringValue } from "./escapes.ts";
import { here, mistake, stringMistake } from "./expect.ts";
import { addText, checkDecoded, formattedString, type Part } from "./f-strings.ts";
import { quoteWidth } from "./scan-text.ts";
import type { Scanner } from "./scanner.ts";
import { Token } from "./token.ts";
import type { Expression } from "./tree.ts";

/** Reads a run of adjacent strings. */
export function strings(s: Scanner): Expression {
  const { line, start } = s;
  let text = "";
  let parts: Part[] | undefined;
  let count = 0;
  let bytes = 0;
  let templates = 0;
  do {
    count++;
    if (s.hasStrayBytes && s.token === Token.String) checkDecoded(s, s.start, s.end);
    if (s.token === Token.FStringStart) {
      if (s.value.includes("t")) templates++;
      parts ??= [];
      addText(parts, text);
      text = "";
      formattedString(s, parts);
    } else if (s.value !== "" && s.value.includes("b")) {
      bytes++;
      checkBytes(s);
    } else if (s.isSimpleString) text += s.text.slice(s.start + s.value.length + 1, s.end - 1);
    else text += stringValue(content(s), s.value === "r", s);
    s.next();
  } while (s.token === Token.String || s.token === Token.FStringStart);
  const end = s.lastEnd;
  if (templates > 0 && templates < count)
    throw mistake("cannot mix t-string literals with string or bytes literals", start);
  if (bytes === count) return { kind: "literal", line, start, end, type: "bytes" };
  if (bytes > 0) throw mistake("cannot mix bytes and nonbytes literals", here(s));
  if (!parts) return { kind: "constant", line, start, end, value: text };
  addText(parts, text);
  return { kind: templates > 0 ? "t-string" : "f-string", line, start, end, parts };
}

function content(s: Scanner): string {
  const quote = s.start + s.value.length;
  const width = s.end - quote < 6 ? 1 : quoteWidth(s.text, quote);
  return s.text.slice(quote + width, s.end - width);
}

function checkBytes(s: Scanner): void {
  const source = content(s);
  if (/[\x80-\uffff]/.test(source)) {
    const message = "bytes can only contain ASCII literal characters";
    throw s.minor < 11 ? stringMistake(s, message) : mistake(message, s.start);
  }
  if (s.value === "b") checkByteEscapes(source, s);
}
