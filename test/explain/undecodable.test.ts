/** A file whose bytes are at fault. The exception, and the place that it names, come from the real `python3`. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { explain } from "../../src/index.ts";
import { PYTHON } from "../run/support.ts";
import { project } from "../support/project.ts";

const raw = (text) => Buffer.from(text, "latin1");

const FILES = {
  "a null byte": raw('x = 1\ny = "\0"\n'),
  "UTF-16": Buffer.from("\ufeffx = 1\n", "utf16le"),
  "an unknown codec": raw("# coding: nope\nx = 1\n"),
  "bytes outside its codec": raw('# coding: ascii\nx = 1\ny = "\xe9"\n'),
  "a BOM and another codec": Buffer.from("\ufeff# coding: latin-1\n"),
  "undeclared Latin-1": raw('x = 1\ny = "\xe9"\n'),
};

function really(cwd, script) {
  const { stderr } = spawnSync(PYTHON, ["-B", script], { cwd, encoding: "latin1" });
  const [, file = null, line] = [...stderr.matchAll(/File "([^<"]+)", line (\d+)/g)].at(-1) ?? [];
  return { type: /^\w+Error/m.exec(stderr)[0], file, line: file && Number(line) };
}

for (const [what, bytes] of Object.entries(FILES)) {
  for (const [how, script] of Object.entries({ imported: "app.py", run: "bad.py" })) {
    test(`a file with ${what} that is ${how} fails where CPython says`, (t) => {
      const cwd = project({ "app.py": "\nimport bad\n", "bad.py": bytes });
      const { error, findings, doubts } = explain([PYTHON, script], { cwd });
      if (doubts.some(({ reason }) => reason.includes("drops parts"))) return t.skip("3.9 and 3.10 run what is left");
      assert.deepEqual({ type: error.type, file: error.file, line: error.line }, really(cwd, script));
      assert.equal(findings[0].file, `${cwd}/bad.py`);
    });
  }
}
