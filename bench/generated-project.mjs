import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";

const PER_PACKAGE = 100;
const BRANCHES = 4;

/**
 * Writes a project that imports from every start. Its modules form a tree of imports, so that no chain comes near
 * Python's recursion limit. With `small` cycles, pairs of modules import each other, and read a name that is defined
 * above the import. With a `large` one, each leaf imports the root as well, which puts every module on one cycle.
 */
export function generateProject(folder, size, cycles) {
  const nameOf = (index) => `app.p${Math.floor(index / PER_PACKAGE)}.m${index}`;
  mkdirSync(path.join(folder, "app"), { recursive: true });
  writeFileSync(path.join(folder, "app", "__init__.py"), "");
  for (let index = 0; index < size; index++) {
    const file = path.join(folder, `${nameOf(index).replaceAll(".", "/")}.py`);
    if (index % PER_PACKAGE === 0) {
      mkdirSync(path.dirname(file));
      writeFileSync(path.join(path.dirname(file), "__init__.py"), "");
    }
    const children = Array.from({ length: BRANCHES }, (_, at) => index * BRANCHES + at + 1).filter((at) => at < size);
    const partner = index === 0 ? 0 : index % 2 ? index + 1 : index - 1;
    const back = cycles === "large" ? (children.length ? [] : [0]) : partner > 0 && partner < size ? [partner] : [];
    const others = [...children, ...back];
    const lines = [
      "import os",
      `class Thing${index}:\n    def path(self):\n        return os.path.join("a", "b")`,
      ...others.map((other) => `from ${nameOf(other)} import Thing${other}`),
      `def make():\n    return [${others.map((other) => `Thing${other}()`).join(", ")}]`,
    ];
    writeFileSync(file, `${lines.join("\n")}\n`);
  }
}
