// `portent fix` against `portent check`, on a copy of Django with one import cycle put in.
//   node bench/fix.mjs ENV/bin/python [ROUNDS]
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { copyPackage } from "../scripts/check/packages.mjs";
import { compare, output, PORTENT, printRatio, printResults } from "./measure.mjs";

const [typed, rounds = 5] = process.argv.slice(2);
if (!typed) throw new Error("give the interpreter of an environment that has Django");
const python = path.resolve(typed);
const scratch = mkdtempSync(path.join(tmpdir(), "portent-bench-"));
try {
  const cwd = copyPackage(python, "django", scratch);
  // Django's own findings go into a baseline, so that the cycle is the one fault.
  output([...PORTENT, "check", "--write-baseline", "--python", python], { cwd });
  const file = path.join(cwd, "django/db/models/query_utils.py");
  const original = readFileSync(file, "utf8");
  const inner = /^ +(from django\.db\.models\.sql import Query)\n/m;
  const broken = original
    .replace(inner, "")
    .replace(/^from django\.utils import tree\n/m, `$&${inner.exec(original)[1]}\n`);
  const command = (text, statuses, ...args) => ({
    argv: [...PORTENT, ...args, "--python", python],
    cwd,
    statuses,
    before: () => writeFileSync(file, text),
  });
  const results = compare(
    {
      "check, no fault": command(original, [0], "check", "--no-cache"),
      "check, one fault": command(broken, [1], "check", "--no-cache"),
      "fix, one fault": command(broken, [0], "fix"),
    },
    { rounds: Number(rounds), warmUps: 0 },
  );
  printResults(results);
  for (const name of ["check, one fault", "check, no fault"])
    printRatio(`fix / ${name}`, results["fix, one fault"], results[name]);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
