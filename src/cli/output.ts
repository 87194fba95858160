import { fstatSync, writeSync } from "node:fs";
import { UserError } from "../files/user-error.ts";
import { type Style, styleOf, visibleJson } from "../report/terminal.ts";

const STDOUT = 1;
const STDERR = 2;

/** Writes all of the text before it returns. A reader that has gone is no error, and the exit code stays. */
export function print(text: string): void {
  write(STDOUT, text);
}

export function printError(text: string): void {
  write(STDERR, text);
}

export function printJson(value: unknown): void {
  print(`${visibleJson(value, 2)}\n`);
}

/** `process.stdout` takes milliseconds to set up, so it is touched only for what may be a terminal. */
export function terminalOf(descriptor: 1 | 2 = STDOUT): NodeJS.WriteStream | undefined {
  if (!fstatSync(descriptor).isCharacterDevice()) return undefined;
  const stream = descriptor === STDOUT ? process.stdout : process.stderr;
  return stream.isTTY ? stream : undefined;
}

/** `choice` is the value of `--color`. */
export function outputStyle(choice?: string, descriptor: 1 | 2 = STDOUT): Style {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (choice === "always" || choice === "never") return styleOf(choice === "always");
  if (NO_COLOR) return styleOf(false);
  if (FORCE_COLOR) return styleOf(FORCE_COLOR !== "0");
  return styleOf(TERM !== "dumb" && terminalOf(descriptor) !== undefined);
}

/** The width to which prose is wrapped. */
export function outputWidth(): number {
  return Math.min(100, Math.max(40, terminalOf()?.columns || 100));
}

function write(descriptor: 1 | 2, text: string): void {
  // A Windows console shows UTF-8 rightly only through Node's own stream.
  const console = process.platform === "win32" ? terminalOf(descriptor) : undefined;
  let rest = Buffer.from(console ? "" : text);
  console?.write(text);
  while (rest.length > 0) {
    try {
      rest = rest.subarray(writeSync(descriptor, rest));
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === "EAGAIN") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
      else if (code === "EPIPE" || code === "EOF" || descriptor === STDERR) return;
      else throw new UserError(`cannot write the output: ${message}`);
    }
  }
}
