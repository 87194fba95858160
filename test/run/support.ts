import { type SpawnOptions, spawn, spawnSync } from "node:child_process";
import { createInterface } from "node:readline";
import type { TestContext } from "node:test";
import { BIN, portent as runPortent } from "../support/portent.ts";

export const PYTHON = spawnSync("python3", ["-c", "import sys; print(sys.executable)"], {
  encoding: "utf8",
}).stdout.trim();
export const env = { ...process.env, VIRTUAL_ENV: "", CONDA_PREFIX: "", PYTHONPATH: "", PYTHONUNBUFFERED: "1" };

export function portent(cwd: string, args: string[], options = {}) {
  return runPortent(args, { cwd, env, ...options });
}

/** Starts portent as the leader of a process group of its own. */
export function start(t: TestContext, cwd: string, args: string[], options: SpawnOptions = {}) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env, detached: true, stdio: "pipe", ...options });
  t.after(() => child.kill("SIGKILL"));
  const lines = createInterface(child.stdout ?? process.stdin)[Symbol.asyncIterator]();
  return {
    child,
    pid: child.pid as number,
    nextLine: async () => (await lines.next()).value,
    ended: new Promise((resolve) => child.on("exit", (code, signal) => resolve(signal ?? code))),
  };
}
