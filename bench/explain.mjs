// Times `portent explain` against the real import.
//   node bench/explain.mjs --python ENV/bin/python [--rounds 15] [MODULE]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { compare, EMPTY_NODE, output, PORTENT, printRatio, printResults } from "./measure.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { python: { type: "string", default: "python3" }, rounds: { type: "string", default: "15" } },
});
const code = `import ${positionals[0] ?? "django.contrib.admin"}`;
const python = output([values.python, "-c", "import sys; print(sys.executable)"]);
const cwd = mkdtempSync(path.join(tmpdir(), "portent-bench-"));
const explain = [...PORTENT, "explain", "--json", python, "-c", code];
const env = { PORTENT_CACHE_DIR: path.join(cwd, ".cache") };
const emptied = path.join(cwd, ".emptied");

try {
  const { outcome, modules } = JSON.parse(output(explain, { cwd, env: { ...process.env, ...env } }));
  console.log(`${code}: ${outcome}, ${modules.length} modules listed\n`);
  const commands = {
    python: { argv: [python, "-c", code], cwd },
    portent: { argv: explain, cwd, env },
    "portent, first run": {
      argv: explain,
      cwd,
      env: { PORTENT_CACHE_DIR: emptied },
      before: () => rmSync(emptied, { recursive: true, force: true }),
    },
    "portent, no cache": { argv: explain, cwd, env: { PORTENT_CACHE_DIR: "" } },
    "empty node": { argv: EMPTY_NODE, cwd },
  };
  const results = compare(commands, { rounds: Number(values.rounds) });
  printResults(results);
  console.log();
  for (const name of ["portent", "portent, first run", "portent, no cache"]) {
    printRatio(`(${name} - empty node) / python`, results[name], results.python, results["empty node"]);
  }
} finally {
  rmSync(cwd, { recursive: true });
}
