import { type Interpreter, pathsOf, type StartUp } from "../python/interpreter.ts";
import { isOnPlatform, type StdlibTable } from "../python/stdlib-table.ts";
import type { FileFinder } from "./file-finder.ts";
import { parentName, type Search, type SearchStep, type Spec, tailName } from "./spec.ts";

/** The finders of `sys.meta_path`, in their order. */
export class Finders {
  private readonly builtins: ReadonlySet<string>;
  private readonly frozen: ReadonlySet<string>;
  private readonly paths: ReturnType<typeof pathsOf>;

  constructor(
    readonly folders: FileFinder,
    private readonly interpreter: Interpreter,
    private readonly table: StdlibTable,
    private readonly startUp: StartUp,
  ) {
    this.builtins = new Set(interpreter.builtinModules);
    this.frozen = new Set(interpreter.frozenModules);
    this.paths = pathsOf(interpreter);
  }

  /** Searches these absolute places. It goes on past the winner, to learn what that hides. */
  findSpec(name: string, places: readonly string[]): Search {
    const steps: SearchStep[] = [];
    const found: Spec[] = [];
    const ask = (finder: "builtin" | "frozen" | "editable", spec: Spec | undefined): void => {
      if (!found.length) steps.push({ finder, place: finder, result: spec ? "found" : "absent" });
      if (spec) found.push(spec);
    };
    if (!name.includes(".")) ask("builtin", this.findBuiltin(name));
    if (!name.includes(".") || this.frozen.has(name)) ask("frozen", this.findFrozen(name));
    this.findOnPath(name, places, steps, found);
    const { editableModules, editableNamespaces } = this.startUp;
    if (editableModules.size || editableNamespaces.size) ask("editable", this.findEditable(name));
    const [spec, ...rest] = found;
    return { name, spec, steps, hidden: rest.filter((other) => !isSameModule(other, spec)) };
  }

  isStandardName(name: string): boolean {
    return this.table.platforms(name) !== undefined;
  }

  private findBuiltin(name: string): Spec | undefined {
    if (!this.builtins.has(name)) return undefined;
    return { kind: "builtin", name, owner: "standard", origin: undefined, locations: undefined };
  }

  private findFrozen(name: string): Spec | undefined {
    return this.frozen.has(name) ? { ...this.standardFile(name), kind: "frozen" } : undefined;
  }

  private findOnPath(name: string, places: readonly string[], steps: SearchStep[], found: Spec[]): void {
    const portions: Spec[] = [];
    for (const place of new Set(places)) {
      const candidates = this.candidates(name, place);
      const best = candidates?.[0];
      const result = !candidates ? "no-folder" : !best ? "absent" : best.kind === "namespace" ? "portion" : "found";
      if (!found.length) steps.push({ finder: "path", place, result });
      for (const candidate of candidates ?? []) (candidate.kind === "namespace" ? portions : found).push(candidate);
    }
    const [first] = portions;
    if (first) found.push({ ...first, locations: portions.flatMap((portion) => portion.locations ?? []) });
  }

  private candidates(name: string, place: string): Spec[] | undefined {
    const { source, stdlibFolder, platform } = this.interpreter;
    if (source !== "embedded" || !place.startsWith(stdlibFolder)) return this.folders.candidates(name, place);

    const isHere = place === this.paths.join(stdlibFolder, ...parentName(name).split("."));
    return isHere && isOnPlatform(this.table, name, platform) ? [this.standardFile(name)] : [];
  }

  private standardFile(name: string): Spec {
    const path = this.paths.join(this.interpreter.stdlibFolder, ...name.split("."));
    const isPackage = this.table.module(name)?.form === "package";
    const origin = isPackage ? this.paths.join(path, "__init__.py") : `${path}.py`;
    return { kind: "source", name, owner: "standard", origin, locations: isPackage ? [path] : undefined };
  }

  private findEditable(name: string): Spec | undefined {
    const { editableModules, editableNamespaces } = this.startUp;
    const mapped = editableModules.get(name);
    if (mapped !== undefined) {
      const spec = this.folders.candidates(this.paths.basename(mapped), this.paths.dirname(mapped))?.[0];
      if (spec) return { ...spec, name };
    }
    const locations = editableNamespaces.get(name);
    if (locations) return { kind: "namespace", name, owner: "project", origin: undefined, locations };
    const parent = editableModules.get(parentName(name));
    const child = parent === undefined ? undefined : this.folders.candidates(tailName(name), parent)?.[0];
    return child && { ...child, name };
  }
}

function isSameModule(a: Spec, b: Spec | undefined): boolean {
  if (a.owner === "standard" && b?.owner === "standard") return true;
  return a.origin === undefined ? a.locations?.[0] === b?.locations?.[0] : a.origin === b?.origin;
}
