// Times `portent check` against its peers, and against itself on a project ten times the size.
//   node bench/check.mjs --python ENV/bin/python [--rows fresh,pylint,pyright,ruff,scale] [--rounds 3] [PACKAGE…]
// The packages, by default django, sympy and pandas, must be installed in ENV. The peers are taken from PATH, unless
// --pylint, --pyright or --ruff name them. pylint and Pyright take minutes, so each runs once, between portent's runs,
// and is stopped after --limit seconds.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { copyPackage } from "../scripts/check/packages.mjs";
import { generateProject } from "./generated-project.mjs";
import { compare, EMPTY_NODE, measure, median, output, PORTENT, printRatio, printResults } from "./measure.mjs";

const text = (fallback) => ({ type: "string", default: fallback });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    python: text("python3"),
    rows: text("fresh,pylint,pyright,ruff,scale"),
    rounds: text("3"),
    sample: text("20"),
    limit: text("600"),
    pylint: text("pylint"),
    pyright: text("pyright"),
    ruff: text("ruff"),
  },
});
const python = output([values.python, "-c", "import sys; print(sys.executable)"]);
const rows = new Set(values.rows.split(","));
const rounds = Number(values.rounds);
const limit = Number(values.limit);
const scratch = mkdtempSync(path.join(tmpdir(), "portent-bench-"));
const ANY_STATUS = Array.from({ length: 32 }, (_, status) => status);
const PYLINT_CHECKS = "cyclic-import,import-error,no-name-in-module,relative-beyond-top-level";
const FIELDS = ["wallMs", "cpuMs", "peakMb"];

/** A cold run finds the cache empty, and pays for filling it. */
function checkIn(cwd, isCold) {
  const cache = path.join(scratch, `cache-${path.basename(cwd)}-${isCold}`);
  const before = isCold ? () => rmSync(cache, { recursive: true, force: true }) : undefined;
  return {
    argv: [...PORTENT, "check", "--python", python],
    cwd,
    env: { PORTENT_CACHE_DIR: cache },
    statuses: [0, 1],
    before,
  };
}

function sourcesIn(cwd, name) {
  const all = readdirSync(path.join(cwd, name), { recursive: true }).sort();
  return all.flatMap((file) => (file.endsWith(".py") && !file.endsWith("__main__.py") ? path.join(name, file) : []));
}

/** An even sample, each with its bytecode already written, scaled to the number of modules. */
function freshProcesses(cwd, name) {
  const files = sourcesIn(cwd, name);
  const size = Math.min(Number(values.sample), files.length);
  const samples = Array.from({ length: size }, (_, index) => {
    const file = files[Math.floor(((index + 0.5) * files.length) / size)];
    const module = file.replace(/(?:.__init__)?\.py$/, "").replaceAll(path.sep, ".");
    const env = { PYTHONPYCACHEPREFIX: path.join(scratch, "bytecode"), PYTHONDONTWRITEBYTECODE: "" };
    const command = { argv: [python, "-c", `__import__("${module}")`], cwd, env, statuses: [0, 1] };
    return compare({ command }, { rounds: 1 }).command;
  });
  const total = (field) => (samples.reduce((sum, sample) => sum + sample[field], 0) * files.length) / size;
  return { wallMs: total("wallMs"), cpuMs: total("cpuMs"), peakMb: Math.max(...samples.map(({ peakMb }) => peakMb)) };
}

const PEERS = {
  fresh: freshProcesses,
  pylint(cwd, name) {
    const argv = [values.pylint, "--disable=all", `--enable=${PYLINT_CHECKS}`, "--persistent=n", name];
    return measure({ argv, cwd, env: { PYTHONDONTWRITEBYTECODE: "1" }, statuses: ANY_STATUS, limit });
  },
  pyright(cwd, name) {
    const settings = { include: [name], typeCheckingMode: "off", reportImportCycles: "error" };
    writeFileSync(path.join(cwd, "pyrightconfig.json"), JSON.stringify(settings));
    return measure({ argv: [values.pyright, "--pythonpath", python], cwd, statuses: [0, 1], limit });
  },
};

function coldRows(cwd, name) {
  const own = [];
  const results = {};
  const sampleOwn = () => own.push(...Array.from({ length: rounds }, () => measure(checkIn(cwd, true))));
  sampleOwn();
  for (const [peer, run] of Object.entries(PEERS).filter(([row]) => rows.has(row))) {
    results[peer] = run(cwd, name);
    sampleOwn();
  }
  const cold = Object.fromEntries(FIELDS.map((field) => [field, median(own.map((sample) => sample[field]))]));
  printResults({ "portent, cold": cold, ...results });
  for (const [peer, result] of Object.entries(results)) printRatio(`${peer} / portent`, result, cold);
}

/** Each round edits another file of an even sample: inside its last function, or by a new name at its top level. */
function warmRows(cwd, name) {
  const files = sourcesIn(cwd, name).map((file) => path.join(cwd, file));
  const LAST_RETURN = /^( {4,})return\b(?![\s\S]*^ {4,}return\b)/m;
  const editable = files.filter((file) => LAST_RETURN.test(readFileSync(file, "utf8")));
  const warm = checkIn(cwd, false);
  const turns = rounds * 3;
  const editing = (edit) => {
    let turn = 0;
    const before = () => {
      const file = editable[Math.floor(((turn++ + 0.5) * editable.length) / turns)];
      writeFileSync(file, edit(readFileSync(file, "utf8")));
    };
    return { ...warm, before };
  };
  measure(warm);
  const commands = {
    "portent, no edit": warm,
    "portent, edit in a function": editing((source) => source.replace(LAST_RETURN, "$1edited = 1\n$&")),
    "portent, edit at top level": editing((source) => `${source}\nEDITED = 1\n`),
    ruff: { argv: [values.ruff, "analyze", "graph", "--quiet", name], cwd },
    "empty node": { argv: EMPTY_NODE, cwd },
  };
  const results = compare(commands, { rounds: turns, warmUps: 0 });
  printResults(results);
  for (const row of Object.keys(commands).slice(0, 3)) {
    printRatio(`(${row} - empty node) / ruff`, results[row], results.ruff, results["empty node"]);
    const each = results[row].samples.map(
      ({ wallMs }) => (wallMs - results["empty node"].wallMs) / results.ruff.wallMs,
    );
    const sorted = each.sort((a, b) => a - b).map((ratio) => ratio.toFixed(1));
    console.log(`  round by round: ${sorted.join(" ")}`);
  }
}

function scaleRows(cycles) {
  const commands = {};
  for (const size of [2000, 20000]) {
    const cwd = path.join(scratch, `${cycles}-${size}`);
    generateProject(cwd, size, cycles);
    commands[size] = { ...checkIn(cwd, true), statuses: [0] };
  }
  const results = compare(commands, { rounds, warmUps: 0 });
  printResults(results);
  printRatio("20,000 / 2,000", results[20000], results[2000]);
  console.log(`20,000 / 2,000: ${(results[20000].peakMb / results[2000].peakMb).toFixed(2)} in peak memory`);
}

try {
  const needsPackages = [...rows].some((row) => row !== "scale");
  for (const name of !needsPackages ? [] : positionals.length ? positionals : ["django", "sympy", "pandas"]) {
    console.log(`\n${name}`);
    const cwd = copyPackage(python, name, scratch);
    coldRows(cwd, name);
    if (rows.has("ruff")) warmRows(cwd, name);
  }
  for (const cycles of rows.has("scale") ? ["small", "large"] : []) {
    console.log(`\ngenerated, with ${cycles === "small" ? "small cycles" : "one large cycle"}`);
    scaleRows(cycles);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
