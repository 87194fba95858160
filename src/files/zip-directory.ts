import { readEnd, readPart } from "./content.ts";
import type { FileTree } from "./tree.ts";

export interface ZipMember {
  /** With `/`, which also ends a folder's name. */
  readonly name: string;
  readonly method: number;
  readonly packedSize: number;
  readonly size: number;
  /** Of its local header, from the start of the file. */
  readonly offset: number;
}

const END_SIGNATURE = "PK\x05\x06";
const END_SIZE = 22;
const END64_SIGNATURE = 0x06064b50;
/** The Zip64 end record and its locator, which stand right before the plain one. */
const END64_SIZE = 76;
const MEMBER_SIGNATURE = 0x02014b50;
const MEMBER_SIZE = 46;
const LONGEST_COMMENT = 0xffff;

/**
 * The central directory, or undefined for a file that is no zip. The zip libraries with a synchronous reader need the
 * whole archive in memory, or fail on the shebang line that a zipapp has in front.
 */
export function readZipDirectory(files: FileTree, archive: string): ZipMember[] | undefined {
  const tail = readEnd(files, archive, END64_SIZE + END_SIZE + LONGEST_COMMENT);
  if (!tail || tail.bytes.length < END_SIZE) return undefined;
  const { bytes } = tail;
  let end = bytes.lastIndexOf(END_SIGNATURE, bytes.length - END_SIZE, "latin1");
  if (end < 0) return undefined;
  let size = bytes.readUInt32LE(end + 12);
  let statedStart = bytes.readUInt32LE(end + 16);
  if (end >= END64_SIZE && bytes.readUInt32LE(end - END64_SIZE) === END64_SIGNATURE) {
    end -= END64_SIZE;
    size = Number(bytes.readBigUInt64LE(end + 40));
    statedStart = Number(bytes.readBigUInt64LE(end + 48));
  }
  const start = tail.start + end - size;
  const directory = start < statedStart ? undefined : readPart(files, archive, start, size);
  return directory && readMembers(directory, start - statedStart);
}

function readMembers(directory: Buffer, prefixSize: number): ZipMember[] | undefined {
  const members: ZipMember[] = [];
  for (let at = 0; at < directory.length; ) {
    if (at + MEMBER_SIZE > directory.length || directory.readUInt32LE(at) !== MEMBER_SIGNATURE) return undefined;
    const nameEnd = at + MEMBER_SIZE + directory.readUInt16LE(at + 28);
    members.push({
      name: directory.toString("utf8", at + MEMBER_SIZE, nameEnd),
      method: directory.readUInt16LE(at + 10),
      packedSize: directory.readUInt32LE(at + 20),
      size: directory.readUInt32LE(at + 24),
      offset: directory.readUInt32LE(at + 42) + prefixSize,
    });
    at = nameEnd + directory.readUInt16LE(at + 30) + directory.readUInt16LE(at + 32);
  }
  return members;
}
