import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { scratch } from "../files/scratch.ts";

const namesIn = (folder) =>
  fs.existsSync(folder) ? fs.readdirSync(folder).map((name) => path.join(folder, name)) : [];

/** Each CPython from 3.9 on that pyenv or PATH has, as the interpreter itself reports it. */
export const PYTHONS = (() => {
  const pyenv = namesIn(path.join(process.env.PYENV_ROOT ?? path.join(os.homedir(), ".pyenv"), "versions"));
  const folders = process.env.PATH.split(path.delimiter).filter((folder) => !folder.endsWith("shims"));
  const onPath = folders.flatMap(namesIn).filter((file) => /python3(\.\d+)?$/.test(file));
  const programs = [...pyenv.map((folder) => `${folder}/bin/python`), ...onPath].filter(fs.existsSync);
  const found = [...new Set(programs.map((program) => fs.realpathSync(program)))].flatMap((executable) => {
    const code = "import sys; print(sys.implementation.name, *sys.version_info[1:3])";
    const [name, minor, micro] = (spawnSync(executable, ["-ISc", code], { encoding: "utf8" }).stdout ?? "").split(" ");
    const version = { minor: Number(minor), micro: Number(micro) };
    return name === "cpython" && version.minor >= 9
      ? [{ executable, ...version, name: `3.${minor}.${version.micro}` }]
      : [];
  });
  assert.ok(found.length > 0, "these tests need a CPython");
  return found;
})();

/** A real virtual environment in a fresh folder. */
export function makeEnvironment(python, ...flags) {
  const prefix = path.join(scratch(), "env");
  execFileSync(python.executable, ["-IS", "-m", "venv", "--without-pip", ...flags, prefix]);
  return { prefix, executable: `${prefix}/bin/python`, site: `${prefix}/lib/python3.${python.minor}/site-packages` };
}
