/**
 * Mutates pieces of real code, and compares the parser with CPython on each mutant.
 *   npx tsx scripts/syntax/fuzz.ts PYTHON [--seed N] [--count N] [--show N] [FILE...]
 */
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { mutants } from "./mutate.ts";
import { Oracle, Tally } from "./oracle.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "1" },
    count: { type: "string", default: "20000" },
    show: { type: "string", default: "10" },
  },
});
const [python = "python3", ...given] = positionals;
const oracle = new Oracle(python);
const library = readdirSync(oracle.stdlib).filter((name) => name.endsWith(".py") && name !== "sitecustomize.py");
const files = given.length > 0 ? given : library.sort().map((name) => path.join(oracle.stdlib, name));
const texts = files.map((file) => readFileSync(file, "utf8"));
const tally = new Tally(Number(values.show));
for (const text of mutants(texts, Number(values.seed), Number(values.count))) {
  tally.add(await oracle.compare(Buffer.from(text), true), (lines) => excerpt(text, lines));
}
oracle.close();
tally.finish(`3.${oracle.minor}`);

/** The lines that either side blames, or all of them. */
function excerpt(text: string, lines: readonly number[]): string {
  const first = lines.length > 0 ? Math.min(...lines) : 1;
  const part = text.split(/\r\n?|\n/).slice(first - 1, lines.length > 0 ? Math.max(...lines) : undefined);
  return `from line ${first}, ${JSON.stringify(part.join("\n").replace(/(\S) {2,}/g, "$1 "))}`;
}
