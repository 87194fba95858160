import fs from "node:fs";
import path from "node:path";
import { readText } from "./content.ts";
import { diskTree } from "./disk.ts";

type Variables = Readonly<Record<string, string | undefined>>;

/** Texts kept between runs. No method throws: whatever goes wrong is a miss. */
export interface Cache {
  /** The text stored under `key`, if it is whole and was stored with the same `stamp`. */
  get(key: string, stamp: string): string | undefined;
  /** Replaces what `key` had, so stale entries do not pile up. */
  set(key: string, stamp: string, text: string): void;
}

const FORMAT = 1;

/** Undefined where there is no home, or `PORTENT_CACHE_DIR` is set and empty. */
export function cacheFolder(env: Variables, platform: string = process.platform): string | undefined {
  const paths = platform === "win32" ? path.win32 : path.posix;
  if (env.PORTENT_CACHE_DIR !== undefined) return env.PORTENT_CACHE_DIR || undefined;
  const under = (folder: string | undefined, ...parts: string[]) =>
    folder && paths.isAbsolute(folder) ? paths.join(folder, ...parts) : undefined;
  if (platform === "win32") return under(env.LOCALAPPDATA, "portent", "Cache");
  const usual = platform === "darwin" ? ["Library", "Caches"] : [".cache"];
  return under(env.XDG_CACHE_HOME, "portent") ?? under(env.HOME, ...usual, "portent");
}

/** Where an entry is kept. Two keys may share a file, so its reader must check what it finds. */
export function cacheFile(root: string, section: string, key: string): string {
  return path.resolve(root, section, checksum(key));
}

/** One section of the user's cache. */
export function userCache(section: string, env: Variables = process.env): Cache {
  const root = cacheFolder(env);
  if (root === undefined) return { get: () => undefined, set: () => undefined };
  const fileOf = (key: string) => cacheFile(root, section, key);
  const headerOf = (key: string, stamp: string, text: string) => JSON.stringify([FORMAT, key, stamp, checksum(text)]);
  return {
    get(key, stamp) {
      const stored = readText(diskTree(), fileOf(key)) ?? "";
      const headerEnd = stored.indexOf("\n");
      const text = stored.slice(headerEnd + 1);
      return stored.slice(0, headerEnd) === headerOf(key, stamp, text) ? text : undefined;
    },
    set: (key, stamp, text) => writeAtomically(fileOf(key), `${headerOf(key, stamp, text)}\n${text}`),
  };
}

/** A write that fails leaves nothing behind, and is no error. */
export function writeAtomically(file: string, content: string | Uint8Array): void {
  const draft = `${file}.${process.pid}.${Math.random().toString(36).slice(2)}`;
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
    fs.writeFileSync(draft, content, { flag: "wx" });
    fs.renameSync(draft, file);
  } catch {
    try {
      fs.unlinkSync(draft);
    } catch {
      // The draft was never made.
    }
  }
}

/** FNV-1a. It need only notice damage, and loading `node:crypto` costs more than a cached answer saves. */
function checksum(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}
