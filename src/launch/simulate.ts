import { Machine, type World } from "../evaluate/machine.ts";
import type { Trace } from "../evaluate/trace.ts";
import type { Sources } from "../importer/sources.ts";
import { startUp } from "../python/start-up.ts";
import type { Command } from "./command.ts";

export interface SimulateOptions extends Pick<World, "assumeInstalled" | "recordsReads"> {
  /** Must be over the command's interpreter. */
  readonly sources: Sources;
  /** Makes the environment's variables and the program's arguments unknown, so that the result holds in any shell. */
  readonly isAnyShell?: boolean;
}

/** A process as it stands before the command's first line. */
export function boot(command: Command, options: SimulateOptions): Machine {
  const { isAnyShell, ...rest } = options;
  const { interpreter, flags, env, cwd } = command;
  return new Machine({
    ...rest,
    flags,
    cwd,
    startUp: startUp(options.sources.files, interpreter, flags, env, cwd),
    env: isAnyShell ? undefined : env,
    argv: isAnyShell ? undefined : command.args,
  });
}

/** Runs the command in the abstract. */
export function simulate(command: Command, options: SimulateOptions): Trace {
  return boot(command, options).trace;
}
