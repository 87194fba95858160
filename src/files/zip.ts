import { loadBuiltin } from "./builtin.ts";
import { MAX_FILE_BYTES, readPart, sortedEntries, tooLarge, unreadable } from "./content.ts";
import { isInside, rulesOf } from "./links.ts";
import type { EntryKind, FileContent, FileTree } from "./tree.ts";
import { readZipDirectory, type ZipMember } from "./zip-directory.ts";

/** What the members that are read from one archive may unpack to, together. */
const MAX_UNPACKED_BYTES = 8 * MAX_FILE_BYTES;
const HEADER_SIZE = 30;
const STORED = 0;
const DAMAGED: FileContent = { kind: "unreadable", why: "other", reason: "its data in the archive is damaged" };

/** The members of a zip, under the archive's own path: `/x/a.zip/pkg/m.py`. Undefined if the file is no zip. */
export function openZip(files: FileTree, archive: string): FileTree | undefined {
  const directory = files.kind(archive) === "file" ? readZipDirectory(files, archive) : undefined;
  if (!directory) return undefined;
  const paths = rulesOf(archive);
  const members = new Map(directory.map((member) => [member.name.replaceAll(paths.sep, "/"), member]));
  // Folders are found by searching the names. Made in advance, they could take far more memory than the archive.
  const names = [...members.keys()].sort();
  const counted = new Set<ZipMember>();
  let unpackedBytes = 0;

  const nameOf = (file: string) => paths.relative(archive, file).replaceAll(paths.sep, "/");

  function kind(file: string): EntryKind | undefined {
    if (!isInside(archive, file)) return undefined;
    const name = nameOf(file);
    if (name === "" || names[firstFrom(names, `${name}/`)]?.startsWith(`${name}/`)) return "folder";
    return members.has(name) ? "file" : undefined;
  }

  function list(folder: string): ReadonlyMap<string, EntryKind> | undefined {
    if (kind(folder) !== "folder") return undefined;
    const prefix = nameOf(folder) && `${nameOf(folder)}/`;
    const entries = new Map<string, EntryKind>();
    for (let index = firstFrom(names, prefix); names[index]?.startsWith(prefix); index++) {
      const [entry = "", below] = names[index]?.slice(prefix.length).split("/", 2) ?? [];
      if (entry !== "" && entry !== "." && entry !== "..") entries.set(entry, below === undefined ? "file" : "folder");
    }
    return sortedEntries(entries);
  }

  function read(file: string): FileContent {
    const found = kind(file);
    const member = found === "file" ? members.get(nameOf(file)) : undefined;
    if (!member) return unreadable(found === "folder" ? found : undefined);
    if (member.size > MAX_FILE_BYTES) return tooLarge(MAX_FILE_BYTES);
    if (!counted.has(member)) {
      if (unpackedBytes + member.size > MAX_UNPACKED_BYTES) {
        const reason = `its archive unpacks to more than the limit of ${MAX_UNPACKED_BYTES / 2 ** 20} MB`;
        return { kind: "unreadable", why: "too-large", reason };
      }
      unpackedBytes += member.size;
      counted.add(member);
    }
    return unpack(files, archive, member);
  }

  return { kind, list, read, realPath: (file) => paths.normalize(file), stamp: () => undefined };
}

/** The index of the first of the sorted names that does not come before `name`. */
function firstFrom(names: readonly string[], name: string): number {
  let [low, high] = [0, names.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((names[middle] ?? "") < name) low = middle + 1;
    else high = middle;
  }
  return low;
}

function unpack(files: FileTree, archive: string, member: ZipMember): FileContent {
  const header = readPart(files, archive, member.offset, HEADER_SIZE);
  if (header?.length !== HEADER_SIZE || header.toString("latin1", 0, 4) !== "PK\x03\x04") return DAMAGED;
  const start = member.offset + HEADER_SIZE + header.readUInt16LE(26) + header.readUInt16LE(28);
  const packed = readPart(files, archive, start, member.packedSize);
  if (!packed) return DAMAGED;
  const { inflateRawSync } = loadBuiltin("node:zlib");
  try {
    // The stated size may be a lie, so the inflater is stopped there.
    const bytes = member.method === STORED ? packed : inflateRawSync(packed, { maxOutputLength: member.size + 1 });
    return bytes.length === member.size ? { kind: "bytes", bytes } : DAMAGED;
  } catch {
    return DAMAGED;
  }
}
