import { fstatSync, type Stats } from "node:fs";

const FIRST = 3;
// Node marks the descriptors up to this one close-on-exec as it starts. Higher ones reach a child unaided.
const LAST = 15;

/** For `stdio` from index 3 on: each descriptor that this process was given, as by `3<file`, keeps its number. */
export function inheritedDescriptors(): (number | "ignore")[] {
  if (process.platform === "win32") return [];
  const all = Array.from({ length: 32 }, (_, index) => statOf(FIRST + index));
  const kept = all
    .slice(0, LAST - FIRST + 1)
    .map((stats, index) => (isInherited(stats, all) ? FIRST + index : "ignore"));
  return kept.slice(0, kept.findLastIndex((entry) => entry !== "ignore") + 1);
}

/** Node's own are event queues, which are no kind of file, and pipes of which it holds both ends. */
function isInherited(stats: Stats | undefined, all: readonly (Stats | undefined)[]): boolean {
  if (stats === undefined) return false;
  if (stats.isFIFO()) return all.filter((other) => other?.ino === stats.ino && other.dev === stats.dev).length === 1;
  return stats.isFile() || stats.isSocket() || stats.isDirectory() || stats.isCharacterDevice();
}

function statOf(descriptor: number): Stats | undefined {
  try {
    return fstatSync(descriptor);
  } catch {
    return undefined;
  }
}
