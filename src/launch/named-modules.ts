/**
 * Frameworks import the project by name: `uvicorn main:app`, or a settings module in the environment. We do not follow
 * them that far, so a project module that a program has named to one is tried at the end, as a possible import.
 */
import { perhaps } from "../evaluate/branches.ts";
import { ownSlot } from "../evaluate/containers.ts";
import { importModule } from "../evaluate/import-statements.ts";
import type { Machine } from "../evaluate/machine.ts";
import { EVEN } from "../evaluate/odds.ts";
import { standardModule } from "../evaluate/standard.ts";
import { is } from "../evaluate/values.ts";

const REFERENCE = /^(?!.*\.py$)(\w+(?:\.\w+)*(?=:\w)|\w+(?:\.\w+)+$)/;

export function tryNamedModules(m: Machine): void {
  if (!m.world.argv || m.trace.crash || !(m.hasCalledLibrary || m.adopted.size > 0)) return;
  const variables = ownSlot(standardModule(m, "os").dict, "environ");
  const texts = [...m.world.argv, ...(is(variables, "dict") ? variables.entries.values() : []), ...m.textsForLibraries];
  const { length } = m.trace.roots;
  for (const text of texts) {
    const name = typeof text === "string" ? REFERENCE.exec(text)?.[0] : undefined;
    if (name !== undefined && !m.modules.entries.has(name) && isInProject(m, name))
      perhaps(m, EVEN, () => importModule(m, name));
  }
  // When the framework imports them is not known, so they have no place in the order.
  m.trace.roots.length = length;
}

function isInProject(m: Machine, name: string): boolean {
  let places = m.runtime.sysPath().entries;
  return name.split(".").every((_, index, parts) => {
    const { spec } = m.finders.findSpec(parts.slice(0, index + 1).join("."), places);
    places = spec?.locations ?? [];
    return spec?.owner === "project";
  });
}
