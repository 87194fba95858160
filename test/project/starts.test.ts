import assert from "node:assert/strict";
import { test } from "node:test";
import { commandsOf, filesOf } from "./support.ts";

const GUARD = 'if __name__ == "__main__":\n    pass\n';
const imports = (name, before = "") => `${before}python -c 'import ${name}'`;

const LAYOUTS = {
  "a flat project": [
    { "app.py": GUARD, "pkg/__init__.py": "", "pkg/__main__.py": "", "pkg/tool.py": GUARD },
    [imports("app"), "python app.py", imports("pkg"), "python -m pkg", imports("pkg.tool"), "python -m pkg.tool"],
  ],
  "src/ and tests beside it": [
    { "pyproject.toml": "", "src/shop/__init__.py": "", "tests/test_a.py": "import shop" },
    [
      imports("shop", "PYTHONPATH=src "),
      imports("test_a", "cd tests && PYTHONPATH=../src:.. "),
      "PYTHONPATH=src python -m pytest",
    ],
  ],
  "src/ that is itself imported": [
    { "main.py": "from src.a import x", "src/a.py": "" },
    [imports("main"), imports("src.a")],
  ],
  "a root that the build backend names": [
    { "pyproject.toml": '[tool.setuptools.packages.find]\nwhere = ["lib"]', "lib/shop/__init__.py": "" },
    [imports("shop", "PYTHONPATH=lib ")],
  ],
  "a namespace package that is imported by its full name": [
    { "acme/db/__init__.py": "", "acme/web/views.py": "import acme.db\nimport acme.web.urls", "acme/web/urls.py": "" },
    [imports("acme.db"), imports("acme.web.urls"), imports("acme.web.views")],
  ],
  "a namespace package with relative imports": [
    { "acme/a.py": "from .b import x", "acme/b.py": "" },
    [imports("acme.a"), imports("acme.b")],
  ],
  "a folder of loose scripts": [
    { "tools/a.py": "import b", "tools/b.py": "", "tools/my-job.py": "" },
    [
      ...["a", "b"].map((name) => imports(name, "cd tools && PYTHONPATH=.. ")),
      "cd tools && PYTHONPATH=.. python my-job.py",
    ],
  ],
  "a script that imports from the folder above": [
    { "back/config.py": "", "back/jobs/seed.py": "import config" },
    [imports("config", "cd back && PYTHONPATH=.. "), imports("seed", "cd back/jobs && PYTHONPATH=..:../.. ")],
  ],
  "a stray __init__.py beside manage.py": [
    { "site/__init__.py": "", "site/manage.py": GUARD, "site/blog/__init__.py": "", "site/blog/a.py": "import blog" },
    ["__init__", "blog", "blog.a", "manage"]
      .map((name) => imports(name, "cd site && PYTHONPATH=.. "))
      .concat("cd site && PYTHONPATH=.. python manage.py"),
  ],
  "modules whose names are no identifiers": [
    { "db/__init__.py": "", "db/0001_first.py": "" },
    [`python -c '__import__("db.0001_first")'`, imports("db")],
  ],
  "a monorepo": [
    {
      "api/pyproject.toml": '[project]\ndependencies = ["core"]\n[project.scripts]\nserve = "api.cli:App.run"',
      "api/src/api/__init__.py": "import core",
      "core/pyproject.toml": "",
      "core/core/__init__.py": "",
    },
    [
      imports("api", "cd api && PYTHONPATH=src:../core "),
      imports("core", "cd core && "),
      "cd api && PYTHONPATH=src:../core python -c 'from api.cli import App; App.run()'",
    ],
  ],
  "roots and commands from the settings": [
    { "pyproject.toml": '[tool.portent]\nroots = ["a\\\\b"]\ncommands = ["python -m x --fast"]', "a/b/x.py": "" },
    [imports("x", "PYTHONPATH=a/b "), "PYTHONPATH=a/b python -m x --fast"],
  ],
};

for (const [name, [files, commands]] of Object.entries(LAYOUTS)) {
  test(`the starts of ${name}`, () => assert.deepEqual(commandsOf(files), commands));
}

test("a part of a package keeps its full name, wherever the check is started", () => {
  const files = { "pkg/__init__.py": "", "pkg/sub/__init__.py": "", "pkg/other.py": "" };
  assert.deepEqual(commandsOf(files, ["pkg/sub"]), [imports("pkg.sub")]);
  assert.deepEqual(commandsOf(files, [], { cwd: "/p/pkg/sub" }), [imports("pkg.sub", "cd ../.. && ")]);
});

test("environments, build output, links to folders and what git ignores are left out", () => {
  const files = {
    ".git/info/exclude": "mine.py",
    ".gitignore": "\uFEFFgen_*.py\r\n!gen_kept.py\r\n/out/\r\n",
    "sub/.gitignore": "!gen_inner.py",
    "env/pyvenv.cfg": "",
    "conda/conda-meta/history": "",
    ...Object.fromEntries(
      "a mine gen_a gen_kept out/a sub/out/a sub/gen_inner env/a conda/a build/lib/a node_modules/a {{name}}/a"
        .split(" ")
        .map((name) => [`${name}.py`, ""]),
    ),
  };
  const links = { "/p/loop": "/p" };
  assert.deepEqual(filesOf(files, [], { links }), ["a.py", "gen_kept.py", "sub/gen_inner.py", "sub/out/a.py"]);
  assert.deepEqual(filesOf(files, ["out", "gen_a.py"]), ["gen_a.py", "out/a.py"]);
});

test("exclude holds even for a file that is named", () => {
  const files = {
    "pyproject.toml": '[tool.portent]\nexclude = ["./data", "*_old.py"]',
    "data/a.py": "",
    "x/b_old.py": "",
    "x/data/c.py": "",
  };
  assert.deepEqual(filesOf(files), ["x/data/c.py"]);
  assert.deepEqual(filesOf(files, ["data/a.py"]), []);
});

test("a path that is missing, or is not Python, is refused", () => {
  assert.throws(() => filesOf({ "a.py": "" }, ["b.py"]), /no such file or folder: "b.py"/);
  assert.throws(() => filesOf({ "a.txt": "" }, ["a.txt"]), /"a.txt" is not a Python file/);
  assert.deepEqual(commandsOf({ tool: "#!/usr/bin/env python3\n" }, ["tool"]), ["python tool"]);
});

test("a large suite is collected whole, and only its files that patch are run", () => {
  const files = Object.fromEntries(
    Array.from({ length: 61 }, (_, at) => [`test_${at}.py`, at === 7 ? "mock.patch('a.b')" : ""]),
  );
  assert.deepEqual(commandsOf(files).slice(-2), ["python -m pytest --collect-only", "python -m pytest test_7.py"]);
});
