import type { Expression, Statement } from "./tree.ts";
import {
  forEachChildExpression,
  forEachChildStatement,
  forEachExpression,
  forEachTargetName,
  visitPattern,
} from "./walk.ts";

/** What a block does to its own scope. */
class BlockScope {
  /** Each name, with the line of its first binding. */
  readonly bound = new Map<string, number>();
  readonly globals = new Set<string>();
  readonly nonlocals = new Set<string>();
  isGenerator = false;

  /** `del x` and `x: int` give `x` no value, and yet make it local. */
  constructor(private readonly countsValueless: boolean) {}

  readonly statement = (node: Statement): void => {
    this.bindOwnNames(node);
    forEachExpression(node, this.expression);
    if (node.kind === "try") {
      for (const { name, line } of node.handlers) if (name) this.bind(name, line);
    }
    if (node.kind !== "class") forEachChildStatement(node, this.statement);
  };

  private readonly expression = (node: Expression): void => {
    if (node.kind === "walrus") this.target(node.target);
    else if (node.kind === "yield" || node.kind === "yield-from") this.isGenerator = true;
    forEachChildExpression(node, this.expression);
  };

  private bindOwnNames(node: Statement): void {
    switch (node.kind) {
      case "assign":
        for (const target of node.targets) this.target(target);
        return;
      case "delete":
        if (this.countsValueless) for (const target of node.targets) this.target(target);
        return;
      case "annotated":
        if (node.value || (this.countsValueless && node.target.start === node.start)) this.target(node.target);
        return;
      case "augmented":
      case "for":
        this.target(node.target);
        return;
      case "type-alias":
        this.target(node.name);
        return;
      case "def":
      case "class":
        this.bind(node.name, node.line);
        return;
      case "with":
        for (const { target } of node.items) if (target) this.target(target);
        return;
      case "import":
      case "from":
        for (const { name, asName } of node.names)
          if (name !== "*") this.bind(asName ?? name.split(".")[0] ?? name, node.line);
        return;
      case "match":
        for (const { pattern, line } of node.cases)
          visitPattern(
            pattern,
            () => {},
            (name) => this.bind(name, line),
          );
        return;
      case "global":
      case "nonlocal":
        for (const name of node.names) (node.kind === "global" ? this.globals : this.nonlocals).add(name);
    }
  }

  private target(node: Expression): void {
    forEachTargetName(node, ({ id, line }) => this.bind(id, line));
  }

  private bind(name: string, line: number): void {
    if (line < (this.bound.get(name) ?? line + 1)) this.bound.set(name, line);
  }
}

/** A function body's names, as the symbol table sees them. */
export function scanScope(
  block: readonly Statement[],
): Pick<BlockScope, "bound" | "globals" | "nonlocals" | "isGenerator"> {
  const scope = new BlockScope(true);
  block.forEach(scope.statement);
  return scope;
}

/** Each name that a block gives a value in its own scope, with the line that first does so. */
export function boundNames(block: readonly Statement[]): Map<string, number> {
  const scope = new BlockScope(false);
  block.forEach(scope.statement);
  return scope.bound;
}
