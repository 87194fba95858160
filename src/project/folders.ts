import { rulesOf } from "../files/links.ts";
import type { FileTree } from "../files/tree.ts";

/** Quick answers about what a project's folders hold. */
export class Folders {
  readonly paths: ReturnType<typeof rulesOf>;

  constructor(
    readonly files: FileTree,
    top: string,
  ) {
    this.paths = rulesOf(top);
  }

  child(folder: string, name: string): string {
    return folder.endsWith(this.paths.sep) ? folder + name : folder + this.paths.sep + name;
  }

  isRegularPackage(folder: string): boolean {
    return this.files.list(folder)?.has("__init__.py") ?? false;
  }

  /** What importing this name from the folder would find. */
  lookUp(folder: string, name: string): "module" | "package" | "plain-folder" | undefined {
    const entries = this.files.list(folder);
    const isFolder = entries?.get(name) === "folder";
    if (isFolder && this.isRegularPackage(this.child(folder, name))) return "package";
    return entries?.has(`${name}.py`) ? "module" : isFolder ? "plain-folder" : undefined;
  }

  /** The folders that a dotted name passes through from here, or undefined if it does not lead to Python code. */
  follow(folder: string, parts: readonly string[]): string[] | undefined {
    const passed: string[] = [];
    let isCode = false;
    for (const part of parts) {
      const found = this.lookUp(passed.at(-1) ?? folder, part);
      isCode ||= found === "module" || found === "package";
      if (found === undefined || found === "module") break;
      passed.push(this.child(passed.at(-1) ?? folder, part));
    }
    return isCode ? passed : undefined;
  }
}
