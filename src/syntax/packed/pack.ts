import type { Origin } from "../body.ts";
import { isMarkedForPaths } from "../path-imports.ts";
import type { SourceFile, Span } from "../tree.ts";
import { type PackedTrees, SORT_BITS, Sort, shapesOf } from "./shapes.ts";

interface Layout {
  readonly shape: number;
  /** In the order in which the shape takes them. */
  readonly fields: readonly string[];
}

/** Writes trees down, with the function bodies that have been parsed so far. */
export class Packer {
  private readonly words: number[] = [];
  private readonly constants = new Map<unknown, number>([[undefined, 0]]);
  private readonly layouts = layoutsBySignature();

  /** Where the file starts among the words. Undefined for one that must be parsed each time. */
  add({ text, futures, body }: SourceFile): number | undefined {
    // Such a file's bodies are read by a grammar of their own.
    if (isMarkedForPaths(text) || text.includes("barry_as_FLUFL")) return undefined;
    const offset = this.words.length;
    try {
      this.write([...futures]);
      this.write(body);
      return offset;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.words.length = offset;
      return undefined;
    }
  }

  finish(): PackedTrees {
    return { words: Int32Array.from(this.words), constants: [...this.constants.keys()] };
  }

  private write(value: unknown): void {
    const { words, constants } = this;
    if (typeof value !== "object" || value === null) {
      if (!constants.has(value)) constants.set(value, constants.size);
      words.push(((constants.get(value) ?? 0) << SORT_BITS) | Sort.Constant);
    } else if (Array.isArray(value)) {
      words.push((value.length << SORT_BITS) | Sort.List);
      for (const item of value) this.write(item);
    } else {
      const layout = this.layouts.get(signatureOf(value));
      if (!layout) throw new RangeError(`no shape has the fields ${signatureOf(value)}`);
      const node = value as Partial<Span> & Record<string, unknown>;
      words.push((layout.shape << SORT_BITS) | Sort.Shape, node.line ?? 0, node.start ?? 0, node.end ?? 0);
      for (const field of layout.fields) this.write(node[field]);
    }
  }
}

function signatureOf(node: { kind?: string }): string {
  return `${node.kind} ${Object.keys(node)}`;
}

/** Makes each shape from tokens, and sees where they end up. */
function layoutsBySignature(): Map<string, Layout> {
  let tokens: object[] = [];
  const take = () => tokens[tokens.push({}) - 1] as never;
  return new Map(
    shapesOf(take, () => ({}) as Origin).map((make, shape) => {
      tokens = [];
      const node = make(0, 0, 0);
      const names = new Map(Object.entries(node).map(([name, token]) => [token, name]));
      return [signatureOf(node), { shape, fields: tokens.map((token) => names.get(token) as string) }];
    }),
  );
}
