import assert from "node:assert/strict";
import { test } from "node:test";
import { editorOn } from "./support.ts";

const SHOP = {
  "shop/__init__.py": "from .orders import Order\n",
  "shop/orders.py": "\nclass Order: ...\n",
  "colorsys.py": "",
};

/** The hover at the last `word` of a file: the text that it covers, and what it says. */
async function hover(editor, name, word) {
  const position = editor.documents.get(name).positionAt(editor.text(name).lastIndexOf(word) + 1);
  const found = await editor.about("hover", name, { position });
  return found ? [editor.text(name, found.range), found.contents.value.replaceAll("\\", "")] : [];
}

test("a hover says where an import resolves, and what it hides", async (t) => {
  const editor = await editorOn(t, SHOP);
  await editor.open("app.py", 'x = "😀😀"; import colorsys\nfrom shop import Order\nimport os . path\nprint(x)\n');
  const [covered, text] = await hover(editor, "app.py", "colorsys");
  assert.equal(covered, "colorsys");
  assert.match(text, /^colorsys is colorsys\.py, from the project[\s\S]*hides: .*from the standard library/);
  assert.match((await hover(editor, "app.py", "shop"))[1], /^shop is shop\/__init__\.py/);
  assert.match((await hover(editor, "app.py", "Order"))[1], /^shop\.Order is defined in shop\/orders\.py:2/);
  assert.match((await hover(editor, "app.py", "os "))[1], /^os is /);
  assert.match((await hover(editor, "app.py", "path"))[1], /^os\.path /);
  assert.deepEqual(await hover(editor, "app.py", "print"), []);
});

test("a hover works on relative imports, in functions, and beside a half-typed line", async (t) => {
  const editor = await editorOn(t, SHOP);
  await editor.open("shop/cart.py", "def f():\n    from .orders import Order as O\n    from .gone import x\n");
  assert.match((await hover(editor, "shop/cart.py", "orders"))[1], /^shop\.orders is shop\/orders\.py/);
  assert.match((await hover(editor, "shop/cart.py", "gone"))[1], /is not found/);
  await editor.replace("shop/cart.py", "", "class (\n");
  const [covered, text] = await hover(editor, "shop/cart.py", "Order as");
  assert.deepEqual([covered, /defined in shop\/orders\.py:2/.test(text)], ["Order as O", true]);
});

test("a hover is about the import, also where the file binds the same name", async (t) => {
  const editor = await editorOn(t, SHOP);
  await editor.open("app.py", "from shop.orders import Order\nshop = 1\n");
  assert.match((await hover(editor, "app.py", "orders"))[1], /^shop\.orders is shop\/orders\.py/);
});

test("source text in a hover cannot become Markdown", async (t) => {
  const editor = await editorOn(t, { "a_b_.py": "x = 1  # ``` [link](command:x)\n" });
  await editor.open("app.py", "from a_b_ import x\n");
  const { contents } = await editor.about("hover", "app.py", { position: { line: 0, character: 17 } });
  assert.match(contents.value, /^a\\_b\\_\.x .*\n\n````text\n.*\[link\]\(command:x\)\n````$/);
});

const TESTS = `import unittest

class Helper:
    def help(self): ...

class CartTest(unittest.TestCase):
    def test_passes(self): ...

    def test_fails(self):
        self.assertEqual("one", "two")

if __name__ == "__main__":
    unittest.main()
`;

async function lensesIn(editor, name) {
  const lenses = await editor.about("codeLens", name);
  return lenses.map(({ range, command }) => `${range.start.line + 1} ${command.title}`);
}

async function click(editor, name, line) {
  const { command } = (await editor.about("codeLens", name)).find(({ range }) => range.start.line + 1 === line);
  editor.messages = [];
  await editor.ask("workspace/executeCommand", command);
  await editor.until(() => editor.messages.length > 0);
  return editor.messages[0];
}

test("lenses stand on the main guard, tests and test classes, and stay while a line is half typed", async (t) => {
  const editor = await editorOn(t, { "test_cart.py": TESTS, "tool.py": "def test_connection(): ...\n" });
  await Promise.all([editor.open("test_cart.py"), editor.open("tool.py")]);
  const expected = ["12 Run file", "6 Run tests", "7 Run test", "9 Run test"];
  assert.deepEqual(await lensesIn(editor, "test_cart.py"), expected);
  assert.deepEqual(await lensesIn(editor, "tool.py"), ["1 Run file"]);
  await editor.replace("test_cart.py", "main()", "main(");
  assert.deepEqual(await lensesIn(editor, "test_cart.py"), expected);
});

test("a lens runs the one test at its line", async (t) => {
  const editor = await editorOn(t, { "test_cart.py": TESTS });
  await editor.open("test_cart.py");
  assert.match(
    await click(editor, "test_cart.py", 7),
    /^portent test test_cart\.py:7 exited with 0\n[\s\S]*Ran 1 test/,
  );
  assert.match(await click(editor, "test_cart.py", 9), /exited with 1\n[\s\S]*'one' != 'two'/);
});

test("a lens runs a file as a module of its package, and says if there were unsaved changes", async (t) => {
  const editor = await editorOn(t, { ...SHOP, "shop/show.py": "from . import Order\nprint(Order.__name__)\n" });
  await editor.open("shop/show.py");
  assert.equal(await click(editor, "shop/show.py", 1), "portent run show.py exited with 0\nOrder");
  await editor.replace("shop/show.py", "print", "repr");
  assert.match(await click(editor, "shop/show.py", 1), /unsaved changes.*\nOrder$/);
  const stray = { command: "portent.run", arguments: [editor.uri("colorsys.py")] };
  await assert.rejects(editor.ask("workspace/executeCommand", stray), /not the command of a lens/);
});
