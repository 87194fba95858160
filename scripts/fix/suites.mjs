// A package's own tests, taken from its source distribution and run against a copy of the package.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { output } from "../../bench/measure.mjs";

/** Gives the unpacked folder of the installed version, without its own copy of the package. */
export function fetchSuite(python, name, into) {
  const folder = path.join(into, `${name}-suite`);
  if (!existsSync(folder)) {
    const version = output([python, "-c", `import importlib.metadata as m; print(m.version("${name}"))`]);
    const download = path.join(into, `${name}-download`);
    output([
      python,
      "-m",
      "pip",
      "download",
      "-q",
      "--no-deps",
      "--no-binary",
      name,
      "-d",
      download,
      `${name}==${version}`,
    ]);
    mkdirSync(folder);
    output(["tar", "-xf", path.join(download, readdirSync(download)[0]), "-C", folder, "--strip-components=1"]);
    for (const own of ["src", name]) rmSync(path.join(folder, own), { recursive: true, force: true });
  }
  return folder;
}

/** The tests that pass when the package is imported from `project`. */
export function passingTests(python, suite, project, env) {
  const args = [
    "-m",
    "pytest",
    "-q",
    "-rp",
    "--tb=no",
    "-p",
    "no:cacheprovider",
    "--continue-on-collection-errors",
    "tests",
  ];
  const options = { cwd: suite, env: { ...env, PYTHONPATH: project }, encoding: "utf8", maxBuffer: 2 ** 28 };
  return new Set(spawnSync(python, args, options).stdout.match(/^PASSED .*/gm));
}
