import assert from "node:assert/strict";
import { test } from "node:test";
import { explain } from "../../src/index.ts";

const FRAMEWORK = { "/site-packages/framework.py": "def serve(*names):\n    pass\n" };

function explainWith(files, command = "python app.py") {
  const options = { cwd: "/project", files: { ...FRAMEWORK, ...files }, disk: false, pythonVersion: "3.12" };
  return explain(`PYTHONPATH=/site-packages ${command}`, options);
}

const BROKEN = { "shop/__init__.py": "", "shop/settings.py": "from shop import absent\n" };

for (const [how, code, command] of [
  ["an argument", "framework.serve('shop.settings:app')"],
  ["the environment", "import os\nos.environ.setdefault('SETTINGS', 'shop.settings')\nframework.serve()"],
  ["the command line", "framework.serve()", "python app.py shop.settings"],
]) {
  test(`a broken module that is named to a library through ${how} is not cleared`, () => {
    const said = explainWith({ ...BROKEN, "app.py": `import framework\n${code}\n` }, command);
    assert.equal(said.outcome, "unknown");
    assert.deepEqual(
      said.findings.map(({ rule, severity, file }) => [rule, severity, file]),
      [["missing-name", "warning", "/project/shop/settings.py"]],
    );
  });
}

test("a sound module that is named to a library changes neither the outcome nor the order", () => {
  const said = explainWith({
    "shop/settings.py": "",
    "app.py": "import framework\nframework.serve('shop.settings')\n",
  });
  assert.deepEqual([said.outcome, said.modules.map(({ name }) => name)], ["ok", ["__main__"]]);
});

test("a module's name that no library could act on is only text", () => {
  assert.equal(
    explainWith({ ...BROKEN, "app.py": "print('shop.settings')\n" }, "python app.py shop.settings").outcome,
    "ok",
  );
});
