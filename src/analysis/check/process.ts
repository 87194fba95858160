import type { Machine } from "../../evaluate/machine.ts";
import { LIKELY } from "../../evaluate/odds.ts";
import type { ModuleRun } from "../../evaluate/trace.ts";
import type { FunctionValue } from "../../evaluate/values.ts";
import { boot } from "../../launch/simulate.ts";
import type { Start } from "../../project/starts.ts";
import type { Pass } from "./pass.ts";

/** A simulated process that remembers the functions which the project's modules define. */
export interface Process {
  readonly m: Machine;
  readonly functions: Map<ModuleRun, FunctionValue[]>;
}

export function newProcess(pass: Pass, start: Start, isShared: boolean): Process {
  const functions = new Map<ModuleRun, FunctionValue[]>();
  const onDefine = (made: FunctionValue): void => {
    const { run } = made.home.module;
    // One that is defined on a doubtful path may be meant for another platform.
    if (run.owner !== "project" || m.odds < LIKELY || (made.home.callee && m.activation.run)) return;
    const known = functions.get(run);
    if (known) known.push(made);
    else functions.set(run, [made]);
  };
  const m = boot(pass.commandOf(start), { ...pass.optionsFor(start), isShared, onDefine });
  return { m, functions };
}
