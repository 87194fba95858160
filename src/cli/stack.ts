/** The evaluator recurses as the program does, so a deep enough program uses up Node's stack. */
import { createRequire } from "node:module";

const LARGE_STACK_MB = 256;

const threads = (): typeof import("node:worker_threads") => createRequire(process.execPath)("node:worker_threads");

/** Call it before anything is printed. If a run was cut short and more stack is to be had, the command starts again. */
export function restartIfTooDeep(doubts: readonly { readonly reason: string }[]): void {
  const wasCutShort = doubts.some(({ reason }) => reason.includes("nest too deeply"));
  if (wasCutShort && threads().isMainThread) throw new RangeError("the call stack is too small");
}

export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes("call stack");
}

/** A thread is the one safe way to a larger stack, and costs too much to start for every run. */
export function runOnLargeStack(program: string, args: readonly string[]): Promise<number> | undefined {
  const { Worker, isMainThread } = threads();
  if (!isMainThread) return undefined;
  const worker = new Worker(program, { argv: [...args], resourceLimits: { stackSizeMb: LARGE_STACK_MB } });
  return new Promise((resolve, reject) => worker.on("exit", resolve).on("error", reject));
}
