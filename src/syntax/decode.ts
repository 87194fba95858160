import type { SourceText } from "./tree.ts";

export function decodeSource(bytes: Uint8Array): SourceText {
  const hasBom = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("utf8", hasBom ? 3 : 0);
  return { text, encoding: "utf-8", hasBom };
}

/** The bytes that decode to `source`, or undefined if its codec cannot hold the text. */
export function encodeSource(source: SourceText): Uint8Array | undefined {
  return source.encoding === "utf-8" ? Buffer.from((source.hasBom ? "\ufeff" : "") + source.text) : undefined;
}
