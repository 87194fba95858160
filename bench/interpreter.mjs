// What it costs a fresh process to describe an interpreter and its start-up, against asking the interpreter itself.
//   node bench/interpreter.mjs PYTHON...
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { median, output } from "./measure.mjs";

const ROUNDS = 21;
const ENTRY = `
import { diskTree } from "../src/files/disk.ts";
import { findInterpreter } from "../src/python/find.ts";
import { startUp } from "../src/python/start-up.ts";
const [way, python] = process.argv.slice(2);
const [cwd, env] = [process.cwd(), { ...process.env }];
const start = process.hrtime.bigint();
if (way === "ask") {
  require("node:child_process").execFileSync(python, ["-c", "import sys; print(sys.path, list(sys.modules))"]);
} else {
  const files = diskTree();
  startUp(files, findInterpreter(files, { cwd, env, python }), {}, env, cwd);
}
const end = process.hrtime.bigint();
console.log(Number(end - start) / 1e6);
`;

const pythons = process.argv.slice(2);
if (pythons.length === 0) pythons.push(output(["python3", "-c", "import sys; print(sys.executable)"]));
const folder = mkdtempSync(path.join(tmpdir(), "portent-bench-"));
try {
  const outfile = path.join(folder, "describe.cjs");
  const resolveDir = fileURLToPath(new URL(".", import.meta.url));
  buildSync({ stdin: { contents: ENTRY, resolveDir }, bundle: true, platform: "node", outfile });
  for (const python of pythons) {
    const time = (way) => Number(output([process.execPath, outfile, way, python]));
    const rounds = Array.from({ length: ROUNDS }, () => [time("read"), time("ask")]);
    const [read, ask] = [0, 1].map((column) => median(rounds.map((round) => round[column])));
    console.log(`${python}: ${read.toFixed(1)} ms from files, ${ask.toFixed(1)} ms to ask, ${(read / ask).toFixed(2)}`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
