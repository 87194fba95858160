import assert from "node:assert/strict";
import { utimesSync } from "node:fs";
import { test } from "node:test";
import { explain } from "../../src/index.ts";
import { project } from "../support/project.ts";

const onLinux = { skip: process.platform !== "linux" };
const ask = (cwd) => explain("python -c 'import pkg.fast'", { cwd, env: { PATH: "" }, pythonVersion: "3.12" });
const order = (cwd) => ask(cwd).modules.map(({ name }) => name);

const COMPILED = {
  "pkg/__init__.py": "",
  "pkg/fast.so": "",
  "pkg/fast.pyx": "import absent\nfrom . import (one,\n  broken)\ncdef int f():\n    import pkg.two\n",
  "pkg/one.py": "",
  "pkg/two.py": "",
  "pkg/broken.py": "import absent_too\nfrom pkg import nothing\n",
};

test("an extension makes the top-level imports of the source beside it, and is not blamed for them", onLinux, () => {
  const cwd = project(COMPILED);
  assert.deepEqual(order(cwd), ["pkg", "pkg.one", "pkg.broken"]);
  assert.equal(ask(cwd).error, null);
});

test("a source that was edited after the build says nothing about the extension", onLinux, () => {
  const cwd = project(COMPILED);
  utimesSync(`${cwd}/pkg/fast.so`, 0, 0);
  assert.deepEqual(order(cwd), ["pkg"]);
});

/** An ELF file with one loaded segment, and a dynamic one that names a library and a folder to find it in. */
function sharedObject(needed, folder) {
  const [segments, tags, strings] = [64, 176, 240];
  const file = Buffer.concat([Buffer.alloc(strings), Buffer.from(`${needed}\0${folder}\0`)]);
  const put = (at, ...words) => words.map((word, index) => file.writeBigUInt64LE(BigInt(word), at + index * 8));
  file.write("\x7fELF\x02\x01", "latin1");
  put(32, segments);
  file.writeUInt16LE(2, 56);
  put(segments, 1, 0, 0x1000);
  put(segments + 56, 2, tags, 0, 0, 64);
  put(tags, 1, 0, 29, needed.length + 1, 5, 0x1000 + strings);
  return file;
}

test("an extension fails without a library that its wheel bundles", onLinux, () => {
  const outcome = (needed, more = {}) => {
    const files = { "pkg/__init__.py": "", "pkg/fast.so": sharedObject(needed, "$ORIGIN/../pkg.libs"), ...more };
    return ask(project(files)).error?.message;
  };
  const bundled = "libtiff-20b7e810.so.6";
  assert.equal(outcome(bundled), `${bundled}: cannot open shared object file: No such file or directory`);
  assert.equal(outcome(bundled, { [`pkg.libs/${bundled}`]: "" }), undefined);
  assert.equal(outcome("libm.so.6"), undefined);
});
