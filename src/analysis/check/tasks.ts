import type { Start } from "../../project/starts.ts";
import type { Pass } from "./pass.ts";

/** `plain` simulates each start in a process of its own. It finds the same, and is what `shared` is tested against. */
export type Mode = "shared" | "plain";

export interface Due {
  readonly starts: readonly Start[];
  /** The starts whose files' functions are to be looked into. */
  readonly lookers: readonly Start[];
}

export function doTasks(pass: Pass, due: Due, _mode: Mode, onTask: () => void): void {
  for (const start of due.starts) {
    pass.tryAlone(start);
    onTask();
  }
}
