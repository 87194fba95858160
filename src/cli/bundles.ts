/** Loads a command's bundle with V8's compiled code from the last run, which saves most of the start-up. */
import { closeSync, fstatSync, mkdirSync, openSync, readFileSync, readSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Script } from "node:vm";
import { cacheFolder } from "../files/cache.ts";
import type { CommandModule } from "./usage.ts";

/** A smaller bundle compiles faster than its code is read. */
const SMALLEST_CACHED = 100_000;
const HEADER_WORDS = 2;

/** `hash` is of the bundle's text. V8 itself compares only the length, and does not notice damage. */
export function loadBundle(file: string, hash: number): CommandModule {
  const text = readWrapped(file);
  const isLarge = text.length >= SMALLEST_CACHED;
  if (isLarge) holdBackOptimiser();
  const folder = isLarge ? cacheFolder(process.env) : undefined;
  const cache =
    folder && path.resolve(folder, "code", `${path.basename(file, ".cjs")}-${process.version}-${process.arch}`);
  const cachedData = cache ? readCode(cache, hash) : undefined;
  const script = new Script(text, { filename: file, cachedData });
  const module = { exports: {} as CommandModule };
  script.runInThisContext()(module, require, file, path.dirname(file));
  if (!cache || (cachedData && !script.cachedDataRejected)) return module.exports;
  return {
    usage: module.exports.usage,
    async main(...args) {
      const code = await module.exports.main(...args);
      // V8 compiles a function when it is first called, so the code is taken after a real run.
      writeCode(cache, hash, script.createCachedData());
      return code;
    },
  };
}

/** The build writes only ASCII, which Node hands to V8 without decoding it or copying it into the heap. */
function readWrapped(file: string): string {
  const [head, tail] = ["(function(module,require,__filename,__dirname){", "\n})"];
  const descriptor = openSync(file, "r");
  try {
    const { size } = fstatSync(descriptor);
    const bytes = Buffer.allocUnsafe(head.length + size + tail.length);
    let end = bytes.write(head);
    for (let count = 1; count > 0; end += count)
      count = readSync(descriptor, bytes, end, head.length + size - end, null);
    return bytes.toString("latin1", 0, end + bytes.write(tail, end));
  } finally {
    closeSync(descriptor);
  }
}

/**
 * A run is mostly over before optimised code pays for itself: left alone, V8's optimiser takes half of the CPU time.
 * V8 complains of a flag that it does not know, and rejects cached code that was made under other flags.
 */
function holdBackOptimiser(): void {
  const { setFlagsFromString }: typeof import("node:v8") = require("node:v8");
  setFlagsFromString("--no-turbo-inlining");
  if (process.versions.v8.startsWith("11.3.")) setFlagsFromString("--interrupt-budget=1500000");
}

function readCode(file: string, hash: number): Buffer | undefined {
  try {
    const stored = readFileSync(file);
    const code = stored.subarray(HEADER_WORDS * 4);
    return stored.readUInt32LE(0) === hash && stored.readInt32LE(4) === checksum(code) ? code : undefined;
  } catch {
    return undefined;
  }
}

function writeCode(file: string, hash: number, code: Buffer): void {
  const stored = Buffer.concat([Buffer.alloc(HEADER_WORDS * 4), code]);
  stored.writeUInt32LE(hash, 0);
  stored.writeInt32LE(checksum(stored.subarray(HEADER_WORDS * 4)), 4);
  try {
    mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
    writeFileSync(file, stored);
  } catch {
    // A cache that cannot be written only costs time, and one that is half written fails its checksum.
  }
}

/** V8 pads its code to whole words. The loop runs before it is optimised, so it calls nothing. */
function checksum(bytes: Buffer): number {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  let sum = bytes.length;
  for (let index = words.length - 1; index >= 0; index--) sum = ((sum << 5) | (sum >>> 27)) ^ (words[index] as number);
  return sum;
}
