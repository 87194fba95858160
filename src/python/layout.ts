import path from "node:path";
import { type Interpreter, pathsOf } from "./interpreter.ts";

/** What is known of an installation by itself, whichever environment uses it. */
export type Installation = Pick<
  Interpreter,
  | "version"
  | "platform"
  | "machine"
  | "basePrefix"
  | "stdlibFolder"
  | "stdlibPath"
  | "builtinModules"
  | "frozenModules"
  | "extensionSuffixes"
>;

/** `sys.platform` on this machine. */
export function hostPlatform(): string {
  return process.platform === "sunos" ? "sunos5" : process.platform;
}

export function hostMachine(platform: string): string {
  if (process.arch === "arm64") return platform === "win32" ? "ARM64" : platform === "darwin" ? "arm64" : "aarch64";
  if (process.arch === "x64") return platform === "win32" ? "AMD64" : "x86_64";
  return process.arch;
}

/** `library` is the standard library's place under a POSIX prefix, as `lib/python3.12`. */
export function stdlibLayout(
  platform: string,
  prefix: string,
  minor: number,
  library: string,
): Pick<Interpreter, "stdlibFolder" | "stdlibPath"> {
  const { join } = pathsOf({ platform });
  if (platform === "win32") {
    const [lib, dlls] = [join(prefix, "Lib"), join(prefix, "DLLs")];
    return { stdlibFolder: lib, stdlibPath: [join(prefix, `python3${minor}.zip`), dlls, lib, prefix] };
  }
  const folder = join(prefix, library);
  const zip = join(path.posix.dirname(folder), `${path.posix.basename(folder).replace(".", "")}.zip`);
  return { stdlibFolder: folder, stdlibPath: [zip, folder, join(folder, "lib-dynload")] };
}

/** `abi` is as `312`, or `313t` for a free-threaded build. */
export function extensionSuffixes(platform: string, machine: string, abi: string, isDebian = false): string[] {
  if (platform === "win32") return [`.cp${abi}-win_${machine.toLowerCase()}.pyd`, ".pyd"];
  const system = platform === "linux" ? `${machine}-linux-gnu` : platform;
  const minor = Number.parseInt(abi.slice(1), 10);
  const stable =
    minor >= 15
      ? [`abi3-${system}`, "abi3", `abi3t-${system}`, "abi3t"]
      : ["abi3", ...(isDebian && minor >= 13 ? [`abi3-${system}`] : [])];
  return [...[`cpython-${abi}-${system}`, ...stable].map((tag) => `.${tag}.so`), ".so"];
}
