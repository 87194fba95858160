/**
 * Holds the parser against CPython: its verdict, its line and its whole tree.
 *   npx tsx scripts/syntax/compare.ts PYTHON [FOLDER]     every file in FOLDER, or in the standard library
 *   npx tsx scripts/syntax/compare.ts PYTHON --snippets   the programs inside CPython's own tests of syntax
 * `--every N` takes a sample. `--tests FOLDER` borrows the tests of another version. `--show N` prints more.
 */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { Oracle, Tally } from "./oracle.ts";

const SYNTAX_TESTS =
  "syntax grammar exceptions fstring patma named_expressions type_params type_aliases coroutines generators genexps " +
  "unpack_ex eof positional_only_arg scope global compile except_star listcomps setcomps dictcomps string_literals " +
  "tokenize unparse with type_annotations flufl asyncgen";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    snippets: { type: "boolean" },
    tests: { type: "string" },
    every: { type: "string", default: "1" },
    show: { type: "string", default: "10" },
  },
});
const oracle = new Oracle(positionals[0] ?? "python3");
const tally = new Tally(Number(values.show));

if (values.snippets) {
  for (const name of SYNTAX_TESTS.split(" ")) {
    const file = path.join(values.tests ?? path.join(oracle.stdlib, "test"), `test_${name}.py`);
    for (const text of existsSync(file) ? await oracle.snippets(file) : []) {
      tally.add(await oracle.compare(Buffer.from(text), true), () => JSON.stringify(text).slice(0, 200));
    }
  }
} else {
  const root = positionals[1] ?? oracle.stdlib;
  const files = readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".py") && !/^site(-packages|customize)/.test(file))
    .sort()
    .filter((_, index) => index % Number(values.every) === 0);
  for (const file of files) tally.add(await oracle.compare(readFileSync(path.join(root, file)), true), () => file);
}
oracle.close();
tally.finish(`3.${oracle.minor}`);
