/** Loads a command's bundle with V8's compiled code from the last run, which saves most of the start-up. */
import { closeSync, fstatSync, mkdirSync, openSync, readFileSync, readSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Script } from "node:vm";
import { cacheFolder } from "../files/cache.ts";
import type { CommandModule } from "./usage.ts";
import { tuneV8, withChecksums } from "./v8-flags.ts";

/** A smaller bundle compiles faster than its code is read. */
const SMALLEST_CACHED = 100_000;
/** V8 wants its code to start on a multiple of this. */
const HEADER_SIZE = 8;

/** `hash` is of the bundle's text, of which V8 itself compares only the length. */
export function loadBundle(file: string, hash: number): CommandModule {
  const text = readWrapped(file);
  const isLarge = text.length >= SMALLEST_CACHED;
  if (isLarge) tuneV8(path.basename(file) === "explain.cjs");
  const folder = isLarge ? cacheFolder(process.env) : undefined;
  const cache =
    folder && path.resolve(folder, "code", `${path.basename(file, ".cjs")}-${process.version}-${process.arch}`);
  const cachedData = cache ? readCode(cache, hash) : undefined;
  const compile = () => new Script(text, { filename: file, cachedData });
  const script = cachedData ? withChecksums(compile) : compile();
  const module = { exports: {} as CommandModule };
  script.runInThisContext()(module, require, file, path.dirname(file));
  if (!cache || (cachedData && !script.cachedDataRejected)) return module.exports;
  return {
    usage: module.exports.usage,
    async main(...args) {
      const status = await module.exports.main(...args);
      // V8 compiles a function when it is first called, so the code is taken after a real run.
      const code = withChecksums(() => script.createCachedData());
      writeCode(cache, hash, code);
      return status;
    },
  };
}

/** The build writes only ASCII, which needs no decoding. Wrapping the bytes saves V8 a copy of the text. */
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

function readCode(file: string, hash: number): Buffer | undefined {
  try {
    const stored = readFileSync(file);
    return stored.length > HEADER_SIZE && stored.readUInt32LE(0) === hash ? stored.subarray(HEADER_SIZE) : undefined;
  } catch {
    return undefined;
  }
}

function writeCode(file: string, hash: number, code: Buffer): void {
  const stored = Buffer.concat([Buffer.alloc(HEADER_SIZE), code]);
  stored.writeUInt32LE(hash, 0);
  try {
    mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
    writeFileSync(file, stored);
  } catch {
    // A cache that cannot be written only costs time, and one that is half written fails its checksum.
  }
}
