import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import zlib from "node:zlib";
import { treeCache } from "../../src/cli/tree-cache.ts";
import { portent } from "../support/portent.ts";
import { project } from "../support/project.ts";

const needs = { skip: !zlib.crc32 && "trees are cached from Node 20.15 on" };
const FILLER = "def unused(a, b=1):\n    return a + b\n".repeat(4000);
const large = (name) => `${FILLER}def load():\n    from small import ${name}\nload()\n`;

function setUp(text = large("aaa")) {
  const [cwd, cache] = [project({ "app.py": "import large\n", "large.py": text, "small.py": "aaa = 1\n" }), project()];
  const explain = (folder = cache, version = "3.12") =>
    portent(["explain", "--json", "--python-version", version, "app.py"], { cwd, env: { PORTENT_CACHE_DIR: folder } });
  const entry = () => path.join(cache, "trees", readdirSync(path.join(cache, "trees"))[0]);
  return { cwd, cache, explain, entry };
}

test("a second run takes the stored trees, and says the same", needs, () => {
  const { explain, entry } = setUp();
  const expected = explain("").stdout;
  assert.equal(explain().stdout, expected);
  const { ino } = statSync(entry());
  assert.equal(explain().stdout, expected);
  assert.equal(statSync(entry()).ino, ino);
});

test("an edit is seen though the file keeps its size and time", needs, () => {
  const { cwd, explain } = setUp();
  const file = path.join(cwd, "large.py");
  utimesSync(file, 1000, 1000);
  assert.equal(explain().status, 0);
  writeFileSync(file, large("bbb"));
  utimesSync(file, 1000, 1000);
  assert.match(JSON.parse(explain().stdout).error.message, /^cannot import name 'bbb'/);
});

test("one version's tree is not taken for another's", needs, () => {
  const { cache, explain } = setUp(`${FILLER}type A = int\n`);
  assert.equal(explain().status, 0);
  assert.equal(JSON.parse(explain(cache, "3.11").stdout).error.type, "SyntaxError");
});

test("a damaged entry is replaced, and changes no result", needs, () => {
  const { explain, entry } = setUp();
  const expected = explain().stdout;
  const whole = readFileSync(entry());
  for (const damaged of [Buffer.from(whole).fill(7, 5000, 5004), whole.subarray(0, 999), Buffer.alloc(0)]) {
    writeFileSync(entry(), damaged);
    assert.equal(explain().stdout, expected);
    assert.ok(readFileSync(entry()).equals(whole));
  }
});

test("another build's entry is not used", needs, () => {
  const { cwd, cache, entry } = setUp();
  const entries = ["one build", "another"].map((stamp) => {
    const trees = treeCache(cwd, stamp, { PORTENT_CACHE_DIR: cache });
    trees.parse(Buffer.from(FILLER), { minor: 12, bodies: "skim" });
    trees.save();
    return readFileSync(entry());
  });
  assert.ok(!entries[0].equals(entries[1]));
});

test("a small run stores no trees", () => {
  const { cache, explain } = setUp("import small\n");
  assert.equal(explain().status, 0);
  assert.ok(!existsSync(path.join(cache, "trees")));
});
