import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { stdlibModuleNames, stdlibTable } from "../../src/python/tables.ts";
import { PYTHONS } from "./real.ts";

const MINORS = [9, 10, 11, 12, 13, 14, 15];
const versionsWith = (holds) => MINORS.filter((minor) => holds(stdlibTable(minor)));

test("modules and names come and go with the version", () => {
  const modules = { tomllib: [11, 15], distutils: [9, 11], cgi: [9, 12], annotationlib: [14, 15], profiling: [15, 15] };
  for (const [name, [first, last]] of Object.entries(modules)) {
    const expected = MINORS.filter((minor) => first <= minor && minor <= last);
    assert.deepEqual(
      versionsWith((table) => table.module(name)),
      expected,
      name,
    );
  }
  assert.deepEqual(
    versionsWith((table) => table.module("collections").names.has("__getattr__")),
    [9],
  );
  assert.deepEqual(
    versionsWith((table) => table.module("itertools").names.has("batched")),
    [12, 13, 14, 15],
  );
});

test("a module of another platform is known, and a property of Object is no module", () => {
  assert.deepEqual(stdlibTable(12).platforms("winreg"), ["win32"]);
  assert.ok(!stdlibTable(12).platforms("curses.ascii").includes("win32"));
  assert.equal(stdlibTable(12).platforms("constructor"), undefined);
  assert.equal(stdlibTable(16), stdlibTable(15));
});

test("names have their kinds, and constants only where no machine differs", () => {
  const at = (module, name) => stdlibTable(12).module(module).names.get(name);
  assert.deepEqual(at("os", "path"), { kind: "module", name: "posixpath" });
  assert.deepEqual(stdlibTable(12).module("os").registers, ["os.path"]);
  assert.deepEqual(at("logging", "ERROR"), { kind: "constant", value: 40 });
  assert.deepEqual(at("sys", "platform"), { kind: "object" });
  assert.equal(at("json", "JSONDecodeError").bases[0], "builtins.ValueError");
});

test("every entry decodes, and imports only modules that the version has", () => {
  for (const minor of MINORS) {
    const table = stdlibTable(minor);
    for (const name of stdlibModuleNames(minor)) {
      const module = table.module(name);
      if (!module) continue;
      assert.ok(module.names.has("__doc__"), name);
      const unknown = module.imports.filter((other) => !table.platforms(other) && !other.startsWith("_sysconfigdata"));
      assert.deepEqual(
        unknown.filter((other) => other !== "__main__"),
        [],
        `${name} in 3.${minor}`,
      );
    }
  }
});

for (const python of PYTHONS) {
  test(`${python.name}: the table has every public module, and the names of some`, () => {
    const code = `import sys, json, abc, dataclasses, functools, logging
print(json.dumps([list(getattr(sys, "stdlib_module_names", sys.builtin_module_names)),
    {m.__name__: list(vars(m)) for m in (json, abc, dataclasses, functools, logging)}]))`;
    const [modules, names] = JSON.parse(execFileSync(python.executable, ["-ISc", code], { encoding: "utf8" }));
    const table = stdlibTable(python.minor);
    const lacking = (all, has) => all.filter((name) => !name.startsWith("_") && !has(name));
    assert.deepEqual(lacking(modules, table.platforms), []);
    for (const module of Object.keys(names)) {
      assert.deepEqual(
        lacking(names[module], (name) => table.module(module).names.has(name)),
        [],
        module,
      );
    }
  });
}
