// Times tracing beside VizTracer and cProfile, from start until the file is written.
//   node bench/trace.mjs --python ENV/bin/python [--rounds 7]      ENV needs `pip install viztracer`
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { compare, median, output, printRatio, printResults } from "./measure.mjs";

const { values } = parseArgs({
  options: { python: { type: "string", default: "python3" }, rounds: { type: "string", default: "7" } },
});
const PROGRAMS = {
  "imports.py": `import asyncio, argparse, csv, dataclasses, decimal, doctest, email.mime.multipart, http.server
import logging.config, multiprocessing.pool, pydoc, tarfile, zipfile, unittest.mock, urllib.request, xmlrpc.client`,
  "tiny.py": "def fib(n): return n if n < 2 else fib(n - 1) + fib(n - 2)\nfib(25)",
  "library.py": `import ast, textwrap
def rewrite(text): return ast.unparse(ast.parse(text))
for _ in range(20): rewrite(open(textwrap.__file__).read())`,
};
// VizTracer records in C and writes at exit, while portent writes as it goes. This shows the difference.
const selfTimed = (text) => `import os, time
start = time.perf_counter()
${text}
with open(os.environ.get("TIMES", os.devnull), "a") as file: print((time.perf_counter() - start) * 1000, file=file)`;
const cwd = mkdtempSync(path.join(tmpdir(), "portent-bench-"));
const env = { PYTHONPATH: fileURLToPath(new URL("../python", import.meta.url)), PYTHONDONTWRITEBYTECODE: "" };
const python = output([values.python, "-c", "import sys; print(sys.executable)"]);
// All three tools report on stderr.
const command = (...words) => ({ argv: ["sh", "-c", 'exec "$@" 2>/dev/null', "sh", python, ...words], cwd, env });
const run = (...words) => command("-m", "portent", "run", ...words);
const timesOf = (name) => path.join(cwd, `${name}.times`);
const rounds = Number(values.rounds);

function compareImports() {
  console.log("imports.py: 16 large standard packages");
  const commands = {
    python: command("imports.py"),
    run: run("imports.py"),
    "run --trace-imports": run("--trace-imports", "imports.json", "imports.py"),
  };
  const results = compare(commands, { rounds: 6 * rounds });
  printResults(results);
  for (const base of ["run", "python"]) printRatio(`traced / ${base}`, results["run --trace-imports"], results[base]);
}

function compareCalls(file, about, isFiltered) {
  console.log(`\n${file}: ${about}`);
  // Like portent, VizTracer is to record Python functions only, and not importlib's.
  const same = ["--ignore_c_function", "--ignore_frozen", ...(isFiltered ? ["--include_files", cwd] : [])];
  const commands = {
    python: command(file),
    cProfile: command("-m", "cProfile", "-o", "profile.out", file),
    VizTracer: command("-m", "viztracer", ...same, "-o", "viztracer.json", "--", file),
    portent: run("--trace", "portent.json", ...(isFiltered ? ["--trace-include", cwd] : []), file),
  };
  for (const [name, one] of Object.entries(commands)) {
    one.env = { ...env, TIMES: timesOf(name) };
    rmSync(timesOf(name), { force: true });
  }
  const results = compare(commands, { rounds });
  printResults(results);
  const inside = (name) => median(readFileSync(timesOf(name), "utf8").trim().split("\n").map(Number)).toFixed(0);
  console.log(
    `ms inside the program: ${Object.keys(commands)
      .map((name) => `${name} ${inside(name)}`)
      .join(", ")}`,
  );
  const spans = (name) => readFileSync(path.join(cwd, name), "utf8").match(/"ph": ?"X"/g)?.length;
  console.log(`spans: ${spans("portent.json")} by portent, ${spans("viztracer.json")} by VizTracer`);
  for (const peer of ["VizTracer", "cProfile", "python"])
    printRatio(`portent / ${peer}`, results.portent, results[peer]);
}

try {
  for (const [name, text] of Object.entries(PROGRAMS)) writeFileSync(path.join(cwd, name), selfTimed(text));
  compareImports();
  compareCalls("tiny.py", "nothing but calls", false);
  compareCalls("library.py", "a library at work, all recorded", false);
  compareCalls("library.py", "the same, with only the project's files recorded", true);
} finally {
  rmSync(cwd, { recursive: true });
}
