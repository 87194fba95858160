import { statements } from "./compound.ts";
import { decodeSource } from "./decode.ts";
import { Fault, PastLimit } from "./fault.ts";
import { lineAt } from "./lines.ts";
import { Scanner } from "./scanner.ts";
import { Token } from "./token.ts";
import type { ParseOptions, ParseResult, SourceText } from "./tree.ts";

export function parseFile(bytes: Uint8Array, options: ParseOptions): ParseResult {
  return parseSource(decodeSource(bytes), options);
}

export function parseText(text: string, options: ParseOptions): ParseResult {
  return parseSource({ text, encoding: "utf-8", hasBom: false }, options);
}

function parseSource({ text, encoding, hasBom }: SourceText, options: ParseOptions): ParseResult {
  const s = new Scanner(text, options.minor, options.bodies === "skim");
  try {
    s.next();
    const body = statements(s, Token.End);
    const futures = new Set<string>();
    for (const node of body) {
      if (node.kind === "from" && node.module === "__future__") for (const { name } of node.names) futures.add(name);
    }
    return { kind: "parsed", text, encoding, hasBom, body, futures };
  } catch (error) {
    if (error instanceof PastLimit) return { kind: "refused", reason: error.reason };
    if (!(error instanceof Fault)) throw error;
    const { type, message, offset } = error;
    return { kind: "syntax-error", type, message, line: lineAt(text, offset), offset, text, since: undefined };
  }
}
