/** Going on past a module that is not found, as if it were installed. */
import type { Absence } from "../importer/importer.ts";
import { isExpected } from "./exceptions.ts";
import { isProjectCode } from "./frames.ts";
import type { Machine } from "./machine.ts";
import { LIKELY } from "./odds.ts";
import type { ModuleRun } from "./trace.ts";
import type { ModuleValue, Value } from "./values.ts";

export const NOT_INSTALLED = "it is not installed";

export function isAssumed(m: Machine, name: string, absence: Absence): boolean {
  return absence.reason === "not-found" && (m.world.assumeInstalled?.(name, m.site, absence.path.entries) ?? false);
}

/** `from package import name`, where the name is a submodule that has not been built or installed. */
export function assumedChild(m: Machine, module: ModuleValue, name: string): Value | undefined {
  const path = m.world.assumeInstalled && m.runtime.pathOf(module);
  const full = `${module.run.name}.${name}`;
  if (!path || module.run.owner === "standard" || !m.world.assumeInstalled?.(full, m.site, path.entries))
    return undefined;
  return m.importer.findAndLoad(full);
}

/** Records each import by the project that reaches such a module, or something inside it. */
export function noteAssumed(m: Machine, target: ModuleRun): void {
  if (target.spec?.kind !== "unknown" || !isProjectCode(m.frame) || m.odds < LIKELY) return;
  let run: ModuleRun | undefined = target;
  while (run?.spec?.kind === "unknown" && run.spec.reason !== NOT_INSTALLED) run = run.parent;
  if (run?.spec?.kind !== "unknown") return;
  m.trace.events.push({
    kind: "assumed",
    site: m.site,
    name: run.name,
    isGuarded: isExpected(m, "ModuleNotFoundError"),
  });
}
