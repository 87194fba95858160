import type { Origin } from "../body.ts";
import { NOTHING } from "../expect.ts";
import type { SourceFile, SourceText } from "../tree.ts";
import { type PackedTrees, SORT_BITS, Sort, shapesOf } from "./shapes.ts";

export type Unpack = (offset: number, source: SourceText, minor: number) => SourceFile;

/** The words must be whole, and the text the one that was packed at that offset. */
export function unpackerOf({ words, constants }: PackedTrees): Unpack {
  let at = 0;
  let origin: Origin;
  const shapes = shapesOf(take, () => origin);

  function take(): never {
    const word = words[at++] as number;
    const number = word >> SORT_BITS;
    const sort = word - (number << SORT_BITS);
    if (sort === Sort.Constant) return (number === 0 ? undefined : constants[number]) as never;
    if (sort === Sort.Shape) {
      at += 3;
      return shapes[number]?.(words[at - 3] as number, words[at - 2] as number, words[at - 1] as number) as never;
    }
    if (number === 0) return NOTHING as never;
    const items = new Array<unknown>(number);
    for (let index = 0; index < number; index++) items[index] = take();
    return items as never;
  }

  return (offset, { text, encoding, hasBom }, minor) => {
    at = offset;
    origin = { text, minor, hasDiamond: false, pathImports: undefined };
    const futures = new Set<string>(take());
    return { kind: "parsed", text, encoding, hasBom, body: take(), futures, pathImportAt: undefined };
  };
}
