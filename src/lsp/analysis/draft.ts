import type { Range } from "vscode-languageserver";
import type { Place } from "../../rules/finding.ts";
import { decodeSource, encodeSource } from "../../syntax/decode.ts";
import { Lines } from "../../syntax/lines.ts";
import type { ParseResult } from "../../syntax/tree.ts";
import type { OpenDocument } from "../messages.ts";
import { parseTyped, rangeIn, withoutBom } from "../parsing.ts";

/** An open file. While its text does not compile, the project is checked with the last text that did. */
export class Draft {
  readonly parsed: ParseResult;
  readonly lines: Lines;
  /** The text that is checked. */
  readonly checked: Lines;
  readonly bytes: Uint8Array;

  constructor(
    readonly document: OpenDocument,
    earlier: Draft | undefined,
  ) {
    this.parsed = parseTyped(document.text);
    this.lines = new Lines(document.text);
    const held = this.parsed.kind === "syntax-error" ? earlier : undefined;
    this.checked = held?.checked ?? new Lines(withoutBom(document.text));
    this.bytes = held?.bytes ?? bytesOf(this.checked.text);
  }

  get isHeld(): boolean {
    return this.checked.text !== withoutBom(this.document.text);
  }

  /** Where a place in the checked text stands now. Undefined if it lies in the part that has been typed over. */
  rangeOf({ line, column, endLine, endColumn }: Place): Range | undefined {
    const [before, now] = [this.checked.text, this.document.text];
    const [start, end] = [this.checked.offset(line, column - 1), this.checked.offset(endLine, endColumn - 1)];
    if (now.startsWith(before.slice(0, end))) return rangeIn(this.lines, start, end);
    const shift = now.length - before.length;
    return now.endsWith(before.slice(start)) ? rangeIn(this.lines, start + shift, end + shift) : undefined;
  }
}

/** As the editor will save it: in the encoding that its coding line names. */
function bytesOf(text: string): Uint8Array {
  const declared = decodeSource(Buffer.from(text.slice(0, 1000).replace(/\P{ASCII}/gu, "?")));
  const encoding = declared.kind === "decoded" ? declared.encoding : "utf-8";
  return (encoding === "utf-8" ? undefined : encodeSource({ text, encoding, hasBom: false })) ?? Buffer.from(text);
}
