// The environment with pytest, ruff and mypy, made in .cache/ when it is first needed.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const REQUIREMENTS = fileURLToPath(new URL("requirements.txt", import.meta.url));
const FOLDER = fileURLToPath(new URL("../.cache/tools", import.meta.url));

/** The environment's interpreter. */
export function toolsPython() {
  const python = path.join(FOLDER, "bin/python");
  const stamp = path.join(FOLDER, "requirements.txt");
  const wanted = readFileSync(REQUIREMENTS, "utf8");
  if (!existsSync(python) || !existsSync(stamp) || readFileSync(stamp, "utf8") !== wanted) {
    const run = (program, ...args) => execFileSync(program, args, { stdio: "inherit" });
    run("python3", "-m", "venv", "--clear", FOLDER);
    run(python, "-m", "pip", "install", "-q", "--disable-pip-version-check", "-r", REQUIREMENTS);
    writeFileSync(stamp, wanted);
  }
  return python;
}
