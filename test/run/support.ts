import { type SpawnOptions, type SpawnSyncOptions, spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import type { TestContext } from "node:test";
import { fileURLToPath } from "node:url";

export const BIN = fileURLToPath(new URL("../../dist/portent.cjs", import.meta.url));
export const PYTHON = spawnSync("python3", ["-c", "import sys; print(sys.executable)"], {
  encoding: "utf8",
}).stdout.trim();
export const env = { ...process.env, VIRTUAL_ENV: "", CONDA_PREFIX: "", PYTHONPATH: "", PYTHONUNBUFFERED: "1" };

export function project(t: TestContext, files: Record<string, string>): string {
  const root = realpathSync(mkdtempSync(path.join(tmpdir(), "portent-run-")));
  t.after(() => rmSync(root, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), text);
  }
  return root;
}

export function portent(cwd: string, args: string[], options: SpawnSyncOptions = {}) {
  return spawnSync(process.execPath, [BIN, ...args], { cwd, env, timeout: 60_000, ...options, encoding: "utf8" });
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
