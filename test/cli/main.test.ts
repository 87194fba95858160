import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { BIN, portent, REPOSITORY } from "../support/portent.ts";
import { project } from "../support/project.ts";

const CRASH = ["explain", "--python-version", "3.12", "-c", "import json.nowhere"];

test("help lists every command, and each has help of its own", () => {
  const overview = portent(["--help"]).stdout;
  for (const file of readdirSync(`${REPOSITORY}src/cli/commands`)) {
    const name = path.basename(file, ".ts");
    assert.match(overview, new RegExp(`^  ${name} +\\w`, "m"));
    assert.match(portent([name, "--help"]).stdout, new RegExp(`^Usage: portent ${name} `, "m"));
  }
});

test("--version gives the package's", () => {
  const { version } = JSON.parse(readFileSync(`${REPOSITORY}package.json`, "utf8"));
  assert.equal(portent(["--version"]).stdout, `portent ${version}\n`);
});

test("an unknown command names the nearest", () => {
  assert.equal(portent(["explian"]).stderr, 'portent: there is no command "explian": did you mean explain?\n');
  assert.match(portent(["app.py"]).stderr, /did you mean `portent explain app.py …`/);
});

test("a closed pipe ends quietly, with the exit code of the result", async () => {
  const child = spawn(process.execPath, [BIN, ...CRASH], { cwd: project() });
  child.stdout.destroy();
  const errors = child.stderr.toArray();
  assert.deepEqual(await once(child, "exit"), [1, null]);
  assert.deepEqual(await errors, []);
});

test("colour is used when it is forced, unless NO_COLOR is set", () => {
  const hasColour = (env) => portent(CRASH, { cwd: project(), env }).stdout.includes("\x1b[");
  assert.deepEqual([{}, { FORCE_COLOR: "1" }, { FORCE_COLOR: "1", NO_COLOR: "1" }].map(hasColour), [
    false,
    true,
    false,
  ]);
});

test("damaged compiled code in the cache is replaced, and changes no result", () => {
  const options = { cwd: project(), env: { PORTENT_CACHE_DIR: project() } };
  const expected = portent(CRASH, options).stdout;
  const folder = path.join(options.env.PORTENT_CACHE_DIR, "code");
  const file = path.join(folder, readdirSync(folder)[0]);
  const whole = readFileSync(file);
  assert.equal(portent(CRASH, options).stdout, expected);
  assert.ok(readFileSync(file).equals(whole));
  for (const damaged of [Buffer.from(whole).fill(7, 5000, 9000), whole.subarray(0, 3)]) {
    writeFileSync(file, damaged);
    assert.equal(portent(CRASH, options).stdout, expected);
    assert.ok(!readFileSync(file).equals(damaged));
  }
  assert.equal(portent(CRASH, { ...options, env: { PORTENT_CACHE_DIR: file } }).stdout, expected);
});

test("the built library is imported by the package's name, and its types compile", () => {
  const code = `import { explain } from "portent";
    console.log(explain("-c 'import a'", { cwd: "/app", disk: false, files: { "a.py": "" } }).modules[0].file);`;
  const done = spawnSync(process.execPath, ["--input-type=module", "-e", code], { cwd: REPOSITORY, encoding: "utf8" });
  assert.equal(done.stdout, "/app/a.py\n", done.stderr);
  const flags = ["--ignoreConfig", "--noEmit", "--strict", "--module", "nodenext", "--types", "node"];
  const checked = spawnSync("npx", ["tsc", ...flags, "dist/types/index.d.ts"], { cwd: REPOSITORY, encoding: "utf8" });
  assert.equal(checked.status, 0, checked.stdout);
});
