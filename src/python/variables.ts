import { rulesOf } from "../files/links.ts";
import type { FileTree } from "../files/tree.ts";
import type { Environment } from "./interpreter.ts";

/** An environment variable. Windows ignores the case of its name. */
export function variable(env: Environment, name: string, platform: string): string | undefined {
  if (platform !== "win32") return env[name];
  return Object.entries(env).findLast(([key]) => key.toUpperCase() === name)?.[1];
}

/** Where a shell stands. */
export interface Shell {
  readonly cwd: string;
  readonly env: Environment;
}

export function shellVariable({ cwd, env }: Shell, name: string): string | undefined {
  return variable(env, name, rulesOf(cwd).sep === "/" ? "posix" : "win32");
}

export function searchPath(shell: Shell): string[] {
  const paths = rulesOf(shell.cwd);
  const text = shellVariable(shell, "PATH");
  return text
    ? text.split(paths.delimiter).map((folder) => paths.resolve(shell.cwd, folder.replace(/^"(.*)"$/, "$1")))
    : [];
}

/** The program that a shell would run for this path: on Windows `.exe` may be left out. */
export function programAt(files: FileTree, file: string): string | undefined {
  const names = rulesOf(file).sep === "/" ? [file] : [`${file}.exe`, file];
  return names.find((name) => files.kind(name) === "file");
}

/** Each program of this name in `folders`, first to last. */
export function* programsIn(files: FileTree, folders: readonly string[], name: string): Generator<string> {
  for (const folder of folders) {
    const program = programAt(files, rulesOf(folder).join(folder, name));
    if (program !== undefined && (files.isExecutable?.(program) ?? true)) yield program;
  }
}

/** `folder`, then each one above it. */
export function* foldersUpFrom(folder: string): Generator<string> {
  const { dirname } = rulesOf(folder);
  for (let current = folder; ; current = dirname(current)) {
    yield current;
    if (dirname(current) === current) return;
  }
}
