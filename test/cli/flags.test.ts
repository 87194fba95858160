import assert from "node:assert/strict";
import { test } from "node:test";
import { parseFlags } from "../../src/cli/flags.ts";

const usage = {
  name: "demo",
  summary: "",
  operands: "[PATHS]",
  flags: {
    json: { help: "" },
    output: { help: "", short: "o", value: "FILE" },
    format: { help: "", choices: ["text", "sarif"] },
    only: { help: "", value: "RULE", repeats: true },
  },
};

test("flags may stand anywhere, with their values attached or apart", () => {
  assert.deepEqual(parseFlags(usage, ["a", "--only=x", "-o", "out", "b", "--only", "y", "--", "--json"]), {
    flags: { json: false, output: "out", format: undefined, only: ["x", "y"] },
    operands: ["a", "b", "--json"],
  });
});

test("another program's words are left alone", () => {
  const parse = (...args) => parseFlags({ ...usage, takesCommand: true }, args).operands;
  assert.deepEqual(parse("--json", "app.py", "--json", "--", "-h"), ["app.py", "--json", "--", "-h"]);
  assert.deepEqual(parse("-m", "tool", "--help"), ["-m", "tool", "--help"]);
});

for (const [args, message] of [
  [["--jsno"], "demo has no flag --jsno: did you mean --json?"],
  [["-json"], "demo has no flag -json: did you mean --json?"],
  [["--zebra"], "demo has no flag --zebra: see `portent demo --help`"],
  [["--json=1"], "--json takes no value"],
  [["--output", "--json"], "--output needs a value"],
  [["--format", "xml"], '--format takes one of text, sarif, not "xml"'],
]) {
  test(`${args.join(" ")} is refused in one line`, () => {
    assert.throws(() => parseFlags(usage, args), { name: "UserError", message });
  });
}
