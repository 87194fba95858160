/** Between a file's bytes and its text: the BOM, the coding line and the codec. */
import { isAscii, isUtf8 } from "node:buffer";
import { decodeWith, encodeWith, findCodec } from "./codecs.ts";
import { encodingFault, Fault } from "./fault.ts";
import type { Refusal, SourceText, SyntaxFault } from "./tree.ts";

export type Decoded = SourceText & {
  readonly kind: "decoded";
  /** Bytes that are not UTF-8 are kept as lone surrogates. CPython can overlook them in a comment. */
  readonly hasStrayBytes: boolean;
  readonly isDeclared: boolean;
};

const BOM = Buffer.of(0xef, 0xbb, 0xbf);
const CODING_LINE = /^(?:[ \t\f]*(?:#[^\r\n]*)?(?:\r\n?|\n))??[ \t\f]*#[^\r\n]*?coding[:=][ \t]*([-\w.]+)/;
export const STRAY_BYTE = /[\udc80-\udcff]/u;

export function decodeSource(source: Uint8Array): Decoded | SyntaxFault | Refusal {
  const hasBom = source[0] === 0xef && source[1] === 0xbb && source[2] === 0xbf;
  const skipped = hasBom ? BOM.length : 0;
  const bytes = Buffer.from(source.buffer, source.byteOffset + skipped, source.length - skipped);
  const isPlain = isAscii(bytes);
  const hasStrayBytes = !isPlain && !isUtf8(bytes);
  const text = hasStrayBytes ? decodeWithStrays(bytes) : bytes.toString(isPlain ? "latin1" : "utf8");
  const coding = CODING_LINE.exec(text);
  const spelling = coding?.[1];
  if (!coding || !spelling || /^utf[-_]8(?:[-_]|$)/i.test(spelling)) {
    return { kind: "decoded", text, encoding: "utf-8", hasBom, hasStrayBytes, isDeclared: hasBom || coding !== null };
  }
  const fail = (message: string) => wrongCodingLine(text, message, coding[0].length - spelling.length);
  if (hasBom) return fail(`encoding problem: ${spelling} with BOM`);
  const encoding = /^(?:latin[-_]1|iso[-_]8859[-_]1|iso[-_]latin[-_]1)(?:[-_]|$)/i.test(spelling)
    ? "latin_1"
    : findCodec(spelling);
  if (encoding) return decodeDeclared(bytes, encoding, spelling);
  return /^(?:mbcs|ansi|dbcs|oem)$/i.test(spelling) ? unsupported(spelling) : fail(`unknown encoding: ${spelling}`);
}

function decodeDeclared(bytes: Buffer, encoding: string, spelling: string): Decoded | SyntaxFault | Refusal {
  const result = decodeWith(encoding, bytes);
  if (result.kind === "unsupported") return unsupported(spelling);
  const { text } = result;
  if (result.kind === "text") {
    return { kind: "decoded", text, encoding, hasBom: false, hasStrayBytes: false, isDeclared: true };
  }
  return wrongCodingLine(text, `'${spelling}' codec can't decode the bytes here`, result.offset);
}

function wrongCodingLine(text: string, message: string, offset: number): SyntaxFault {
  const cure = "Save the file as UTF-8, and remove its coding line.";
  return encodingFault(text, new Fault("token", message, offset), { cure, names: "line-0" });
}

function unsupported(spelling: string): Refusal {
  return { kind: "refused", reason: `portent cannot decode its encoding, ${spelling}` };
}

export function strayByteMessage(text: string, offset: number): string {
  return `'utf-8' codec can't decode byte 0x${(text.charCodeAt(offset) - 0xdc00).toString(16)}`;
}

/** As Python's `surrogateescape` does. */
function decodeWithStrays(bytes: Buffer): string {
  const sequence = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
  const stray = (byte: string) => String.fromCharCode(0xdc00 + byte.charCodeAt(0));
  return bytes.toString("latin1").replace(sequence, (raw: string, at: number) => {
    if (raw.length === 1) return stray(raw);
    const part = bytes.subarray(at, at + raw.length);
    return isUtf8(part) ? part.toString() : raw.replace(/./gs, stray);
  });
}

/**
 * The bytes that decode to `source`, or undefined if its codec cannot hold the text. Some East Asian codecs spell a
 * character in two ways: to keep every untouched byte, first see that the unedited text gives the file's own bytes.
 */
export function encodeSource({ text, encoding, hasBom }: SourceText): Uint8Array | undefined {
  if (encoding !== "utf-8") return encodeWith(encoding, text);
  const parts = text.split(/([\udc80-\udcff])/u);
  const bytes = Buffer.concat(
    parts.map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) - 0xdc00) : Buffer.from(part))),
  );
  if (decodeWithStrays(bytes) !== text) return undefined;
  return hasBom ? Buffer.concat([BOM, bytes]) : bytes;
}
