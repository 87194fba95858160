import { UserError } from "../files/user-error.ts";

export const OLDEST_MINOR = 9;
export const NEWEST_MINOR = 15;
/** Assumed when there is no Python and none was asked for. */
export const DEFAULT_MINOR = 14;

/** Reads `3.12` or `3.12.4`. */
export function parseMinor(text: string): number {
  const minor = Number(/^3\.(\d+)(?:\.\d+)?$/.exec(text)?.[1]);
  if (minor >= OLDEST_MINOR && minor <= NEWEST_MINOR) return minor;
  throw new UserError(
    `unknown Python version ${JSON.stringify(text)}: choose from 3.${OLDEST_MINOR} to 3.${NEWEST_MINOR}`,
  );
}

/** Names, then the first and last version that has them. */
type Spans = readonly (readonly [names: string, first?: number, last?: number])[];

function namesIn(spans: Spans, minor: number): string[] {
  return spans.flatMap(([names, first = 0, last = Infinity]) =>
    first <= minor && minor <= last ? names.split(" ") : [],
  );
}

const BUILTIN: Spans = [
  ["_abc _ast _codecs _collections _functools _imp _io _locale _operator _signal _sre _stat _string _symtable"],
  ["_thread _tracemalloc _warnings _weakref atexit builtins errno faulthandler gc itertools marshal sys time"],
  ["_peg_parser", 9, 9],
  ["xxsubtype", 9, 11],
  ["_tokenize", 11],
  ["_typing", 12],
  ["_suggestions _sysconfig", 13],
  ["_contextvars _datetime _opcode _types", 14],
];

const BUILTIN_ON_WINDOWS: Spans = [
  ["nt msvcrt winreg _winapi _bisect _blake2 _codecs_cn _codecs_hk _codecs_iso2022 _codecs_jp _codecs_kr _codecs_tw"],
  ["_contextvars _csv _datetime _heapq _json _lsprof _md5 _multibytecodec _opcode _pickle _random _sha1 _sha3"],
  ["_statistics _struct array binascii cmath math mmap xxsubtype zlib"],
  ["parser", 9, 9],
  ["_sha256 _sha512", 9, 11],
  ["audioop _xxsubinterpreters", 9, 12],
  ["_typing", 11],
  ["_sha2", 12],
  ["_interpchannels _interpqueues _interpreters", 13],
];

/** `sys.builtin_module_names` in a default build. Distributions build in more. */
export function defaultBuiltinModules(minor: number, platform: string): string[] {
  const own = platform === "win32" ? namesIn(BUILTIN_ON_WINDOWS, minor) : ["posix", "pwd"];
  return [...new Set([...namesIn(BUILTIN, minor), ...own])].sort();
}

/** These stay frozen under `-X frozen_modules=off`. */
export const ALWAYS_FROZEN = ["_frozen_importlib", "_frozen_importlib_external", "zipimport"];

const FROZEN: Spans = [
  ["__hello__ __phello__ __phello__.spam"],
  ["abc codecs io os site stat _collections_abc _sitebuiltins genericpath ntpath posixpath runpy", 11],
  ["importlib.util importlib.machinery", 11],
  ["os.path", 11, 13],
  ["linecache", 15],
];

export function defaultFrozenModules(minor: number): string[] {
  return [...ALWAYS_FROZEN, ...namesIn(FROZEN, minor)];
}

const BEFORE_SITE: Spans = [
  ["sys builtins _frozen_importlib _imp _thread _warnings _weakref _io marshal posix _frozen_importlib_external"],
  ["time zipimport _codecs codecs encodings.aliases encodings encodings.utf_8 _signal"],
  ["encodings.latin_1", 9, 9],
  ["_abc abc io", 9, 13],
];

const FROM_SITE: Spans = [
  ["_abc abc", 14],
  ["_stat stat _collections_abc"],
  ["errno", 14],
  ["genericpath posixpath os.path os _sitebuiltins site"],
];

/** `sys.modules` when a script starts, without `__main__` and without what `site` loads only to read a file. */
export function startModules(minor: number, platform: string, withSite: boolean): string[] {
  const names = namesIn(withSite ? [...BEFORE_SITE, ...FROM_SITE] : BEFORE_SITE, minor);
  if (platform !== "win32") return names;
  return names.flatMap((name) => (name === "posix" ? ["nt", "winreg"] : name === "posixpath" ? "ntpath" : name));
}
