/** Whether the dynamic loader will find the libraries that a Linux wheel brings along for its extension modules. */
import path from "node:path";
import { readPart } from "../files/content.ts";
import type { FileTree } from "../files/tree.ts";

const ELF_64_LITTLE_ENDIAN = "\x7fELF\x02\x01";
const SEGMENT = { size: 56, load: 1, dynamic: 2 };
const TAG = { size: 16, needed: 1, strings: 5, rpath: 15, runpath: 29 };
const LARGEST_TABLE = 65_536;
const LONGEST_NAME = 1024;
/** A bundled library has a hash in its name, so the system cannot have it. */
const BUNDLED = /-[0-9a-f]{8}\b.*\.so/;

/** The first bundled library that the extension needs and that is not where the extension will look for it. */
export function missingLibrary(files: FileTree, extension: string): string | undefined {
  const { needed, folders } = dynamicSection(files, extension);
  const places = folders.map((folder) => folder.replace(/\$\{?ORIGIN\}?/, () => path.posix.dirname(extension)));
  if (places.length === 0) return undefined;
  return needed.find(
    (name) => BUNDLED.test(name) && !places.some((place) => files.kind(path.posix.resolve("/", place, name))),
  );
}

function dynamicSection(files: FileTree, file: string): { needed: string[]; folders: string[] } {
  const read = (start: number, length: number): Buffer =>
    Buffer.from(
      (Number.isSafeInteger(start) && start >= 0 && readPart(files, file, start, Math.min(length, LARGEST_TABLE))) ||
        [],
    );
  const records = (table: Buffer, size: number): Buffer[] =>
    Array.from({ length: Math.floor(table.length / size) }, (_, index) => table.subarray(index * size));
  const word = (record: Buffer, at: number): number => Number(record.readBigUInt64LE(at));

  const header = read(0, 64);
  const isElf = header.length === 64 && header.toString("latin1", 0, 6) === ELF_64_LITTLE_ENDIAN;
  const segments = isElf ? records(read(word(header, 32), header.readUInt16LE(56) * SEGMENT.size), SEGMENT.size) : [];
  const dynamic = segments.find((segment) => segment.readUInt32LE(0) === SEGMENT.dynamic);
  const tags = dynamic ? records(read(word(dynamic, 8), word(dynamic, 32)), TAG.size) : [];
  const valuesOf = (...kinds: number[]): number[] =>
    tags.filter((tag) => kinds.includes(word(tag, 0))).map((tag) => word(tag, 8));

  // The table of strings is given by its address in memory.
  const [address = -1] = valuesOf(TAG.strings);
  const holder = segments.findLast(
    (segment) => segment.readUInt32LE(0) === SEGMENT.load && word(segment, 16) <= address,
  );
  if (!holder) return { needed: [], folders: [] };
  const text = (offset: number): string =>
    read(word(holder, 8) + address - word(holder, 16) + offset, LONGEST_NAME)
      .toString("utf8")
      .split("\0", 1)[0] ?? "";
  return {
    needed: valuesOf(TAG.needed).map(text),
    folders: valuesOf(TAG.rpath, TAG.runpath).flatMap((offset) => text(offset).split(":")),
  };
}
