import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { project } from "../support/project.ts";
import { all, CYCLE, editorOn } from "./support.ts";

test("changes on the disk are noticed without a word from the editor", async (t) => {
  const files = { "shop/__init__.py": "", "app.py": "import shop.cart\nfrom shop import total\n" };
  const editor = await editorOn(t, files);
  await editor.open("app.py");
  assert.deepEqual(editor.rules("app.py"), ["missing-module"]);
  writeFileSync(`${editor.root}/shop/cart.py`, "");
  await editor.until(() => editor.rules("app.py").join() === "missing-name");
  const changes = (name, type) => ({ changes: [{ uri: editor.uri(name), type }] });
  writeFileSync(`${editor.root}/shop/__init__.py`, "total = 0\n");
  await editor.tell("workspace/didChangeWatchedFiles", changes("shop/__init__.py", 2));
  await editor.until(() => editor.rules("app.py").length === 0);
  rmSync(`${editor.root}/shop/cart.py`);
  await editor.tell("workspace/didChangeWatchedFiles", changes("shop/cart.py", 3));
  await editor.until(() => editor.rules("app.py").join() === "missing-module");
});

test("a file that was never saved can be imported", async (t) => {
  const editor = await editorOn(t, { "shop/__init__.py": "", "app.py": "from shop.cart import total\n" });
  await editor.open("shop/cart.py", "total = 0\n");
  assert.deepEqual(all(editor), []);
  await editor.close("shop/cart.py");
  await editor.until(() => editor.rules("app.py").includes("missing-module"));
});

test("broken settings are told once, and the check resumes when they are mended", async (t) => {
  const editor = await editorOn(t, { ...CYCLE, "pyproject.toml": '[tool.portent]\ndisable = ["circular"]\n' });
  await editor.open("orders.py");
  await editor.replace("orders.py", "", "\n");
  assert.equal(editor.messages.length, 1);
  assert.match(editor.messages[0], /^portent: .*circular/);
  writeFileSync(`${editor.root}/pyproject.toml`, "");
  await editor.tell("textDocument/didSave", { textDocument: { uri: editor.uri("orders.py") } });
  await editor.until(() => editor.rules("orders.py").includes("circular-import"));
});

test("a folder that is reached through a link keeps the editor's paths", async (t) => {
  const link = `${project()}/link`;
  symlinkSync(project(CYCLE), link);
  const editor = await editorOn(t, link);
  await editor.open("app.py");
  assert.deepEqual(editor.rules("orders.py"), ["circular-import"]);
});

test("folders come and go, and a file in none is checked alone", async (t) => {
  const editor = await editorOn(t, { ...CYCLE, "lone.py": "from os import gone\n" }, { rootUri: null });
  await editor.open("lone.py");
  assert.deepEqual([editor.rules("lone.py"), editor.rules("orders.py")], [["missing-name"], []]);
  const folders = [{ uri: editor.uri(""), name: "shop" }];
  await editor.tell("workspace/didChangeWorkspaceFolders", { event: { added: folders, removed: [] } });
  await editor.until(() => editor.rules("orders.py").length > 0);
  await editor.tell("workspace/didChangeWorkspaceFolders", { event: { added: [], removed: folders } });
  await editor.until(() => editor.rules("orders.py").length === 0);
});

test("a new environment and its packages are noticed, and a crash in one is marked at the project's import", async (t) => {
  const env = { VIRTUAL_ENV: "", CONDA_PREFIX: "" };
  const editor = await editorOn(t, { "app.py": "from gadget import gone\n", "parts.py": "" }, { env });
  const save = () => editor.tell("textDocument/didSave", { textDocument: { uri: editor.uri("app.py") } });
  await editor.open("app.py");
  assert.deepEqual(editor.rules("app.py"), []);
  execFileSync("python3", ["-m", "venv", "--without-pip", `${editor.root}/.venv`]);
  const installed = `${editor.root}/.venv/lib/${readdirSync(`${editor.root}/.venv/lib`)[0]}/site-packages/gadget.py`;
  writeFileSync(installed, "");
  await save();
  await editor.until(() => editor.rules("app.py").join() === "missing-name");
  writeFileSync(installed, "from parts import gone\n");
  writeFileSync(installed.replace("gadget", "parts"), "gone = 1\n");
  await save();
  await editor.until(() => editor.rules("app.py").includes("shadowed-module"));
  await editor.open(installed);
  assert.deepEqual(editor.rules(installed), []);
});

test("a check that runs out of memory is told of, and the next one starts afresh", async (t) => {
  const heavy = `x = [${"f(a.b, c), ".repeat(600_000)}]\n`;
  const editor = await editorOn(t, { ...CYCLE, "heavy.py": heavy }, { node: ["--max-old-space-size=64"] });
  const opening = editor.open("orders.py");
  await editor.until(() => editor.messages.length > 0);
  assert.match(editor.messages[0], /the analysis stopped.*memory/);
  rmSync(`${editor.root}/heavy.py`);
  await editor.tell("textDocument/didSave", { textDocument: { uri: editor.uri("orders.py") } });
  await opening;
  assert.deepEqual(editor.rules("orders.py"), ["circular-import"]);
});
