import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { portent } from "../support/portent.ts";
import { project } from "../support/project.ts";

/** A line, and what it has become after one Tab. */
const LINES = [
  ["portent expl", "portent explain"],
  ["portent --vers", "portent --version"],
  ["portent help whi", "portent help which"],
  ["portent check --write", "portent check --write-baseline"],
  ["portent check --format sa", "portent check --format sarif"],
  ["portent check --format=sa", "portent check --format=sarif"],
  ["portent check --disable circ", "portent check --disable circular-import"],
  ["portent check --python-version 3.9 --stri", "portent check --python-version 3.9 --strict"],
  ["portent check --strict app", "portent check --strict application.py"],
  ["portent check application.py --stri", "portent check application.py --strict"],
  ["portent rule circ", "portent rule circular-import"],
  ["portent rule app", "portent rule app"],
  ["portent graph -o app", "portent graph -o application.py"],
  ["portent run --root sh", "portent run --root shop"],
  ["portent run --root shop --dry", "portent run --root shop --dry-run"],
  ["portent run application.py --dry", "portent run application.py --dry"],
  ["portent explain python app", "portent explain python application.py"],
];

// Types each line and a Tab into a real terminal. `portent` is a function that notes the line that it got.
const TYPIST = `
import os, pty, sys, signal
shell, *lines = sys.argv[1:]
pid, terminal = pty.fork()
if pid == 0:
    os.execvp(shell, [shell, "-i"])
signal.alarm(50)
for line in lines:
    os.write(terminal, line.encode() + b"\\t\\r")
    seen = b""
    while b"<noted>" not in seen:
        seen += os.read(terminal, 4096)
os.kill(pid, signal.SIGKILL)
`;

const NOTE = 'portent() { echo portent "$@" >> noted; echo "<noted>"; }';
const script = (shell) => portent(["completion", shell]).stdout;
const isMissing = (shell) => spawnSync(shell, ["--version"]).error && `${shell} is not installed`;
const folderWith = (files) => project({ "application.py": "", "shop/cart.py": "", "shelf.py": "", ...files });
const tidy = (text) => text.trim().replace(/\/$/gm, "").split("\n");

function typeInto(shell, files) {
  const cwd = folderWith(files);
  const env = { PATH: process.env.PATH, PYENV_ROOT: process.env.PYENV_ROOT, HOME: cwd, TERM: "vt100", LANG: "C.UTF-8" };
  const done = spawnSync("python3", ["-c", TYPIST, shell, ...LINES.map(([typed]) => typed)], { cwd, env });
  assert.equal(done.status, 0, String(done.stderr));
  return tidy(String(spawnSync("cat", ["noted"], { cwd }).stdout));
}

const expected = LINES.map(([, completed]) => completed);

test("bash completes commands, flags, values and files", { skip: isMissing("bash") }, () => {
  assert.deepEqual(typeInto("bash", { ".bashrc": `${script("bash")}\n${NOTE}` }), expected);
});

test("zsh completes them from a file on fpath", { skip: isMissing("zsh") }, () => {
  const start = `fpath=(~/.zfunc $fpath); autoload -U compinit; compinit -u\n${NOTE}`;
  assert.deepEqual(typeInto("zsh", { ".zfunc/_portent": script("zsh"), ".zshrc": start }), expected);
});

test("fish completes them", { skip: isMissing("fish") }, () => {
  const cwd = folderWith({ "portent.fish": script("fish") });
  const code = "source portent.fish; for line in $argv; echo (complete -C $line | string split -f1 \\t)[1]; end";
  const { stdout, stderr } = spawnSync("fish", ["-N", "-c", code, ...LINES.map(([typed]) => typed)], { cwd });
  const offers = String(stdout).replace(/\/$/gm, "").split("\n");
  const completed = LINES.map(([typed], index) => typed.replace(/\S+$/, (word) => offers[index] || word));
  assert.deepEqual(completed, expected, String(stderr));
});

test("an unknown shell is named as bad input", () => {
  const { status, stderr } = portent(["completion", "csh"]);
  assert.deepEqual([status, stderr], [2, "portent: completion takes the name of one shell: bash, zsh or fish\n"]);
});
