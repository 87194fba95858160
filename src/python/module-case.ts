import type { EntryKind } from "../files/tree.ts";
import type { Interpreter } from "./interpreter.ts";

/**
 * The entry of a listing that importlib takes for `wanted`, such as `util.py`. Even on a disk that ignores case a
 * module's name must match exactly, unless `PYTHONCASEOK` is set. Windows alone ignores the case of the suffix.
 */
export function importableEntry(
  interpreter: Pick<Interpreter, "platform" | "ignoresModuleCase">,
  entries: ReadonlyMap<string, EntryKind>,
  wanted: string,
): string | undefined {
  if (entries.has(wanted)) return wanted;
  if (!interpreter.ignoresModuleCase && interpreter.platform !== "win32") return undefined;
  const fold = (name: string) =>
    interpreter.ignoresModuleCase ? name.toLowerCase() : name.replace(/\..*/s, (suffix) => suffix.toLowerCase());
  const folded = fold(wanted);
  for (const name of entries.keys()) if (name.length === wanted.length && fold(name) === folded) return name;
  return undefined;
}
