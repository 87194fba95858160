/** Chinese, Japanese and Korean codecs, by way of the decoders in Node, which cost nothing until they are used. */

/** Gives U+FFFD for bytes that it cannot decode. */
type Decoder = (bytes: Uint8Array) => string;

/** Node's nearest decoder, for each of Python's codecs. */
const LABELS: readonly (readonly [RegExp, string])[] = [
  [/^utf_8/, "utf-8"],
  [/^big5|^cp950$/, "big5"],
  [/^shift_jis|^cp932$/, "shift_jis"],
  [/^euc_j/, "euc-jp"],
  [/^euc_kr$|^cp949$/, "euc-kr"],
  [/^gb18030$/, "gb18030"],
  [/^gb/, "gbk"],
  [/^iso2022_jp/, "iso-2022-jp"],
];

export function multiByteDecoder(codec: string): Decoder | undefined {
  const label = LABELS.find(([pattern]) => pattern.test(codec))?.[1];
  try {
    const decoder = label && new TextDecoder(label, { ignoreBOM: true });
    if (!decoder) return undefined;
    const decode: Decoder = (bytes) => decoder.decode(bytes);
    return codec === "cp949" ? withAllHangul(decode) : decode;
  } catch {
    // A Node that was built without ICU's data.
    return undefined;
  }
}

/** Whether `text` shows a gap in Node's decoder, for a codec that has more characters in Python. */
export function isBeyondNode(codec: string, text: string): boolean {
  return /hkscs|cp932|iso2022|2004|0213|^euc_kr/.test(codec) && /[\ufffd\ue000-\uf8ff\x80-\x9f]/.test(text);
}

/** cp949 is EUC-KR with the Hangul syllables that it lacks, which fill the free pairs of bytes in Unicode's order. */
function withAllHangul(eucKr: Decoder): Decoder {
  const range = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
  const pairs = (leads: number[], trails: number[]) =>
    leads.flatMap((lead) => trails.map((trail) => String.fromCharCode(lead, trail)));
  const decodeRaw = (raw: string) => eucKr(Buffer.from(raw, "latin1"));
  const known = new Set(decodeRaw(pairs(range(0xb0, 0xc8), range(0xa1, 0xfe)).join("")));
  const missing = [...String.fromCharCode(...range(0xac00, 0xd7a3))].filter((syllable) => !known.has(syllable));
  const letters = [...range(0x41, 0x5a), ...range(0x61, 0x7a)];
  const free = [
    ...pairs(range(0x81, 0xa0), [...letters, ...range(0x81, 0xfe)]),
    ...pairs(range(0xa1, 0xc6), [...letters, ...range(0x81, 0xa0)]),
  ];
  const extra = new Map(free.map((pair, index) => [pair, missing[index]]));
  extra.set("\xa2\xe6", "€").set("\xa2\xe7", "®");
  return (bytes) =>
    Buffer.from(bytes)
      .toString("latin1")
      .replace(/[\x80-\xff].?/gs, (pair) => extra.get(pair) ?? decodeRaw(pair));
}
