import assert from "node:assert/strict";
import { test } from "node:test";
import { check, which } from "../../src/index.ts";
import { portent } from "../support/portent.ts";
import { project } from "../support/project.ts";

const files = {
  "pyproject.toml": "",
  "src/shop/__init__.py": "from .api import *\nfrom .models import Order as Purchase\n",
  "src/shop/api.py": "from ._core import Order\nimport os\n__all__ = ['Order']\n",
  "src/shop/_core.py": "import typing\n\nclass Order:\n    def pay(self): pass\n",
  "src/shop/models/__init__.py": "from shop._core import Order\n",
  "src/shop/views.py": "from .api import Order as O\n",
  "src/shop/lazy.py": "def __getattr__(name):\n    from . import _core\n    return getattr(_core, name)\n",
  "random.py": "",
  "time.py": "",
  "broken.py": "from json import nothing",
};
const options = { cwd: "/p", files, disk: false, pythonVersion: "3.12" };
const places = ({ trail }) => trail.map(({ by, file, line }) => `${by} ${file?.replace("/p/src/shop/", "")}:${line}`);

test("a module comes with each place that was searched, and what it hides", () => {
  const { module, searches } = which("random", options);
  assert.equal(module.file, "/p/random.py");
  assert.deepEqual(
    searches[0].steps.map(({ result }) => result),
    ["absent", "absent", "found"],
  );
  assert.deepEqual(
    searches[0].hidden.map(({ owner }) => owner),
    ["standard"],
  );
});

test("a built-in module hides the project's", () => {
  const { module, searches } = which("time", options);
  assert.deepEqual([module.kind, searches[0].hidden[0].file], ["builtin", "/p/time.py"]);
});

test("a name is followed through a star and a re-export, and has its other public paths", () => {
  const answer = which("shop.Order", options);
  assert.deepEqual(places(answer), ["star __init__.py:1", "import api.py:1", "definition _core.py:3"]);
  assert.deepEqual(answer.otherPaths, ["shop.Purchase", "shop.api.Order", "shop.models.Order"]);
});

test("a name from __getattr__, and a method, lead to their definitions", () => {
  assert.equal(places(which("shop.lazy.Order", options)).at(-1), "definition _core.py:3");
  assert.equal(places(which("shop.Order.pay", options)).at(-1), "definition _core.py:4");
});

test("from a file, a name may be relative or one that the file binds", () => {
  const from = "src/shop/views.py";
  assert.equal(which(".api", { ...options, from }).module.file, "/p/src/shop/api.py");
  assert.equal(places(which("O", { ...options, from })).at(-1), "definition _core.py:3");
  assert.throws(() => which("..api", { ...options, from }), /above the top package/);
  assert.throws(() => which(".api", options), /--from/);
});

test("a module whose import crashes is still found", () => {
  const { outcome, problem } = which("broken", options);
  assert.equal(outcome, "found");
  assert.match(problem, /crashes with ImportError/);
});

test("the command exits with 1 for a name that is not there, and with 2 for what is no name", () => {
  const cwd = project(files);
  const missing = portent(["which", "shop.Ordre"], { cwd });
  assert.equal(missing.status, 1);
  assert.match(missing.stdout, /did you mean "Order"/);
  assert.equal(portent(["which", "a b"], { cwd }).status, 2);
});

test("the library's results are plain data", () => {
  for (const result of [which("shop.Order", options), check([], options)])
    assert.deepEqual(JSON.parse(JSON.stringify(result)), result);
});
