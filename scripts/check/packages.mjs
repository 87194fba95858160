// Copies installed packages into folders of their own, where they count as projects.
import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import path from "node:path";
import { output } from "../../bench/measure.mjs";

/** Gives the new project's folder. Bytecode stays behind, since it would spare portent the check of the syntax. */
export function copyPackage(python, name, into) {
  const find = `import importlib.util as u; print(u.find_spec(${JSON.stringify(name)}).submodule_search_locations[0])`;
  const installed = output([python, "-I", "-c", find]);
  const project = path.join(into, name);
  mkdirSync(project, { recursive: true });
  cpSync(installed, path.join(project, name), { recursive: true, filter: (file) => !file.endsWith("__pycache__") });
  // A wheel's extension modules look for their shared libraries beside the package.
  for (const libraries of globLibraries(path.dirname(installed)))
    symlinkSync(libraries, path.join(project, path.basename(libraries)));
  return project;
}

function globLibraries(folder) {
  return readdirSync(folder).flatMap((entry) => (entry.endsWith(".libs") ? path.join(folder, entry) : []));
}
