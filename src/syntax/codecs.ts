/** The codecs that a coding line can name. */
import generated from "./codecs.generated.json" with { type: "json" };

/** `undecodable` is CPython's verdict too. `unsupported` is ours alone. */
export type Decoding =
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "undecodable"; readonly text: string; readonly offset: number }
  | { readonly kind: "unsupported" };

const ALIASES: Readonly<Record<string, string>> = generated.aliases;
const TABLES: Readonly<Record<string, string>> = generated.tables;
const NO_CHARACTER = "\ufffd";

/** The nearest decoder in Node. */
const MULTI_BYTE: Readonly<Record<string, string>> = {
  utf_8: "utf-8",
  utf_8_sig: "utf-8",
  big5: "big5",
  big5hkscs: "big5",
  cp932: "shift_jis",
  cp949: "euc-kr",
  cp950: "big5",
  euc_jis_2004: "euc-jp",
  euc_jisx0213: "euc-jp",
  euc_jp: "euc-jp",
  euc_kr: "euc-kr",
  gb18030: "gb18030",
  gb2312: "gbk",
  gbk: "gbk",
  iso2022_jp: "iso-2022-jp",
  shift_jis: "shift_jis",
  shift_jis_2004: "shift_jis",
  shift_jisx0213: "shift_jis",
};
/** Node's decoder lacks some characters of these. */
const WIDER_THAN_NODE = /^(?:big5hkscs|cp949|euc_kr|iso2022_jp|.*(?:2004|0213))$/;

/** The codec's module in `encodings`, found as `codecs.lookup` finds it. */
export function findCodec(spelling: string): string | undefined {
  const name = spelling.toLowerCase().replace(/[-_]+/g, "_").replace(/^_|_$/g, "");
  const alias = name.replaceAll(".", "_");
  for (const [codec, aliases] of Object.entries(ALIASES)) {
    if (aliases !== "" && aliases.split(" ").some((each) => each === name || each === alias)) return codec;
  }
  return Object.hasOwn(ALIASES, name) ? name : undefined;
}

export function decodeWith(codec: string, bytes: Buffer): Decoding {
  const table = singleByteTable(codec);
  const raw = bytes.toString("latin1");
  if (table) {
    const text = raw.replace(TABLES[codec]?.length === 128 ? /[\x80-\xff]/g : /./gs, (byte) =>
      table.charAt(byte.charCodeAt(0)),
    );
    const offset = text.indexOf(NO_CHARACTER);
    return offset < 0 ? { kind: "text", text } : { kind: "undecodable", text, offset };
  }
  // No ASCII coding line is valid code once it is read in pairs of bytes.
  if (/^utf_(?:16|32)/.test(codec)) return { kind: "undecodable", text: raw, offset: 0 };
  if (readsAsAscii(codec, raw)) return { kind: "text", text: raw };
  const decode = nodeDecoder(codec);
  if (!decode) return { kind: "unsupported" };
  const text = decode(bytes, false) ?? raw;
  if (decode(bytes, true) !== undefined) return { kind: "text", text };
  if (WIDER_THAN_NODE.test(codec)) return { kind: "unsupported" };
  return { kind: "undecodable", text, offset: Math.max(text.indexOf(NO_CHARACTER), 0) };
}

/** Undefined unless the bytes decode to `text` again. */
export function encodeWith(codec: string, text: string): Buffer | undefined {
  const spellings = spellingsOf(codec);
  const raw = text.replace(/./gsu, (character) => spellings.get(character) ?? character);
  const bytes = codec.startsWith("utf_8") ? Buffer.from(text) : Buffer.from(raw, "latin1");
  const again = decodeWith(codec, bytes);
  return again.kind === "text" && again.text === text ? bytes : undefined;
}

function singleByteTable(codec: string): string | undefined {
  const table = TABLES[codec];
  return table?.length === 128 ? String.fromCharCode(...Array(128).keys()) + table : table;
}

function readsAsAscii(codec: string, raw: string): boolean {
  if (/[\x80-\xff]/.test(raw) || codec === "punycode") return false;
  if (codec.startsWith("iso2022")) return !raw.includes("\x1b") && !raw.includes("\x0e");
  const shift = codec === "utf_7" ? "+" : codec === "hz" ? "~" : codec === "idna" ? "xn--" : "\\";
  return codec in MULTI_BYTE || codec === "johab" || !raw.includes(shift);
}

function nodeDecoder(codec: string): ((bytes: Uint8Array, fatal: boolean) => string | undefined) | undefined {
  const label = MULTI_BYTE[codec];
  if (!label) return undefined;
  try {
    const strict = new TextDecoder(label, { fatal: true, ignoreBOM: true });
    const lenient = new TextDecoder(label, { ignoreBOM: true });
    return (bytes, fatal) => {
      try {
        return (fatal ? strict : lenient).decode(bytes);
      } catch {
        return undefined;
      }
    };
  } catch {
    // A Node that was built without ICU's data.
    return undefined;
  }
}

/** Each character with its one or two bytes, as Latin-1 text. Node has no encoders, so this runs the decoder backwards. */
function spellingsOf(codec: string): Map<string, string> {
  const spellings = new Map<string, string>();
  const table = singleByteTable(codec);
  const decode = codec.startsWith("utf_8") ? undefined : nodeDecoder(codec);
  const add = (character: string | undefined, ...bytes: number[]) => {
    if (character && !spellings.has(character)) spellings.set(character, String.fromCharCode(...bytes));
  };
  for (let byte = 0; byte < 256; byte++) add(table?.[byte] ?? decode?.(Uint8Array.of(byte), false), byte);
  for (let lead = 0x81; decode && lead < 0xff; lead++) {
    for (let trail = 0x40; trail < 0xff; trail++) add(decode(Uint8Array.of(lead, trail), false), lead, trail);
  }
  return spellings;
}
