// What the import helpers cost: `node bench/import-helpers.mjs PYTHON [ROUNDS]`, where PYTHON has Django.
import { delimiter } from "node:path";
import { fileURLToPath } from "node:url";
import { compare, median, output, printRatio, printResults } from "./measure.mjs";

const [python, rounds = "31"] = process.argv.slice(2);
if (!python) {
  console.error("usage: node bench/import-helpers.mjs PYTHON [ROUNDS]");
  process.exit(2);
}
const folders = ["../python", "../scripts/imports"].map((path) => fileURLToPath(new URL(path, import.meta.url)));
const env = { PYTHONPATH: folders.join(delimiter), PYTHONDONTWRITEBYTECODE: "" };

function importMs(statement) {
  const code = `import time; start = time.perf_counter(); ${statement}; print((time.perf_counter() - start) * 1000)`;
  const once = () => Number(output([python, "-c", code], { env: { ...process.env, ...env } }));
  return median(Array.from({ length: Number(rounds) }, once));
}

for (const statement of ["import portent", "from portent import import_file", "import all_hooks", "import json"]) {
  console.log(`${statement.padEnd(32)}${importMs(statement).toFixed(2)} ms`);
}

// `import django` alone loads almost nothing. This is what a project's start loads.
const DJANGO = "import django.contrib.admin, django.core.management, django.db.models, django.forms, django.test";
const command = (code) => ({ argv: [python, "-c", code], env });
const results = compare(
  { plain: command(DJANGO), "all hooks": command(`import all_hooks; ${DJANGO}`) },
  { rounds: Number(rounds) },
);
printResults(results);
printRatio("Django with all hooks / plain", results["all hooks"], results.plain);
