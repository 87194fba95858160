import path from "node:path";
import { diskTree } from "../../files/disk.ts";
import type { EntryKind, FileTree } from "../../files/tree.ts";

type Listing = ReadonlyMap<string, EntryKind> | undefined;

const TELLING_FILE = /^[^.].*\.(?:pyw?|so|pyd|pth|egg-link|zip|toml|cfg|ini)$|^\.(?:gitignore|python-version)$/;
const IDLE_FOLDER = /^(?:\.(?!venv$|git$)|__pycache__$|node_modules$)/;

/**
 * The disk as it was last seen, and a way to learn what has changed. Editors cannot be relied on for that: many watch
 * no files, and none watches the environment into which pip installs.
 */
export class WatchedDisk {
  private readonly stamps = new Map<string, string>();
  private readonly kinds = new Map<string, EntryKind | undefined>();
  private readonly listings = new Map<string, { readonly stamp: string; readonly entries: Listing }>();
  tree = this.watch(diskTree());

  /**
   * The files that were edited, and both the entry and its folder where one has come or gone. After any, `tree` is new.
   * Only a manifest counts in a folder that `isAbove` every project, such as the home folder.
   */
  changes(isAbove: (folder: string) => boolean): string[] {
    const now = diskTree();
    const moved: string[] = [];
    const touched = new Set<string>();
    for (const [folder, before] of this.listings) {
      const stamp = stampOf(now, folder);
      if (stamp === before.stamp) continue;
      const entries = now.list(folder);
      this.listings.set(folder, { stamp, entries });
      touched.add(folder);
      for (const [name, kind] of [...(entries ?? []), ...(before.entries ?? [])]) {
        const isTelling = kind === "folder" ? !IDLE_FOLDER.test(name) : TELLING_FILE.test(name);
        if (!isTelling || entries?.get(name) === before.entries?.get(name)) continue;
        if (name === "pyproject.toml" || !isAbove(folder)) moved.push(path.join(folder, name));
      }
    }
    for (const [file, kind] of this.kinds) {
      const folder = path.dirname(file);
      if ((this.listings.has(folder) && !touched.has(folder)) || now.kind(file) === kind) continue;
      this.kinds.set(file, now.kind(file));
      moved.push(file);
    }
    const changed = moved.flatMap((file) => [file, path.dirname(file)]);
    for (const [file, before] of this.stamps) {
      const stamp = stampOf(now, file);
      this.stamps.set(file, stamp);
      if (stamp !== before && !file.endsWith(".pyc")) changed.push(file);
    }
    if (changed.length) this.tree = this.watch(now);
    return changed;
  }

  private watch(disk: FileTree): FileTree {
    return {
      ...disk,
      kind: (file) => {
        const kind = disk.kind(file);
        if (!this.kinds.has(file)) this.kinds.set(file, kind);
        return kind;
      },
      list: (folder) => {
        if (!this.listings.has(folder)) {
          this.listings.set(folder, { stamp: stampOf(disk, folder), entries: disk.list(folder) });
        }
        return disk.list(folder);
      },
      read: (file) => {
        if (!this.stamps.has(file)) this.stamps.set(file, stampOf(disk, file));
        return disk.read(file);
      },
    };
  }
}

function stampOf(disk: FileTree, file: string): string {
  const stamp = disk.stamp(file);
  return `${stamp?.size} ${stamp?.modifiedMs}`;
}
