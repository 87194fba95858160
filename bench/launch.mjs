// Times what `portent run` adds to plain `python`, for a module in a package.
//   node bench/launch.mjs [--python PATH] [--rounds 41]
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { compare, output, PORTENT, printRatio, printResults } from "./measure.mjs";

const { values } = parseArgs({
  options: { python: { type: "string", default: "python3" }, rounds: { type: "string", default: "41" } },
});
const cwd = mkdtempSync(path.join(tmpdir(), "portent-bench-"));

try {
  // portent has to find this environment by itself, as it does in a project.
  output([values.python, "-m", "venv", "--without-pip", path.join(cwd, ".venv")]);
  const python = path.join(cwd, ".venv/bin/python");
  mkdirSync(path.join(cwd, "pkg"));
  const files = { "pkg/__init__.py": "", "pkg/a.py": "from . import b", "pkg/b.py": "", "empty.cjs": "" };
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(cwd, name), text);
  // Reading extra certificates doubles Node's start, and its noise.
  const env = { VIRTUAL_ENV: "", CONDA_PREFIX: "", NODE_EXTRA_CA_CERTS: "" };
  const PYTHONPATH = fileURLToPath(new URL("../python", import.meta.url));
  const results = compare(
    {
      python: { argv: [python, "-m", "pkg.a"], cwd, env },
      "python -m portent run": { argv: [python, "-m", "portent", "run", "pkg/a.py"], cwd, env: { ...env, PYTHONPATH } },
      "empty node": { argv: [process.execPath, "empty.cjs"], cwd, env },
      "portent run": { argv: [...PORTENT, "run", "pkg/a.py"], cwd, env },
    },
    { rounds: Number(values.rounds) },
  );
  printResults(results);
  const added = (name, ...parts) =>
    parts.reduce((ms, part) => ms - results[part].wallMs, results[name].wallMs).toFixed(1);
  console.log(`\npython -m portent run adds ${added("python -m portent run", "python")} ms`);
  console.log(`portent run adds ${added("portent run", "python", "empty node")} ms beyond Node's own start`);
  printRatio("(portent run - empty node) / python", results["portent run"], results.python, results["empty node"]);
} finally {
  rmSync(cwd, { recursive: true });
}
