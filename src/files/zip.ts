import { loadBuiltin } from "./builtin.ts";
import { MAX_FILE_BYTES, readPart, tooLarge } from "./content.ts";
import { rulesOf } from "./links.ts";
import { memoryTree } from "./memory.ts";
import type { FileContent, FileTree } from "./tree.ts";
import { readZipDirectory, type ZipMember } from "./zip-directory.ts";

/** What the members that are read from one archive may unpack to, together. */
const MAX_UNPACKED_BYTES = 8 * MAX_FILE_BYTES;
const MAX_DEPTH = 100;
const HEADER_SIZE = 30;
const STORED = 0;
const DAMAGED: FileContent = { kind: "unreadable", why: "other", reason: "its data in the archive is damaged" };

/** The members of a zip, under the archive's own path: `/x/a.zip/pkg/m.py`. Undefined if the file is no zip. */
export function openZip(files: FileTree, archive: string): FileTree | undefined {
  const directory = files.kind(archive) === "file" ? readZipDirectory(files, archive) : undefined;
  if (!directory) return undefined;
  const paths = rulesOf(archive);
  const members = new Map<string, ZipMember>();
  const names: Record<string, string> = { [archive + paths.sep]: "" };
  for (const member of directory) {
    const parts = member.name.replace(/\/$/, "").split(paths.sep === "/" ? "/" : /[\\/]/);
    // No import can name such a member.
    if (parts.length > MAX_DEPTH || parts.some((part) => part === "" || part === "." || part === "..")) continue;
    const file = paths.join(archive, member.name);
    names[file] = "";
    members.set(file, member);
  }
  const layout = memoryTree(names);
  const counted = new Set<ZipMember>();
  let unpackedBytes = 0;

  function read(file: string): FileContent {
    const member = layout.kind(file) === "file" ? members.get(layout.realPath(file)) : undefined;
    if (!member) return layout.read(file);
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

  return { ...layout, read };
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
