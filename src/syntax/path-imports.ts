/** portent's own syntax: `import ./lib/tools.py as tools`. The tree gives the path as the module's name. */
import { mistake } from "./expect.ts";
import type { Scanner } from "./scanner.ts";
import { Token } from "./token.ts";

const MARKER = /^(?:[^\r\n]*(?:\r\n|\r|\n)){0,2}[ \t]*# portent: path-syntax[ \t]*(?:[\r\n]|$)/;
const HEAD_SIZE = 400;
const PATH = /\.\.?\/[^ \t\f\r\n,;#'"()\\]*/y;

export function isMarkedForPaths(text: string): boolean {
  return MARKER.test(text.slice(0, HEAD_SIZE));
}

/** Whether an import statement's module name is a path. */
export function isPathImport(name: string): boolean {
  return name.includes("/");
}

/** Reads a path, if one stands here and the file may have them. */
export function importPath(s: Scanner): string | undefined {
  if (s.token !== Token.Dot || !s.pathImports) return undefined;
  PATH.lastIndex = s.start;
  const path = PATH.exec(s.text)?.[0];
  if (path === undefined) return undefined;
  s.pathImports.first ??= s.start;
  s.jump(s.start + path.length);
  s.next();
  return path;
}

/** The name that `import PATH` binds without `as`. */
export function stemOfPath(path: string, start: number): string {
  const stem = path.replace(/\/+$/, "").replace(/^.*\/|\.py$/g, "");
  if (!/^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(stem))
    throw mistake(`'import ${path}' needs 'as' and a name`, start);
  return stem;
}
