/** What holds for every command that only reads a project. */
import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { BIN, portent } from "../support/portent.ts";
import { project } from "../support/project.ts";

const POSIX = { skip: process.platform === "win32" };
const CYCLE = { "a.py": "from b import B\nA = 1\n", "b.py": "from a import A\nB = 1\n" };
const COMMANDS = [
  ["explain", "python", "a.py"],
  ["check"],
  ["which", "a.A"],
  ["graph", "--format", "json"],
  ["why", "a", "b"],
  ["fix"],
];

test("no static command runs anything from the project", POSIX, () => {
  const marks = project();
  const mark = (name) => `import os; os.makedirs(${JSON.stringify(path.join(marks, name))}, exist_ok=True)\n`;
  const planted = ["sitecustomize", "usercustomize", "json", "conftest", "setup", "test_a"];
  const cwd = project({
    ...Object.fromEntries(planted.map((name) => [`${name}.py`, mark(name)])),
    "a.py": mark("a") + CYCLE["a.py"],
    "b.py": CYCLE["b.py"],
    "bin/python3": "",
    "pyproject.toml": '[tool.portent]\ncommands = [".venv/bin/python a.py"]\n',
  });
  const env = { PYTHONPATH: cwd, PORTENT_CACHE_DIR: "", VIRTUAL_ENV: "", CONDA_PREFIX: "" };
  execFileSync("python3", ["-I", "-m", "venv", "--without-pip", ".venv"], { cwd });
  const [version] = readdirSync(path.join(cwd, ".venv/lib"));
  writeFileSync(path.join(cwd, ".venv/lib", version, "site-packages/hook.pth"), mark("pth"));

  // The traps are live: real Python springs them.
  spawnSync(".venv/bin/python", ["a.py"], { cwd, env: { ...process.env, ...env } });
  for (const name of ["a", "pth", "sitecustomize"]) {
    assert.ok(existsSync(path.join(marks, name)), name);
    rmSync(path.join(marks, name), { recursive: true });
  }

  for (const name of [".venv/bin/python", ".venv/bin/python3", `.venv/bin/${version}`, "bin/python3"]) {
    rmSync(path.join(cwd, name), { force: true });
    writeFileSync(path.join(cwd, name), `#!/bin/sh\n: > '${marks}/executable'\n`);
    chmodSync(path.join(cwd, name), 0o755);
  }
  const run = (args, more = {}) => portent(args, { cwd, env: { ...env, ...more } });
  for (const args of COMMANDS) assert.deepEqual([args[0], run(args).stderr], [args[0], ""]);
  assert.equal(run(["check", "--python", "bin/python3"]).status, 2);
  writeFileSync(path.join(cwd, "pyproject.toml"), '[tool.portent]\ncommands = ["bin/python3 a.py"]\n');
  rmSync(path.join(cwd, ".venv"), { recursive: true });
  for (const args of COMMANDS) run(args, { PATH: `${cwd}/bin:${process.env.PATH}` });
  assert.deepEqual(readdirSync(marks), []);
});

test("terminal escapes in file names and source stay text in every format", POSIX, () => {
  // An escape, its one-character form, a bell, a delete, and a mark that turns the line around.
  const odd = "\x1b[2J\x9b2J\x07\x7f\u202e";
  const cwd = path.join(
    project({
      [`top${odd}/a.py`]: `from b import B  # ${odd}\nA = "${odd}"\n`,
      [`top${odd}/b.py`]: `from a import A  # ${odd}\nB = 1\n`,
      [`top${odd}/x${odd}.py`]: `import a, b\n`,
      [`top${odd}/raises.py`]: `import importlib\nimportlib.import_module("json.${odd}")\n`,
    }),
    `top${odd}`,
  );
  const script = `x${odd}.py`;
  const runs = [
    ...[[], ["--json"]].flatMap((format) => [
      ["explain", ...format, script],
      ["explain", ...format, "raises.py"],
      ["explain", ...format, "--ways", script],
      ["which", ...format, "a"],
      ["which", ...format, "--from", script, "b.B"],
      ["why", ...format, script, "b"],
      ["fix", ...format, "--diff"],
    ]),
    ...["text", "json", "sarif", "github"].map((format) => ["check", "--format", format]),
    ...["json", "dot", "mermaid", "html"].map((format) => ["graph", "--format", format, "-o", "-"]),
    ["explain", `gone${odd}.py`],
    ["fix"],
  ];
  const leaks = runs.filter((args) => {
    const { stdout, stderr } = portent(args, { cwd });
    assert.ok(stdout || stderr);
    // A diff that is not on a terminal is for `patch`, and must hold the file's own bytes.
    const shown = args.join(" ") === "fix --diff" ? stderr : stdout + stderr;
    return [...odd.replace(/[ -~]/g, "")].some((control) => shown.includes(control));
  });
  assert.deepEqual(leaks, []);
  assert.doesNotMatch(
    portent(["fix", "--diff", "--color", "always"], {
      cwd: project({ "a.py": `from b import B  # ${odd}\nA = 1\n`, "b.py": `from a import A  # ${odd}\nB = 1\n` }),
    }).stdout,
    /\[2J(?<!x1b\[2J)|\u202e/,
  );
});

test("a closed pipe ends every command quietly, with the exit code of the result", async () => {
  for (const args of COMMANDS) {
    const child = spawn(process.execPath, [BIN, ...args], { cwd: project(CYCLE) });
    child.stdout.destroy();
    const errors = child.stderr.toArray();
    const status = args[0] === "explain" || args[0] === "check" ? 1 : 0;
    assert.deepEqual([args[0], ...(await once(child, "exit")), await errors], [args[0], status, null, []]);
  }
});
