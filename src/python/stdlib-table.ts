/** What a standard module binds to a name. */
export type StdlibName =
  | { readonly kind: "module"; readonly name: string }
  /** `home` is `__module__` and `__qualname__`. `bases` holds the homes of the MRO after it, for exceptions alone. */
  | { readonly kind: "class"; readonly home: string; readonly bases: readonly string[] }
  | { readonly kind: "function" }
  /** Only for values that are the same on every machine. */
  | { readonly kind: "constant"; readonly value: string | number | boolean | null }
  | { readonly kind: "object" };

export interface StdlibNames {
  get(name: string): StdlibName | undefined;
  has(name: string): boolean;
  keys(): Iterable<string>;
}

/** A standard module as a fresh CPython on Linux has it after importing that module alone. */
export interface StdlibModule {
  readonly form: "source" | "package" | "native";
  /** All of `vars(module)`. A package lists only the submodules that importing it has loaded. */
  readonly names: StdlibNames;
  readonly all: readonly string[] | undefined;
  /** The modules that it imports directly while it loads, in order, with those that were loaded already. */
  readonly imports: readonly string[];
  /** The children that it puts in `sys.modules` itself, as `os.path`. No finder has them. */
  readonly registers: readonly string[];
}

export interface StdlibTable {
  /** Undefined if this version has no such module, or it could not be imported when the table was made. */
  module(name: string): StdlibModule | undefined;
  /** The `sys.platform` values that have this dotted name: `all`, a list, or undefined if this version has none. */
  platforms(name: string): "all" | readonly string[] | undefined;
}

/** Whether this version has the module on this `sys.platform`. */
export function isOnPlatform(table: StdlibTable, name: string, platform: string): boolean {
  const platforms = table.platforms(name);
  return platforms === "all" || platforms?.includes(platform) === true;
}
