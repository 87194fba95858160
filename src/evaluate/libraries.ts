/** Installed packages are imported at once, but evaluated only when something needs a name from them. */

import { topName } from "../importer/spec.ts";
import { openClass } from "./classes.ts";
import { asRaised, guardFor, isExpected, isProjectsFault } from "./exceptions.ts";
import { isProjectCode } from "./frames.ts";
import { LIMITS } from "./limits.ts";
import type { Machine } from "./machine.ts";
import { modelledNames, modelledValue } from "./models/registry.ts";
import { makeOpaque, runBody } from "./modules.ts";
import { YES } from "./odds.ts";
import { deferred, type ModuleValue, UNKNOWN } from "./values.ts";

export function loadLibrary(m: Machine, module: ModuleValue): void {
  bindModels(m, module);
  // A handler for ImportError is often there for a module whose own requirements may be missing.
  const isOptional =
    isProjectCode(m.frame) && isExpected(m, "ImportError") && modelledNames(module.run.name).length === 0;
  if (m.shadows.names().size > 0 || isOptional) runLibrary(m, module);
  else {
    module.run.status = "deferred";
    m.deferredModules.add(module);
  }
}

/** Runs a library's body now. Only a fault of the project, or an import that a handler waits for, gets out. */
export function runLibrary(m: Machine, module: ModuleValue): void {
  const { run } = module;
  const file = run.spec?.origin;
  const source = file === undefined ? undefined : m.world.sources.load(file);
  try {
    if (file !== undefined && source?.kind === "parsed") runBody(m, module, source, file);
    else makeOpaque(module);
  } catch (error) {
    const raised = asRaised(error);
    const isAwaited = raised.cause.kind === "missing-module" && guardFor(m, raised.exception.cls);
    if (isAwaited || isProjectsFault(raised)) throw raised;
    makeOpaque(module);
  }
  run.status = "finished";
  bindModels(m, module);
}

/** Runs a deferred body, later than CPython did. Nothing that goes wrong in it is held against the program. */
export function evaluateLibrary(m: Machine, module: ModuleValue): void {
  if (!m.deferredModules.delete(module)) return;
  const { guards, odds } = m;
  m.guards = [];
  m.odds = YES;
  try {
    runLibrary(m, module);
  } catch (error) {
    asRaised(error);
    makeOpaque(module);
    module.run.status = "finished";
  } finally {
    m.guards = guards;
    m.odds = odds;
  }
  if (m.modules.entries.get(module.run.name) !== module) {
    // It has put another object in its place, which those who imported it should have got.
    makeOpaque(module);
    module.cls = openClass(m);
  }
}

/** Evaluates the deferred modules of one package, or all, and those that they import. False if they are too many. */
export function settleLibraries(m: Machine, top?: string): boolean {
  let count = 0;
  for (const module of m.deferredModules) {
    if (top !== undefined && topName(module.run.name) !== top) continue;
    if (++count > LIMITS.modulesToSettle) return false;
    evaluateLibrary(m, module);
  }
  return true;
}

/** A name that a deferred module has without being evaluated. */
export function isKnownEarly(module: ModuleValue, name: string): boolean {
  return name === "__name__" || name === "__file__" || modelledNames(module.run.name).includes(name);
}

export function bindModels(m: Machine, { run, dict }: ModuleValue): void {
  if (run.owner !== "library") return;
  for (const name of modelledNames(run.name)) {
    dict.entries.set(
      name,
      deferred(() => {
        const value = modelledValue(m, run.name, name);
        return value === undefined ? UNKNOWN : value;
      }),
    );
  }
}
