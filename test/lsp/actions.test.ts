import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { TextDocument } from "vscode-languageserver-textdocument";
import { CYCLE, editorOn, SOUND } from "./support.ts";

function actionsOn(editor, name, rule) {
  const diagnostics = editor.diagnostics(name).filter(({ code }) => code === rule);
  return editor.about("codeAction", name, { range: diagnostics[0].range, context: { diagnostics } });
}

/** Makes the edits as an editor would, opening each file that they touch. */
async function apply(editor, { documentChanges, changes }) {
  const all = documentChanges?.map(({ textDocument, edits }) => [textDocument.uri, edits]) ?? Object.entries(changes);
  for (const [uri, edits] of all) {
    const name = path.basename(uri);
    if (!editor.documents.has(name)) await editor.open(name);
    await editor.change(name, { text: TextDocument.applyEdits(editor.documents.get(name), edits) });
  }
}

test("a fix of unsaved text clears the marks, and Python runs the result", async (t) => {
  const editor = await editorOn(t, SOUND);
  await editor.open("customers.py", `"""😀 é"""\r\n${CYCLE["customers.py"].replaceAll("\n", "\r\n")}`);
  const [action, ...others] = await actionsOn(editor, "customers.py", "circular-import");
  assert.deepEqual([action.kind, action.isPreferred, others], ["quickfix", true, []]);
  assert.match(action.title, /TYPE_CHECKING/);
  assert.deepEqual(action.edit.documentChanges[0].textDocument, { uri: editor.uri("customers.py"), version: 1 });
  assert.equal(readFileSync(`${editor.root}/customers.py`, "utf8"), SOUND["customers.py"]);
  await apply(editor, action.edit);
  assert.deepEqual([editor.rules("customers.py"), editor.rules("orders.py")], [[], []]);
  assert.match(editor.text("customers.py"), /^"""😀 é"""\r\n/);
  writeFileSync(`${editor.root}/customers.py`, editor.text("customers.py"));
  assert.equal(spawnSync("python3", ["app.py"], { cwd: editor.root }).status, 0);
});

test("a fix may lie in a closed file, and comes as plain changes to an editor that takes no others", async (t) => {
  const editor = await editorOn(t, CYCLE, { capabilities: {} });
  await editor.open("orders.py", "from customers import Customer\n\nclass Order(Customer): ...\n");
  const [{ edit }] = await actionsOn(editor, "orders.py", "circular-import");
  assert.deepEqual(Object.keys(edit.changes), [editor.uri("customers.py")]);
  await apply(editor, edit);
  assert.deepEqual(editor.rules("orders.py"), []);
});

test("no fix is offered without a proof, away from the mark, or for a half-typed file", async (t) => {
  const editor = await editorOn(t, CYCLE);
  await editor.open("customers.py");
  const start = { line: 2, character: 0 };
  const away = { range: { start, end: start }, context: { diagnostics: [] } };
  assert.deepEqual(await editor.about("codeAction", "customers.py", away), []);
  await editor.replace("customers.py", "...\n", "...\nx = (\n");
  assert.deepEqual(await actionsOn(editor, "customers.py", "circular-import"), []);
  await editor.open("orders.py", "from customers import Customer\nclass Order(Customer): ...\n");
  await editor.change("customers.py", { text: "from orders import Order\nclass Customer(Order): ...\n" });
  assert.deepEqual(await actionsOn(editor, "customers.py", "circular-import"), []);
});

test("a fix that renames a file goes only to an editor that can do that", async (t) => {
  const files = { "app.py": "import colorsys\ncolorsys.rgb_to_hsv(0, 0, 0)\n", "colorsys.py": "" };
  const offered = async (options) => {
    const editor = await editorOn(t, files, options);
    await editor.open("app.py");
    return [editor, await actionsOn(editor, "app.py", "shadowed-module")];
  };
  const [editor, [{ edit }]] = await offered();
  assert.deepEqual(
    [edit.documentChanges.at(-1).kind, edit.documentChanges.at(-1).oldUri],
    ["rename", editor.uri("colorsys.py")],
  );
  assert.deepEqual((await offered({ capabilities: {} }))[1], []);
});
