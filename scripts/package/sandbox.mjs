// Folders, environments and a copy of the repository in which to try an installation.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));
const AUTHOR = {
  GIT_AUTHOR_NAME: "portent",
  GIT_AUTHOR_EMAIL: "portent@localhost",
  GIT_COMMITTER_NAME: "portent",
  GIT_COMMITTER_EMAIL: "portent@localhost",
};

export const SCRATCH = realpathSync(mkdtempSync(path.join(tmpdir(), "portent-packages-")));

/** Gives standard output, and standard error too where a failure is expected. Throws on any other exit code. */
export function run([program, ...args], { cwd = SCRATCH, env = process.env, status = 0 } = {}) {
  const done = spawnSync(program, args, { cwd, env: { ...env, ...AUTHOR }, encoding: "utf8" });
  const output = done.error?.message ?? done.stdout + done.stderr;
  assert.ok(done.status === status, `${program} ${args.join(" ")} ended with ${done.status}:\n${output}`);
  return status === 0 ? done.stdout : output;
}

export function folderWith(files) {
  const folder = mkdtempSync(path.join(SCRATCH, "x"));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), text);
  }
  return folder;
}

/** A repository whose one commit is the working tree, so that work not yet committed is tried too. */
export function snapshot() {
  const copy = folderWith({});
  const listed = run(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: REPOSITORY });
  for (const file of listed.split("\0").filter(Boolean)) {
    if (existsSync(path.join(REPOSITORY, file))) cpSync(path.join(REPOSITORY, file), path.join(copy, file));
  }
  for (const words of ["init -q", "add .", "commit -qm Snapshot"]) run(["git", ...words.split(" ")], { cwd: copy });
  return copy;
}

/** The environment of a machine that has Python, git and the system's own programs, and no Node. */
export function withoutNode() {
  const bin = folderWith({});
  const python = run(["python3", "-c", "import os, sys; print(os.path.realpath(sys.executable))"]).trim();
  symlinkSync(python, `${bin}/python3`);
  const programs = new Map(
    ["/usr/bin", "/bin"].flatMap((folder) => readdirSync(folder).map((name) => [name, `${folder}/${name}`])),
  );
  programs.set("git", run(["sh", "-c", "command -v git"]).trim());
  for (const [name, file] of programs)
    if (!/^(?:node|np[mx]|corepack|python)/.test(name)) symlinkSync(file, `${bin}/${name}`);
  const { VIRTUAL_ENV, CONDA_PREFIX, ...rest } = process.env;
  return { ...rest, PATH: bin };
}

export function newVenv(requirements, env) {
  const folder = folderWith({});
  run(["python3", "-m", "venv", folder], { env });
  run([`${folder}/bin/python`, "-m", "pip", "install", "-q", ...requirements], { env });
  return folder;
}
