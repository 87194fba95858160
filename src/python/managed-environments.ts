/** The environments that Poetry, Pipenv and Hatch keep outside the project, in their default places. */
import { loadBuiltin } from "../files/builtin.ts";
import { readText } from "../files/content.ts";
import { rulesOf } from "../files/links.ts";
import type { FileTree } from "../files/tree.ts";
import { type Shell, shellVariable } from "./variables.ts";

/** Those of the project in `folder`, each with its label. */
export function* managedEnvironments(files: FileTree, folder: string, shell: Shell): Generator<[string, string]> {
  const { join } = rulesOf(folder);
  const poetry = files.kind(join(folder, "poetry.lock")) && poetryEnvironment(files, files.realPath(folder), shell);
  if (poetry) yield [poetry, "Poetry's environment"];
  const pipenv = files.kind(join(folder, "Pipfile")) && pipenvEnvironment(files, files.realPath(folder), shell);
  if (pipenv) yield [pipenv, "Pipenv's environment"];
  const hatch = files.kind(join(folder, "pyproject.toml")) && hatchEnvironment(files, files.realPath(folder), shell);
  if (hatch) yield [hatch, "Hatch's environment"];
}

/** Folders below those that variables name, for each variable that is set. */
function places(shell: Shell, ...choices: [variable: string, below: string][]): string[] {
  return choices.flatMap(([name, below]) => {
    const folder = shellVariable(shell, name);
    return folder ? [rulesOf(shell.cwd).resolve(shell.cwd, folder, below)] : [];
  });
}

/** How Poetry and Hatch tell projects of one name apart. */
function hashOf(project: string): string {
  return loadBuiltin("node:crypto").createHash("sha256").update(project).digest("base64url").slice(0, 8);
}

/** Its name is the project's, the hash, and the version. */
function poetryEnvironment(files: FileTree, project: string, shell: Shell): string | undefined {
  const { join, sep } = rulesOf(project);
  const hash = hashOf(sep === "/" ? project : project.toLowerCase());
  for (const home of places(
    shell,
    ["POETRY_VIRTUALENVS_PATH", ""],
    ["POETRY_CACHE_DIR", "virtualenvs"],
    ["LOCALAPPDATA", "pypoetry/Cache/virtualenvs"],
    ["XDG_CACHE_HOME", "pypoetry/virtualenvs"],
    ["HOME", "Library/Caches/pypoetry/virtualenvs"],
    ["HOME", ".cache/pypoetry/virtualenvs"],
  )) {
    const minorOf = (name: string) => Number(name.split(`-${hash}-py3.`)[1]);
    const own = [...(files.list(home)?.keys() ?? [])].filter(minorOf).sort((a, b) => minorOf(b) - minorOf(a));
    // `poetry env use` records its choice here.
    const choices = readText(files, join(home, "envs.toml")) ?? "";
    const chosen = Number(new RegExp(`-${hash}"?\\]\\s*minor = "3\\.(\\d+)`).exec(choices)?.[1]);
    const name = own.find((candidate) => minorOf(candidate) === chosen) ?? own[0];
    if (name !== undefined) return join(home, name);
  }
  return undefined;
}

/** The default one is `NAME/HASH/NAME`. On Windows and macOS the hash is of the path in lower case. */
function hatchEnvironment(files: FileTree, project: string, shell: Shell): string | undefined {
  const { join } = rulesOf(project);
  for (const home of places(
    shell,
    ["HATCH_DATA_DIR", "env/virtual"],
    ["LOCALAPPDATA", "hatch/env/virtual"],
    ["XDG_DATA_HOME", "hatch/env/virtual"],
    ["HOME", "Library/Application Support/hatch/env/virtual"],
    ["HOME", ".local/share/hatch/env/virtual"],
  )) {
    const names = [...(files.list(home)?.keys() ?? [])];
    const hashes = names.length > 0 ? [project, project.toLowerCase()].map(hashOf) : [];
    const found = hashes
      .flatMap((hash) => names.map((name) => join(home, name, hash, name)))
      .find((at) => files.kind(at));
    if (found !== undefined) return found;
  }
  return undefined;
}

/** It names its project in a file. */
function pipenvEnvironment(files: FileTree, project: string, shell: Shell): string | undefined {
  const { join } = rulesOf(project);
  return places(
    shell,
    ["WORKON_HOME", ""],
    ["USERPROFILE", ".virtualenvs"],
    ["XDG_DATA_HOME", "virtualenvs"],
    ["HOME", ".local/share/virtualenvs"],
  )
    .flatMap((home) => [...(files.list(home)?.keys() ?? [])].map((name) => join(home, name)))
    .find((environment) => readText(files, join(environment, ".project"))?.trim() === project);
}
