// Times an edit in `portent lsp` against a cold `portent check`, and follows the server's memory over many edits.
//   node --import tsx bench/lsp.mjs --python ENV/bin/python [--rounds 5] [--edits 1000]
// django must be installed in ENV. An edit is timed from its message to the edited file's diagnostics, and on to the
// whole project's. The wait for a pause in the typing is left out.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { copyPackage } from "../scripts/check/packages.mjs";
import { Editor } from "../test/lsp/editor.ts";
import { measure, median, output, PORTENT } from "./measure.mjs";

const text = (fallback) => ({ type: "string", default: fallback });
const { values } = parseArgs({ options: { python: text("python3"), rounds: text("5"), edits: text("1000") } });
const python = output([values.python, "-c", "import sys; print(sys.executable)"]);
const scratch = mkdtempSync(path.join(tmpdir(), "portent-bench-"));
const cwd = copyPackage(python, "django", scratch);
const cache = path.join(scratch, "cache");

const LEAF = "django/contrib/humanize/templatetags/humanize.py";
const MIDDLE = "django/contrib/admin/options.py";
const HUB = "django/db/models/base.py";
const ROOT = "django/utils/functional.py";
const inBody = (source, n) =>
  source.replace(/^( {4}def (?:save|changelist_view)\([^)]*\):\n)/m, `$1        edit = ${n}\n`);
const atTop = (source, n) => `${source}edit${n} = ${n}\n`;
const breaking = (source, n) => `${source}from django.utils.text import gone${n}\n`;

const EDITS = [
  ["in a function of db.models.base", HUB, inBody],
  ["at the top level of a leaf", LEAF, atTop],
  ["a failing import in a leaf", LEAF, breaking],
  ["at the top level of admin.options", MIDDLE, atTop],
  ["at the top level of db.models.base", HUB, atTop],
  ["a failing import in db.models.base", HUB, breaking],
  ["at the top level of utils.functional", ROOT, atTop],
];

// Each thread loads this. The main one measures its heap at a signal, and the other adds its own.
const REPORTER = `
const { BroadcastChannel, isMainThread } = require("node:worker_threads");
const channel = new BroadcastChannel("memory");
channel.unref();
const held = () => (gc(), gc(), process.memoryUsage()).heapUsed;
if (isMainThread) process.on("SIGUSR2", () => channel.postMessage(held()));
channel.onmessage = ({ data }) =>
  require("node:fs").writeFileSync(process.env.MEMORY_FILE, (data + held()) + " " + process.memoryUsage.rss());
`;
const memoryFile = path.join(scratch, "memory");
writeFileSync(path.join(scratch, "reporter.cjs"), REPORTER);
const editor = await Editor.start(cwd, {
  args: ["--python", python],
  node: ["--expose-gc", "--require", path.join(scratch, "reporter.cjs")],
  env: { MEMORY_FILE: memoryFile },
});

let serial = 0;
const saved = (file) => readFileSync(path.join(cwd, file), "utf8");

/** The server answers this only when the whole project is up to date. */
function settled(file) {
  const start = { line: 0, character: 0 };
  return editor.about("codeAction", file, { range: { start, end: start }, context: { diagnostics: [] } });
}

/** Makes the edit, sees that the diagnostics are right, and undoes it. Gives the times of the first. */
async function edit([label, file, change], { waits = true } = {}) {
  const edited = change(saved(file), ++serial);
  const started = performance.now();
  await editor.change(file, { text: edited });
  const own = performance.now() - started;
  const isMarked = editor.diagnostics(file).some(({ message }) => message.includes(`gone${serial}`));
  if (edited === saved(file) || isMarked !== (change === breaking)) throw new Error(`wrong result: ${label}`);
  if (waits) await settled(file);
  const whole = performance.now() - started;
  await editor.change(file, { text: saved(file) });
  await settled(file);
  return { own, whole };
}

async function memory() {
  writeFileSync(memoryFile, "");
  editor.process.kill("SIGUSR2");
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, 50));
    const [heap, resident] = readFileSync(memoryFile, "utf8").split(" ");
    if (resident) return `${(heap / 2 ** 20).toFixed(1)} MB live, ${(resident / 2 ** 20).toFixed(0)} MB resident`;
  }
}

const cold = {
  argv: [...PORTENT, "check", "--python", python],
  cwd,
  env: { PORTENT_CACHE_DIR: cache },
  statuses: [0, 1],
  before: () => rmSync(cache, { recursive: true, force: true }),
};
for (const file of [LEAF, MIDDLE, HUB, ROOT]) await editor.open(file);
const colds = [];
const times = EDITS.map(() => []);
for (let round = 0; round < Number(values.rounds); round++) {
  colds.push(measure(cold).wallMs);
  for (const [index, one] of EDITS.entries()) times[index].push(await edit(one));
}
const cell = (samples) => `${median(samples).toFixed(0)} ms ${(median(samples) / median(colds)).toFixed(3)}`;
const row = (label, ...cells) => console.log(label.padEnd(38) + cells.map((one) => one.padStart(18)).join(""));
if (colds.length) {
  row("", "edited file", "whole project");
  row("cold check", "", cell(colds));
  for (const [index, [label]] of EDITS.entries()) {
    row(label, ...["own", "whole"].map((key) => cell(times[index].map((sample) => sample[key]))));
  }
}

// Each turn is two edits. Most are of the first three kinds, as in real typing, and one in ten is of the others.
const total = Number(values.edits);
for (let turn = 1; turn * 2 <= total; turn++) {
  // Half of those are typed over before their check ends.
  await edit(turn % 10 ? EDITS[turn % 3] : EDITS[3 + (Math.floor(turn / 20) % 4)], { waits: turn % 20 !== 10 });
  if (turn === 1 || (turn * 2) % 100 === 0) console.log(`after ${turn * 2} edits: ${await memory()}`);
}
await editor.stop();
rmSync(scratch, { recursive: true });
