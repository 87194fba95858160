/** What lies at a path, and what a plain import would reach. It mirrors `portent/_imports/places.py`. */
import { parentName, type Spec } from "../../../importer/spec.ts";
import { ownSlot } from "../../containers.ts";
import type { Machine } from "../../machine.ts";
import { bestGuess, type Dict, is, settle, type Value } from "../../values.ts";

export type Reach = Pick<Spec, "origin" | "locations" | "owner">;

function suffixesOf(m: Machine): string[] {
  return [...m.interpreter.extensionSuffixes, ".py", ".pyc"];
}

export function isFolder(m: Machine, path: string): boolean {
  return m.files.kind(path) === "folder";
}

function withSuffix(m: Machine, stem: string): string | undefined {
  return suffixesOf(m)
    .map((suffix) => stem + suffix)
    .find((file) => m.files.kind(file) === "file");
}

export function initOf(m: Machine, folder: string): string | undefined {
  return withSuffix(m, m.paths.join(folder, "__init__"));
}

export function moduleAt(m: Machine, stem: string): string | undefined {
  return initOf(m, stem) ?? withSuffix(m, stem);
}

export function locate(m: Machine, path: string): string | undefined {
  return moduleAt(m, path) ?? (m.files.kind(path) === "file" || isFolder(m, path) ? path : undefined);
}

export function findIn(m: Machine, folders: readonly string[], name: string): string | undefined {
  const stems = folders.map((folder) => m.paths.join(folder, name));
  return stems.map((stem) => moduleAt(m, stem)).find(Boolean) ?? stems.find((stem) => isFolder(m, stem));
}

export function stemOf(m: Machine, place: string): string {
  const suffix = suffixesOf(m).find((ending) => place.endsWith(ending));
  if (suffix === undefined || isFolder(m, place)) return place;
  const stem = place.slice(0, -suffix.length);
  return m.paths.basename(stem) === "__init__" ? m.paths.dirname(stem) : stem;
}

export function textIn(dict: Dict, name: string): string | undefined {
  const slot = ownSlot(dict, name);
  const value = slot === undefined ? undefined : bestGuess(settle(slot));
  return typeof value === "string" ? value : undefined;
}

export function fileOf(module: Value | undefined): string | undefined {
  return is(module, "module") ? textIn(module.dict, "__file__") : undefined;
}

/** A string or a `Path` that we know for sure. */
export function pathText(value: Value | undefined): string | undefined {
  return typeof value === "string" ? value : is(value, "path") ? value.text : undefined;
}

/** A path that is relative to a module's file, made absolute. Undefined if that needs an unknown working folder. */
export function besideModule(m: Machine, globals: Dict, path: string): string | undefined {
  if (m.paths.isAbsolute(path)) return m.paths.resolve(path);
  const own = textIn(globals, "__file__");
  const file = own === undefined ? undefined : m.absolute(own);
  const folder = own === undefined ? m.cwd : file && m.paths.dirname(m.files.realPath(file));
  return folder && m.paths.resolve(folder, path);
}

export function pathEntries(m: Machine): string[] {
  return [...new Set(m.runtime.sysPath().entries.map((entry) => m.paths.resolve(entry)))];
}

/** Where a plain import of this dotted name would end. */
export function reach(m: Machine, name: string): Reach | undefined {
  const module = m.runtime.lookUp(name);
  if (module !== undefined) {
    if (!is(module, "module")) return undefined;
    return { origin: fileOf(module), locations: m.runtime.pathOf(module)?.entries, owner: module.run.owner };
  }
  const parent = parentName(name);
  const entries = parent ? reach(m, parent)?.locations : m.runtime.sysPath().entries;
  return entries && m.finders.findSpec(name, entries).spec;
}
