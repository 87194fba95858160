// What the benchmarks share: commands timed in turns, so that a busy machine slows all of them alike.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** The built CLI. Run `npm run build` first. */
export const PORTENT = [process.execPath, fileURLToPath(new URL("../dist/portent.cjs", import.meta.url))];
export const EMPTY_NODE = [process.execPath, "-e", ""];

// Node cannot ask for a child's CPU time or peak memory, so Python starts each command.
const STOPWATCH = `
import json, os, signal, subprocess, sys, time
limit = int(sys.argv[1])
start = time.perf_counter()
child = subprocess.Popen(sys.argv[2:], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
signal.signal(signal.SIGALRM, lambda *_: os.kill(child.pid, signal.SIGKILL))
signal.alarm(limit)
_, status, used = os.wait4(child.pid, 0)
print(json.dumps({
    "wasStopped": signal.alarm(0) == 0 and limit > 0,
    "wallMs": (time.perf_counter() - start) * 1000,
    "cpuMs": (used.ru_utime + used.ru_stime) * 1000,
    "peakMb": used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
    "status": os.waitstatus_to_exitcode(status),
}))
`;

let stopwatchPython;

/**
 * One run of `{argv, cwd?, env?, statuses?, before?, limit?}`. An exit code outside `statuses` (default 0) is an error.
 * A command that is still running after `limit` seconds is stopped, and its figures are lower bounds.
 */
export function measure({ argv, cwd, env, statuses = [0], before, limit = 0 }) {
  // A pyenv shim would cost more than most of the commands.
  stopwatchPython ??= output(["python3", "-c", "import sys; print(sys.executable)"]);
  before?.();
  const sample = JSON.parse(
    output([stopwatchPython, "-ISc", STOPWATCH, String(limit), ...argv], { cwd, env: { ...process.env, ...env } }),
  );
  if (!sample.wasStopped && !statuses.includes(sample.status))
    throw new Error(`${argv.join(" ")} exited with ${sample.status}`);
  return sample;
}

/** Takes `{name: command}` and gives `{name: {wallMs, cpuMs, peakMb, samples}}`: medians of `rounds` turns. */
export function compare(commands, { rounds = 15, warmUps = 1 } = {}) {
  const entries = Object.entries(commands).map(([name, command]) => ({ name, command, samples: [] }));
  for (let round = -warmUps; round < rounds; round++) {
    for (const { command, samples } of round % 2 ? entries.toReversed() : entries) {
      const sample = measure(command);
      if (round >= 0) samples.push(sample);
    }
  }
  const medians = (samples) =>
    Object.fromEntries(["wallMs", "cpuMs", "peakMb"].map((key) => [key, median(samples.map((one) => one[key]))]));
  return Object.fromEntries(entries.map(({ name, samples }) => [name, { ...medians(samples), samples }]));
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function printResults(results) {
  const width = Math.max(...Object.keys(results).map((name) => name.length));
  const row = (name, cells) => console.log(name.padEnd(width) + cells.map((cell) => cell.padStart(10)).join(""));
  row("", ["wall ms", "CPU ms", "peak MB"]);
  for (const [name, { wallMs, cpuMs, peakMb }] of Object.entries(results)) {
    row(name, [wallMs.toFixed(1), cpuMs.toFixed(1), peakMb.toFixed(0)]);
  }
}

/** Prints `a / b` in wall and CPU time, with `offset` first taken off `a`. */
export function printRatio(label, a, b, offset = { wallMs: 0, cpuMs: 0 }) {
  const ratio = (key) => ((a[key] - offset[key]) / b[key]).toFixed(2);
  const note = a.wasStopped ? ", when it was stopped unfinished" : "";
  console.log(`${label}: ${ratio("wallMs")} in wall time, ${ratio("cpuMs")} in CPU time${note}`);
}

export function output([program, ...args], options) {
  const done = spawnSync(program, args, { encoding: "utf8", maxBuffer: 2 ** 28, ...options });
  if (done.status !== 0) throw new Error(`${program} failed: ${done.error?.message ?? done.stderr}`);
  return done.stdout.trim();
}
