import { contentOf, sliceContent, sortedEntries, unreadable } from "./content.ts";
import { rulesOf } from "./links.ts";
import type { EntryKind, FileTree } from "./tree.ts";

/**
 * `base` with files written or, for null, removed. The edits are copied, and hold under every path that links give
 * the same file.
 */
export function overlayTree(base: FileTree, edits: ReadonlyMap<string, string | Uint8Array | null>): FileTree {
  const [first] = edits.keys();
  if (first === undefined) return base;
  const paths = rulesOf(first);
  const written = new Map<string, string | Uint8Array>();
  const removed = new Set<string>();
  const added = new Map<string, Map<string, EntryKind>>();
  // Removing a link leaves its target, so the last part is not resolved.
  const entryOf = (file: string) => paths.join(base.realPath(paths.dirname(file)), paths.basename(file));

  for (const [file, data] of edits) {
    if (data === null) {
      removed.add(entryOf(file));
      continue;
    }
    let entry = base.realPath(file);
    written.set(entry, data);
    for (let kind: EntryKind = "file"; paths.dirname(entry) !== entry; kind = "folder") {
      const folder = paths.dirname(entry);
      added.set(folder, (added.get(folder) ?? new Map()).set(paths.basename(entry), kind));
      entry = folder;
    }
  }

  function isRemoved(file: string): boolean {
    if (removed.size === 0) return false;
    if (removed.has(entryOf(file))) return true;
    for (let entry = base.realPath(file); paths.dirname(entry) !== entry; entry = paths.dirname(entry)) {
      if (removed.has(entry)) return true;
    }
    return false;
  }

  const dataOf = (file: string) => written.get(base.realPath(file));

  function kind(file: string): EntryKind | undefined {
    const found = isRemoved(file) ? undefined : base.kind(file);
    return found ?? (dataOf(file) !== undefined ? "file" : added.has(base.realPath(file)) ? "folder" : undefined);
  }

  function read(file: string) {
    const data = dataOf(file);
    return data !== undefined ? contentOf(data) : isRemoved(file) ? unreadable() : base.read(file);
  }

  const isEdited = (file: string) => dataOf(file) !== undefined || isRemoved(file);

  return {
    kind,
    list(folder) {
      const real = base.realPath(folder);
      const below = isRemoved(folder) ? undefined : base.list(folder);
      const own = added.get(real);
      const isSame = ([name, kind]: [string, EntryKind]) => below?.get(name) === kind;
      if ((!below || removed.size === 0) && (!own || [...own].every(isSame))) return below;
      const kept = [...(below ?? [])].filter(([name]) => !removed.has(paths.join(real, name)));
      return sortedEntries(new Map([...kept, ...(own ?? [])]));
    },
    read,
    realPath: (file) => base.realPath(file),
    stamp: (file) => (isEdited(file) ? undefined : base.stamp(file)),
    linkTarget: (file) => base.linkTarget?.(file),
    readRange: (file, start, length) =>
      base.readRange && !isEdited(file) ? base.readRange(file, start, length) : sliceContent(read(file), start, length),
    isExecutable: (file) => kind(file) === "file" && (base.isExecutable?.(file) ?? true),
  };
}
