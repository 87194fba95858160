// Cold speed of the parser against CPython's, each in a fresh process, in turns.
//   node bench/parser.mjs FOLDER [PYTHON] [ROUNDS]
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const [folder, python = "python3", rounds = "5"] = process.argv.slice(2);
if (!folder) throw new Error("usage: node bench/parser.mjs FOLDER [PYTHON] [ROUNDS]");

// Both read the files first, keep what they parse, and print wall and CPU milliseconds.
const OURS = `
import { readFileSync } from "node:fs";
import { parseFile } from "./src/syntax/parse.ts";
const sources = JSON.parse(readFileSync(process.argv[2], "utf8")).map((file) => readFileSync(file));
const [start, usage] = [performance.now(), process.cpuUsage()];
const trees = sources.map((bytes) => parseFile(bytes, { minor: 13, bodies: process.argv[3] }));
const [wall, { user, system }] = [performance.now() - start, process.cpuUsage(usage)];
console.log(JSON.stringify([wall, (user + system) / 1000, trees.filter(({ kind }) => kind === "parsed").length]));`;
const THEIRS = `
import json, sys, time
sources = [open(file, "rb").read() for file in json.load(open(sys.argv[1]))]
wall, cpu, codes = time.perf_counter(), time.process_time(), []
for source in sources:
    try: codes.append(compile(source, "f", "exec"))
    except SyntaxError: pass
print(json.dumps([(time.perf_counter() - wall) * 1000, (time.process_time() - cpu) * 1000, len(codes)]))`;

const scratch = mkdtempSync(path.join(tmpdir(), "portent-bench-"));
const [list, bundle] = [path.join(scratch, "files.json"), path.join(scratch, "parse.cjs")];
const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".py"));
writeFileSync(list, JSON.stringify(files.map((file) => path.join(folder, file))));
const resolveDir = fileURLToPath(new URL("..", import.meta.url));
buildSync({
  stdin: { contents: OURS, resolveDir },
  bundle: true,
  minifySyntax: true,
  platform: "node",
  outfile: bundle,
});

const runners = [
  { name: "CPython compile", command: [python, "-W", "ignore", "-c", THEIRS, list], runs: [] },
  { name: "check", command: [process.execPath, bundle, list, "check"], runs: [] },
  { name: "skim", command: [process.execPath, bundle, list, "skim"], runs: [] },
];
for (let round = 0; round < Number(rounds); round++) {
  for (const { command, runs } of runners) runs.push(JSON.parse(execFileSync(command[0], command.slice(1))));
}
rmSync(scratch, { recursive: true });

const median = (runs, column) => runs.map((run) => run[column]).sort((a, b) => a - b)[runs.length >> 1];
for (const { name, runs } of runners) {
  const ratio = (column) => (median(runners[0].runs, column) / median(runs, column)).toFixed(1);
  const times = `${median(runs, 0).toFixed(0)} ms (${ratio(0)}x), CPU ${median(runs, 1).toFixed(0)} ms (${ratio(1)}x)`;
  console.log(`${name.padEnd(16)} ${times}, ${median(runs, 2)} of ${files.length} files accepted`);
}
