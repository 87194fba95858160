import assert from "node:assert/strict";
import { test } from "node:test";
import { portent } from "../support/portent.ts";
import { project } from "../support/project.ts";

/** The errors, in an environment where portent itself is not installed. */
function errorsIn(files) {
  const { stdout } = portent(["check", "--json"], { cwd: project(files), env: { PYTHONPATH: "" } });
  const errors = JSON.parse(stdout).findings.filter(({ severity }) => severity === "error");
  return errors.map(({ file, line, rule }) => `${file.split("/").at(-1)}:${line} ${rule}`).sort();
}

const WORKING = {
  "main.py": `import portent
portent.enable_path_syntax()
portent.enable_search_path()
portent.import_file("loose.py")
import marked, confined, pkg
from pkg import Engine
pkg.late.X
`,
  "loose.py": "from . import beside\n",
  "beside.py": "",
  "marked.py": "# portent: path-syntax\nfrom ./vendor/old.py import OLD\n",
  "confined.py": '__search_path__ = ["vendor"]\nfrom old import OLD\n',
  "old.py": "",
  "vendor/old.py": "OLD = 1\n",
  "pkg/__init__.py": 'import portent\nportent.export("._core", "Engine")\nportent.submodules()\n',
  "pkg/_core.py": "class Engine: pass\n",
  "pkg/late.py": "X = 1\n",
};

test("check raises no alarm for a module that works only through the helpers", () => {
  assert.deepEqual(errorsIn(WORKING), []);
});

test("check finds mistakes behind the helpers", () => {
  const errors = errorsIn({
    ...WORKING,
    "a.py": "# portent: path-syntax\nfrom ./vendor/old.py import NEW\n",
    "b.py": '__search_path__ = ["vendor"]\nimport json\n',
    "c.py": 'import portent\nportent.import_file("vendor/gone.py")\n',
    "d.py": "from portent.LOCALS import os\n",
    "e.py": "from . import beside\n",
  });
  assert.deepEqual(errors, [
    "a.py:2 missing-name",
    "b.py:2 missing-module",
    "c.py:2 missing-module",
    "d.py:1 missing-module",
    "e.py:1 relative-import",
  ]);
});
