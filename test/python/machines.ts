/** Installations as they lie on disk, for trees in memory. */

export function posixPython(prefix, minor, micro, tag = "x86_64-linux-gnu") {
  const library = `${prefix}/lib/python3.${minor}`;
  return {
    [`${prefix}/bin/python3.${minor}`]: "",
    [`${prefix}/bin/python3`]: "",
    [`${prefix}/bin/python`]: "",
    [`${prefix}/include/python3.${minor}/patchlevel.h`]: `#define PY_MICRO_VERSION ${micro}`,
    [`${library}/os.py`]: "",
    [`${library}/lib-dynload/math.cpython-3${minor}-${tag}.so`]: "",
    [`${library}/site-packages/`]: "",
  };
}

export function posixEnvironment(prefix, base, minor, more = "") {
  return {
    [`${prefix}/pyvenv.cfg`]: `home = ${base}/bin\ninclude-system-site-packages = false\nversion = 3.${minor}.2\n${more}`,
    [`${prefix}/bin/python`]: "",
    [`${prefix}/lib/python3.${minor}/site-packages/`]: "",
  };
}

export function windowsPython(prefix, minor) {
  const names = ["python.exe", "python3.dll", `python3${minor}.dll`, "Lib\\os.py", "Lib\\site-packages\\"];
  return {
    ...Object.fromEntries(names.map((name) => [`${prefix}\\${name}`, ""])),
    [`${prefix}\\include\\patchlevel.h`]: "#define PY_MICRO_VERSION        7\r\n",
  };
}
