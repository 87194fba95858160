/** A source that CPython accepts gives the same result however it was saved. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { check, explain, which } from "../../src/index.ts";
import { portent } from "../support/portent.ts";
import { project } from "../support/project.ts";

const CLEAN = {
  "a.py": "#\nfrom b import B\nclass Café:\n    name = 'é'\n",
  "b.py": "#\nimport os\nfrom a import Café\nclass B:\n    def f(self):\n        return Café\n",
  "c.py": "#\nfrom json import gone  # portent: ignore[missing-name]\n",
  "d.py": "#\nif True:\n    from e import é\n",
  "e.py": "#\né = 1\n",
};

const SAVED = {
  "with a BOM": (text) => Buffer.from(`\uFEFF${text}`),
  "with CRLF": (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  "with CR": (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "with tabs and no last newline": (text) => Buffer.from(text.replaceAll("    ", "\t").trimEnd()),
  "in a declared code page": (text) => Buffer.from(text.replace("#", "# coding: cp1252"), "latin1"),
  "with decomposed accents": (text) => Buffer.from(text.replace("class Café", "class Cafe\u0301")),
};

const filesOf = (save) => Object.fromEntries(Object.entries(CLEAN).map(([name, text]) => [name, save(text)]));

function results(files) {
  const options = { cwd: "/p", disk: false, files, pythonVersion: "3.12" };
  const { findings, summary } = check([], options);
  return {
    error: explain("-c 'import a'", options).error.message,
    findings: findings.map(({ key, line, chain }) => [key, line, chain.map(({ text }) => text.trim())]),
    summary,
    trail: which("d.é", options).trail.map(({ file, line, text }) => [file, line, text.trim()]),
  };
}

const expected = results(CLEAN);

for (const [how, save] of Object.entries(SAVED)) {
  test(`sources saved ${how} give the same results, and are fixed in their own form`, () => {
    const files = filesOf(save);
    assert.deepEqual(results(files), expected);
    const cwd = project(files);
    assert.equal(portent(["fix"], { cwd }).status, 0);
    execFileSync("python3", ["-Bc", "import a, d; assert a.B().f().name == '\\xe9'"], { cwd });
    const fixed = readFileSync(path.join(cwd, "b.py"), "latin1");
    const form = (text) => [text.startsWith("\xef\xbb\xbf"), [...new Set(text.match(/\r\n?|\n/g))]];
    assert.deepEqual(form(fixed), form(files["b.py"].toString("latin1")));
  });
}

test("a source in UTF-16, which CPython rejects, is a syntax error", () => {
  const files = { "a.py": Buffer.from("\uFEFFimport os\n", "utf16le") };
  assert.equal(check([], { cwd: "/p", disk: false, files }).findings[0].rule, "syntax-error");
});
