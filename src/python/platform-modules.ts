const UNIX = ["linux", "darwin", "freebsd", "openbsd", "netbsd", "sunos5", "aix", "cygwin"];

/** Modules that import only on some platforms. A package's submodules go with it. */
const PLATFORMS: readonly (readonly [readonly string[], string])[] = [
  [
    ["win32"],
    "nt msvcrt winreg winsound _winapi _overlapped _msi msilib _wmi asyncio.windows_events asyncio.windows_utils " +
      "multiprocessing.popen_spawn_win32 encodings.mbcs encodings.oem distutils._msvccompiler distutils.msvc9compiler " +
      "distutils.command.bdist_msi _pyrepl.windows_console",
  ],
  [["darwin"], "_scproxy"],
  [["linux", "freebsd"], "ossaudiodev"],
  [UNIX.filter((platform) => platform !== "darwin"), "spwd"],
  [
    UNIX,
    "posix pwd grp fcntl termios tty pty resource syslog readline crypt _crypt nis curses _curses _curses_panel " +
      "_dbm _gdbm dbm.gnu dbm.ndbm _posixsubprocess _posixshmem asyncio.unix_events",
  ],
];

const BY_NAME = new Map(PLATFORMS.flatMap(([platforms, names]) => names.split(" ").map((name) => [name, platforms])));

export function platformsOf(name: string): "all" | readonly string[] {
  return BY_NAME.get(name) ?? BY_NAME.get(name.replace(/\..*/, "")) ?? "all";
}

/** Modules that an interpreter on Linux may have no trace of, with the first and last version that has them. */
export const UNLISTED_MODULES: ReadonlyMap<string, readonly [number, number]> = new Map([
  ...spanning("nt msvcrt winreg winsound _winapi _overlapped _scproxy _dbm _gdbm _tkinter _uuid", 9, Infinity),
  ...spanning("_msi msilib msilib.schema msilib.sequence msilib.text nis", 9, 12),
  ...spanning("_wmi", 12, Infinity),
  // Debian ships these apart, or not at all.
  ...spanning("test test.support ctypes.macholib ctypes.macholib.dyld", 9, Infinity),
  ...spanning("ctypes.macholib.dylib ctypes.macholib.framework", 9, Infinity),
]);

function spanning(names: string, first: number, last: number): [string, [number, number]][] {
  return names.split(" ").map((name) => [name, [first, last]]);
}
