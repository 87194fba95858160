import { type ChildProcess, spawn } from "node:child_process";

const RELAYED = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGUSR1", "SIGUSR2", "SIGALRM"] as const;
// The console gives these to every process on it.
const CONSOLE_EVENTS = ["SIGINT", "SIGBREAK"] as const;

/**
 * Lets the child get each signal exactly once, until the returned function is called.
 *
 * Ctrl-C and `kill -- -GROUP` reach the child by themselves, while `kill PID` reaches this process alone, and Node
 * does not say which it was. So an idle `cat` stands in the group as a witness: if it lives, the signal is passed on.
 */
export function relaySignals(child: ChildProcess): () => void {
  const isWindows = process.platform === "win32";
  let witness = isWindows ? undefined : startWitness();
  let queue = Promise.resolve();
  let isOver = false;

  function relay(signal: NodeJS.Signals): void {
    queue = queue.then(async () => {
      if (witness === undefined || isOver) return;
      await witness.answer();
      if (witness.process.signalCode !== signal) child.kill(signal);
      if (witness.process.signalCode !== null && !isOver) witness = startWitness();
    });
  }

  const signals = isWindows ? CONSOLE_EVENTS : RELAYED;
  for (const signal of signals) process.on(signal, relay);
  return () => {
    isOver = true;
    witness?.process.kill("SIGKILL");
    for (const signal of signals) process.off(signal, relay);
  };
}

interface Witness {
  readonly process: ChildProcess;
  /** Settles once it has shown that it lives, or has ended. */
  answer(): Promise<unknown>;
}

function startWitness(): Witness {
  // From the root, so that SIGQUIT leaves no core file in the user's folder.
  const cat = spawn("/bin/cat", { stdio: ["pipe", "pipe", "ignore"], cwd: "/", env: {} });
  const ended = new Promise((resolve) => cat.on("exit", resolve).on("error", resolve));
  cat.stdin?.on("error", () => {});
  return {
    process: cat,
    answer() {
      cat.stdin?.write("?");
      return Promise.race([ended, new Promise((resolve) => cat.stdout?.once("data", resolve))]);
    },
  };
}
