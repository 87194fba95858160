import { readText } from "../files/content.ts";
import { rulesOf } from "../files/links.ts";
import type { FileTree } from "../files/tree.ts";
import { type EditableFinder, readEditableFinder, stringsIn } from "./editable.ts";
import type { StdlibTable } from "./stdlib-table.ts";

/** What an `import` line in a `.pth` file does, as far as its text tells. */
export interface PthEffects {
  /** The standard modules that it imports. */
  readonly imports: string[];
  readonly finders: EditableFinder[];
  readonly pathEdits: { readonly how: "append" | "prepend" | "site"; readonly folder: string }[];
  /** Whether it may also change what can be imported in some other way. */
  unread: boolean;
}

export interface PthContext {
  readonly files: FileTree;
  readonly stdlib: StdlibTable;
  /** `sys.path` so far. */
  readonly path: readonly string[];
}

/** Lines that patch or measure other modules, and provide none. Most of them hook the import system to do so. */
const HARMLESS_LINE =
  /_distutils_hack|COVERAGE_PROCESS_|COV_CORE_SOURCE|sys\._getframe\(1\)\.f_locals\['sitedir'\]|sys\.__(?:plen|egginsert)/;
const HARMLESS_MODULES = new Set(["_virtualenv", "pywin32_bootstrap", "pip_system_certs"]);
const CHANGES_IMPORTS =
  /\b(?:meta_path|path_hooks|addsitedir|sys\.path\b|sys\.modules\b|__import__|import_module|exec\s*\()/;
const PATH_EDIT = /(?:site\.(addsitedir)\(|sys\.path\.(append)\(|sys\.path\.insert\(0, *)(r?(?:'[^']*'|"[^"]*"))\)/g;
const MAX_MODULES_READ = 20;

export function readPthCode(line: string, context: PthContext): PthEffects {
  const effects: PthEffects = { imports: [], finders: [], pathEdits: [], unread: false };
  const isStandard = (name: string) => context.stdlib.platforms(name) !== undefined;
  const imported = importsIn(line.replace(/; */g, "\n"), "");
  if (HARMLESS_LINE.test(line)) {
    const dynamic = [...line.matchAll(/__import__\('([\w.]+)'\)/g)].map(([, name = ""]) => name);
    effects.imports.push(...[...imported, ...dynamic].filter(isStandard));
    return effects;
  }
  const rest = line.replace(PATH_EDIT, (_, site, append, literal: string) => {
    effects.pathEdits.push({ how: site ? "site" : append ? "append" : "prepend", folder: stringsIn(literal)[0] ?? "" });
    return "";
  });
  effects.unread = CHANGES_IMPORTS.test(rest);

  const seen = new Set<string>();
  const visit = (name: string, understood: boolean): void => {
    if (isStandard(name)) return void effects.imports.push(name);
    const found = seen.has(name) ? undefined : findSource(name, context);
    if (!found) return;
    seen.add(name);
    if (seen.size > MAX_MODULES_READ) {
      effects.unread ||= !understood;
      return;
    }
    const finder = readEditableFinder(found.source);
    if (finder) effects.finders.push(finder);
    const known = understood || finder !== undefined || HARMLESS_MODULES.has(name.replace(/\..*/, ""));
    effects.unread ||= !known && CHANGES_IMPORTS.test(found.source);
    for (const inner of importsIn(found.source, found.package)) visit(inner, known);
  };
  for (const name of imported) visit(name, false);
  return effects;
}

/** The modules that unindented import statements may load, with their parents. */
function importsIn(source: string, packageName: string): string[] {
  const names: string[] = [];
  for (const [, dots = "", from, list = ""] of source.matchAll(
    /^(?:from +(\.*)([\w.]*) +)?import[ \t]+\(?([\w., \t]*)/gm,
  )) {
    const items = list
      .split(",")
      .map((item) => item.trim().replace(/\s.*/, ""))
      .filter(Boolean);
    const anchor = dots ? packageName.split(".").slice(0, dots.length > 1 ? 1 - dots.length : undefined) : [];
    const base = [...anchor, from].filter(Boolean).join(".");
    names.push(...(from === undefined ? items : [base, ...items.map((item) => `${base}.${item}`)]));
  }
  return names.flatMap((name) => name.split(".").map((_, index, parts) => parts.slice(0, index + 1).join(".")));
}

function findSource(name: string, { files, path }: PthContext): { source: string; package: string } | undefined {
  for (const folder of path) {
    const { join } = rulesOf(folder);
    const stem = join(folder, ...name.split("."));
    const init = readText(files, join(stem, "__init__.py"));
    if (init !== undefined) return { source: init, package: name };
    const source = readText(files, `${stem}.py`);
    if (source !== undefined) return { source, package: name.replace(/\.?[^.]*$/, "") };
  }
  return undefined;
}
