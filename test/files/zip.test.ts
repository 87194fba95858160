import assert from "node:assert/strict";
import { test } from "node:test";
import { strToU8, zipSync } from "fflate";
import { readText } from "../../src/files/content.ts";
import { memoryTree } from "../../src/files/memory.ts";
import { openZip } from "../../src/files/zip.ts";

const open = (bytes, archive = "/x/a.zip") => openZip(memoryTree({ [archive]: bytes }), archive);
const SMALL = zipSync({ "pkg/m.py": strToU8("x = 1\n".repeat(50)), "pkg.py": [strToU8("é"), { level: 0 }], "e/": {} });

/** The archive with the size that each member states changed. */
function stating(archive, size) {
  const bytes = Buffer.from(archive);
  for (let at = bytes.indexOf("PK\x01\x02"); at >= 0; at = bytes.indexOf("PK\x01\x02", at + 1)) {
    bytes.writeUInt32LE(size, at + 24);
  }
  return bytes;
}

test("stored and deflated members are read, also behind a zipapp's shebang", () => {
  for (const tree of [open(SMALL), open(Buffer.concat([Buffer.from("#!/usr/bin/env python3\n"), SMALL]))]) {
    assert.deepEqual(Object.fromEntries(tree.list("/x/a.zip")), { e: "folder", pkg: "folder", "pkg.py": "file" });
    assert.equal(readText(tree, "/x/a.zip/pkg/m.py"), "x = 1\n".repeat(50));
    assert.equal(readText(tree, "/x/a.zip/pkg.py"), "é");
    assert.equal(tree.kind("/x/a.zip/pk"), undefined);
  }
});

test("members have Windows paths under a Windows archive", () => {
  const tree = open(SMALL, "C:\\x\\a.zip");
  assert.deepEqual([...tree.list("C:\\x\\a.zip\\pkg").keys()], ["m.py"]);
  assert.equal(tree.kind("C:\\x\\a.zip\\pkg\\m.py"), "file");
});

test("no member lies outside its archive", () => {
  const tree = open(zipSync({ "../out.py": strToU8("x"), "/abs.py": strToU8("x") }));
  assert.equal(tree.list("/x/a.zip").size, 0);
  assert.equal(tree.kind("/x/out.py"), undefined);
});

test("a zip bomb is refused, whether or not it admits its size", () => {
  const bomb = zipSync({ "a.py": new Uint8Array(2 ** 22) });
  assert.equal(open(stating(bomb, 2 ** 31)).read("/x/a.zip/a.py").reason, "it is larger than the limit of 32 MB");
  assert.equal(open(stating(bomb, 10)).read("/x/a.zip/a.py").reason, "its data in the archive is damaged");
});

test("many large members are refused together", () => {
  const names = Array.from({ length: 10 }, (_, index) => `m${index}.py`);
  const tree = open(stating(zipSync(Object.fromEntries(names.map((name) => [name, strToU8("x")]))), 30 * 2 ** 20));
  const reasons = names.map((name) => tree.read(`/x/a.zip/${name}`).reason);
  assert.equal(reasons.indexOf("its archive unpacks to more than the limit of 256 MB"), 8);
});

test("members 30,000 folders deep are listed without making the folders", () => {
  const members = Array.from({ length: 100 }, (_, index) => [`${index}/${"d/".repeat(30_000)}m.py`, new Uint8Array()]);
  assert.equal(open(zipSync(Object.fromEntries(members))).list("/x/a.zip").size, 100);
});

test("a cut archive is no zip, and a changed byte gives no exception", () => {
  assert.equal(open(SMALL.subarray(0, -5)), undefined);
  assert.equal(open(""), undefined);
  const outcomes = new Set();
  for (let at = 0; at < SMALL.length; at++) outcomes.add(open(SMALL.with(at, 255))?.read("/x/a.zip/pkg/m.py").kind);
  assert.deepEqual(outcomes, new Set(["bytes", "unreadable", undefined]));
});
