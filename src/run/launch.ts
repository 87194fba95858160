import { spawn } from "node:child_process";
import { constants } from "node:os";
import type { Environment } from "../python/interpreter.ts";
import { type LaunchCommand, readChoice } from "./arguments.ts";
import { inheritedDescriptors } from "./descriptors.ts";
import { relaySignals } from "./signals.ts";
import { cannotStart, launcherCommand, workingFolder } from "./start.ts";

/** Runs the command in Python on this process's terminal and streams, and ends as Python ends. */
export async function launch(home: string, command: LaunchCommand, args: readonly string[]): Promise<number> {
  const choice = readChoice(command, args);
  const [python, ...boot] = launcherCommand(home, choice, workingFolder(), process.env as Environment);
  const typed = [process.execPath, ...process.execArgv, ...process.argv.slice(1, 2)];
  const stdio = [0, 1, 2, ...inheritedDescriptors()];
  // By this pipe's closing, Python learns that Node was killed outright.
  const hasLifeline = process.platform === "linux";
  const child = spawn(python, [...boot, "node", String(typed.length), ...typed, command.name, ...args], {
    stdio: hasLifeline ? [...stdio, "pipe"] : stdio,
    env: hasLifeline ? { ...process.env, PORTENT_LIFELINE: String(stdio.length) } : process.env,
  });
  const stopRelaying = relaySignals(child);
  const ending = await new Promise<number | NodeJS.Signals>((resolve, reject) => {
    child.on("exit", (code, signal) => resolve(signal ?? code ?? 1));
    child.on("error", (error) => reject(cannotStart(python, error)));
  }).finally(() => {
    stopRelaying();
    child.stdio?.[stdio.length]?.destroy();
  });
  return typeof ending === "number" ? ending : dieBy(ending);
}

/** A shell stops a loop on Ctrl-C only if the command itself dies by the signal. */
function dieBy(signal: NodeJS.Signals): number {
  if (signal !== "SIGKILL") {
    // Node ignores or handles some signals until a listener has come and gone.
    const listener = () => {};
    process.on(signal, listener).off(signal, listener);
  }
  process.kill(process.pid, signal);
  return 128 + constants.signals[signal];
}
