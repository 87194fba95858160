import { isInside } from "../files/links.ts";
import type { FileTree } from "../files/tree.ts";
import { type Environment, type Flags, type Interpreter, pathsOf, type StartUp, type Version } from "./interpreter.ts";
import { readPthCode } from "./pth-code.ts";
import { stdlibTable } from "./tables.ts";
import { variable } from "./variables.ts";
import { startModules } from "./versions.ts";

/** What `site` changes as it goes. */
interface Site {
  readonly files: FileTree;
  readonly interpreter: Interpreter;
  readonly env: Environment;
  readonly cwd: string;
  readonly visited: Set<string>;
  readonly path: string[];
  readonly modules: Set<string>;
  readonly editableModules: Map<string, string>;
  readonly editableNamespaces: Map<string, readonly string[]>;
  readonly hookedNames: Map<string, string>;
  readonly unreadHooks: Set<string>;
}

/** What the interpreter does before the program's first line, worked out without running any of it. */
export function startUp(
  files: FileTree,
  interpreter: Interpreter,
  flags: Flags,
  env: Environment,
  cwd: string,
): StartUp {
  const { platform, version } = interpreter;
  const paths = pathsOf(interpreter);
  const pythonPath = flags.ignoreEnvironment ? undefined : variable(env, "PYTHONPATH", platform);
  const extra = pythonPath ? pythonPath.split(paths.delimiter).map((entry) => paths.resolve(cwd, entry)) : [];
  const site: Site = {
    files,
    interpreter,
    env,
    cwd,
    visited: new Set(),
    path: [],
    modules: new Set(startModules(version.minor, platform, !flags.noSite)),
    editableModules: new Map(),
    editableNamespaces: new Map(),
    hookedNames: new Map(),
    unreadHooks: new Set(),
  };
  if (flags.warnOptions) load(site, "warnings");
  for (const entry of [...extra, ...interpreter.stdlibPath]) {
    if (flags.noSite || !isOnPath(site, entry)) site.path.push(entry);
  }
  if (!flags.noSite) runSite(site, flags);
  const { path, modules, editableModules, editableNamespaces, hookedNames, unreadHooks } = site;
  return {
    path,
    modules: [...modules],
    editableModules,
    editableNamespaces,
    hookedNames,
    unreadHooks: [...unreadHooks],
  };
}

function runSite(site: Site, flags: Flags): void {
  const { prefix, basePrefix, sitePackages, userSite } = site.interpreter;
  const own = prefix === basePrefix ? [] : sitePackages.filter((folder) => isInside(prefix, folder));
  const user = flags.noUserSite || userSite === undefined ? [] : [userSite];
  for (const folder of [...own, ...user, ...sitePackages]) {
    if (site.files.kind(folder) === "folder") addSiteFolder(site, folder);
  }
}

function isOnPath(site: Site, folder: string): boolean {
  if (site.interpreter.platform !== "win32") return site.path.includes(folder);
  return site.path.some((entry) => entry.toLowerCase() === folder.toLowerCase());
}

function addSiteFolder(site: Site, folder: string): void {
  if (site.visited.has(folder)) return;
  site.visited.add(folder);
  if (!isOnPath(site, folder)) site.path.push(folder);
  for (const name of site.files.list(folder)?.keys() ?? []) {
    const isSkipped = name.startsWith(".") && since(site.interpreter.version, SKIPS_HIDDEN_PTH);
    if (name.endsWith(".pth") && !isSkipped) addPthFile(site, folder, name);
  }
}

/** For each minor version, the first micro version with a change. Later minor versions all have it. */
type Backports = Readonly<Record<number, number>>;
const SKIPS_HIDDEN_PTH: Backports = { 9: 19, 10: 14, 11: 8, 12: 2 };
const READS_PTH_AS_UTF8: Backports = { 9: Infinity, 10: Infinity, 11: Infinity, 12: 4 };

function since(version: Version, backports: Backports): boolean {
  return version.micro >= (backports[version.minor] ?? 0);
}

function addPthFile(site: Site, folder: string, name: string): void {
  const { version, platform } = site.interpreter;
  const paths = pathsOf(site.interpreter);
  const file = paths.join(folder, name);
  const content = site.files.read(file);
  if (content.kind !== "bytes") return;
  let text = Buffer.from(content.bytes).toString("utf8");
  if (version.minor === 9) for (const module of ["_locale", "_bootlocale"]) site.modules.add(module);
  if (since(version, READS_PTH_AS_UTF8)) {
    if (text !== "") site.modules.add("encodings.utf_8_sig");
    text = text.replace(/^\uFEFF/, "");
  }
  for (const line of text.split(/\r\n?|\n/)) {
    if (line.startsWith("#") || line.trim() === "") continue;
    if (/^import[ \t]/.test(line)) {
      addPthCode(site, file, line);
      continue;
    }
    const entry = paths.resolve(folder, line.trimEnd());
    if (!isOnPath(site, entry) && site.files.kind(entry) !== undefined) site.path.push(entry);
  }
  const providesDistutils = (variable(site.env, "SETUPTOOLS_USE_DISTUTILS", platform) ?? "local") === "local";
  if (version.minor >= 12 && text.includes("_distutils_hack") && providesDistutils) {
    site.hookedNames.set("distutils", `setuptools provides it through ${name}`);
  }
}

function addPthCode(site: Site, file: string, line: string): void {
  const paths = pathsOf(site.interpreter);
  const stdlib = stdlibTable(site.interpreter.version.minor);
  const effects = readPthCode(line, { files: site.files, stdlib, path: site.path });
  for (const name of effects.imports) load(site, name);
  for (const { modules, namespaces, hooked } of effects.finders) {
    for (const [name, path] of modules) if (!site.editableModules.has(name)) site.editableModules.set(name, path);
    for (const [name, folders] of namespaces) {
      site.editableNamespaces.set(name, [...(site.editableNamespaces.get(name) ?? []), ...folders]);
    }
    for (const name of hooked)
      site.hookedNames.set(name, `an editable install builds it through ${paths.basename(file)}`);
  }
  for (const { how, folder } of effects.pathEdits) {
    const entry = paths.resolve(site.cwd, folder);
    if (how === "site") addSiteFolder(site, entry);
    else site.path.splice(how === "append" ? site.path.length : 0, 0, entry);
  }
  if (effects.unread) site.unreadHooks.add(file);
}

/** Puts a standard module in `sys.modules`, with all that it imports. */
function load(site: Site, name: string): void {
  const table = stdlibTable(site.interpreter.version.minor);
  const platforms = table.platforms(name);
  if (site.modules.has(name) || (platforms !== "all" && !platforms?.includes(site.interpreter.platform))) return;
  if (name.includes(".")) load(site, name.slice(0, name.lastIndexOf(".")));
  site.modules.add(name);
  for (const inner of table.module(name)?.imports ?? []) load(site, inner);
}
