import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { test } from "node:test";
import { readPart, readText } from "../../src/files/content.ts";
import { diskTree } from "../../src/files/disk.ts";
import { isInside } from "../../src/files/links.ts";
import { memoryTree } from "../../src/files/memory.ts";
import { overlayTree } from "../../src/files/overlay.ts";
import { scratch } from "./scratch.ts";

const FILES = { "a.py": "A", "pkg/b.py": "B", "pkg/deep/c.py": "\uFEFFC" };
const LINKS = { "alias.py": "a.py", short: "pkg/deep", broken: "nowhere", ping: "pong", pong: "ping", "pkg/up": ".." };
const under = (entries) => Object.fromEntries(Object.entries(entries).map(([name, value]) => [`/p/${name}`, value]));

for (const [name, tree, root] of [
  ["disk", diskTree(), scratch(FILES, LINKS)],
  ["memory", memoryTree(under(FILES), { links: under(LINKS) }), "/p"],
] as const) {
  test(`${name}: a listing is sorted, follows links, and leaves out broken ones and loops`, () => {
    const entries = [...tree.list(root)].map((entry) => entry.join(" "));
    assert.deepEqual(entries, ["a.py file", "alias.py file", "pkg folder", "short folder"]);
    assert.equal(tree.list(`${root}/a.py`), undefined);
  });

  test(`${name}: .. after a link leaves the link's target`, () => {
    assert.equal(readText(tree, `${root}/short/../b.py`), "B");
    assert.equal(tree.realPath(`${root}/short/new/x.py`), `${root}/pkg/deep/new/x.py`);
  });

  test(`${name}: a link loop is missing, and a link to a parent is not`, () => {
    assert.equal(tree.kind(`${root}/ping`), undefined);
    assert.equal(tree.read(`${root}/ping`).why, "missing");
    assert.ok(tree.realPath(`${root}/ping/x`).endsWith("/x"));
    assert.equal(readText(tree, `${root}/pkg/up/pkg/up/pkg/deep/c.py`), "C");
  });

  test(`${name}: folders and impossible names are refused by name`, () => {
    assert.equal(tree.read(`${root}/pkg`).reason, "it is a folder");
    for (const odd of ["a\0b", "x".repeat(5000), "a.py/x"]) {
      assert.equal(tree.kind(`${root}/${odd}`), undefined);
      assert.equal(tree.read(`${root}/${odd}`).kind, "unreadable");
    }
  });

  test(`${name}: an overlay writes, adds and removes, under every path to a file`, () => {
    const edits = { "a.py": "new", "pkg/fresh/d.py": "D", "pkg/deep": null };
    const edited = overlayTree(tree, new Map(Object.entries(edits).map(([file, data]) => [`${root}/${file}`, data])));
    assert.equal(readText(edited, `${root}/alias.py`), "new");
    assert.equal(edited.stamp(`${root}/a.py`), undefined);
    assert.deepEqual([...edited.list(`${root}/pkg`).keys()], ["b.py", "fresh", "up"]);
    assert.equal(edited.kind(`${root}/short/c.py`), undefined);
    assert.equal(readText(tree, `${root}/a.py`), "A");
  });
}

test("a FIFO named a.py is listed, and never opened", () => {
  const root = scratch();
  execFileSync("mkfifo", [`${root}/a.py`]);
  assert.equal(diskTree().list(root).get("a.py"), "other");
  assert.equal(diskTree().read(`${root}/a.py`).reason, "it is not a regular file");
});

test("a file that becomes a FIFO after it was listed does not block", () => {
  const [root, tree] = [scratch({ "a.py": "" }), diskTree()];
  tree.list(root);
  fs.rmSync(`${root}/a.py`);
  execFileSync("mkfifo", [`${root}/a.py`]);
  assert.equal(tree.read(`${root}/a.py`).reason, "it is not a regular file");
});

test("a 100 MB file is refused with the limit, though a part can be read", () => {
  const file = `${scratch({ "big.py": "x = 1" })}/big.py`;
  fs.truncateSync(file, 100 * 2 ** 20);
  assert.equal(diskTree().read(file).reason, "it is larger than the limit of 32 MB");
  assert.equal(readPart(diskTree(), file, 0, 5).toString(), "x = 1");
});

test("an unreadable folder has no listing, and an unreadable file says why", () => {
  const root = scratch({ "closed/a.py": "", "b.py": "" });
  for (const folder of [root, `${root}/..`]) fs.chmodSync(folder, 0o755);
  for (const name of ["closed", "b.py"]) fs.chmodSync(`${root}/${name}`, 0);
  // Modes do not bind root.
  const isRoot = process.geteuid() === 0;
  if (isRoot) process.seteuid(65534);
  try {
    assert.equal(diskTree().kind(`${root}/closed`), "folder");
    assert.equal(diskTree().list(`${root}/closed`), undefined);
    assert.equal(diskTree().read(`${root}/b.py`).reason, "permission denied");
  } finally {
    if (isRoot) process.seteuid(0);
    fs.chmodSync(`${root}/closed`, 0o755);
  }
});

test("a disk that ignores case opens any spelling and lists the stored one", () => {
  const tree = memoryTree({ "C:\\Work\\Util.py": "U" }, { caseInsensitive: true });
  assert.equal(readText(tree, "c:/work/UTIL.PY"), "U");
  assert.equal(tree.realPath("c:\\work\\util.py"), "C:\\Work\\Util.py");
  assert.deepEqual([...tree.list("C:\\WORK").keys()], ["Util.py"]);
});

test("being inside a folder goes by whole parts, and by drive", () => {
  assert.ok(isInside("/a/b", "/a/b/..c") && isInside("C:\\A", "c:\\a\\x") && isInside("\\\\h\\s", "\\\\h\\s\\x"));
  assert.ok(!isInside("/a/b", "/a/bc") && !isInside("/a/b", "/a") && !isInside("C:\\A", "D:\\A\\x"));
});

test("the disk tells links from plain entries alike before and after their folder is listed", () => {
  const root = scratch({ ...FILES, "plain/d.py": "", "plain/inner/e.py": "" }, { ...LINKS, near: "plain" });
  const names = [
    "alias.py",
    "a.py",
    "short",
    "short/c.py",
    "near/d.py",
    "near/inner",
    "plain/d.py",
    "pkg/up",
    "broken",
  ];
  const answers = (tree) => names.map((name) => [tree.realPath(`${root}/${name}`), tree.linkTarget(`${root}/${name}`)]);
  const listed = diskTree();
  for (const folder of ["", "/short", "/near", "/plain", "/pkg"]) listed.list(root + folder);
  assert.deepEqual(answers(listed), answers(diskTree()));
  assert.equal(listed.realPath(`${root}/near/d.py`), `${root}/plain/d.py`);
});
