/** V8 complains of a flag that it does not know, and rejects cached code that was made under other flags. */

function setFlags(flags: string): void {
  const { setFlagsFromString }: typeof import("node:v8") = require("node:v8");
  setFlagsFromString(flags);
}

/** `isBrief` is for a command that is over in a fraction of a second. */
export function tuneV8(isBrief: boolean): void {
  // A run is mostly over before optimised code pays for itself: left alone, the optimiser takes half of the CPU time.
  setFlags("--no-turbo-inlining");
  // Nearly all that reaches the old heap stays alive, so marking it ahead of need only slows the run.
  setFlags("--no-incremental-marking");
  // Only the hottest functions repay a brief run. Later versions of V8 name this budget otherwise.
  if (isBrief && process.versions.v8.startsWith("11.3.")) setFlags("--interrupt-budget=500000");
}

/** Only under this flag does V8 give cached code a checksum, and refuse code that is damaged. */
export function withChecksums<T>(action: () => T): T {
  setFlags("--verify-snapshot-checksum");
  try {
    return action();
  } finally {
    setFlags("--no-verify-snapshot-checksum");
  }
}
