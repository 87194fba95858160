/** `global` and `nonlocal`. Few scopes have either, so only those are read again, name by name. */
import type { Expression, Span, Statement } from "../tree.ts";
import {
  forEachChildExpression,
  forEachChildStatement,
  forEachExpression,
  forEachTargetName,
  visitPattern,
} from "../walk.ts";
import { type Compiler, Pass } from "./compiler.ts";
import type { Scope } from "./scope.ts";

type Declaration = Extract<Statement, { kind: "global" | "nonlocal" }>;

/** Checks the current scope, whose statements are `block`. */
export function checkDeclarations(c: Compiler, block: readonly Statement[]): void {
  const reader = new NameReader(c);
  block.forEach(reader.statement);
  for (const [name, node] of reader.declared) {
    const problem = node.kind === "nonlocal" ? unresolved(c.scope, name) : undefined;
    if (problem) c.reject(Pass.Resolution, problem, node);
  }
}

function unresolved(inner: Scope, name: string): string | undefined {
  if (inner.kind === "module") return "nonlocal declaration not allowed at module level";
  const wanted = inner.mangle(name);
  for (let scope = inner.parent; scope; scope = scope.parent) {
    const spellings = scope.spellingsOf(wanted);
    const holds = (names: ReadonlySet<string> | undefined) => spellings.some((each) => names?.has(each));
    if (scope.kind === "class" && (name === "__class__" || name === "__classdict__")) return undefined;
    if (scope.kind === "generic" && holds(scope.ownNames))
      return `nonlocal binding not allowed for type parameter '${name}'`;
    const body = scope.body?.parse();
    if (holds(body?.locals)) return undefined;
    if (holds(body?.globals)) break;
  }
  return `no binding for nonlocal '${name}' found`;
}

/** Meets a scope's names in the symbol table's order. */
class NameReader {
  /** Each name's first declaration. */
  readonly declared = new Map<string, Declaration>();
  private readonly met = new Map<string, "parameter" | "annotated" | "used" | "assigned to">();

  constructor(private readonly c: Compiler) {
    for (const { name } of c.scope.parameters) this.met.set(name, "parameter");
  }

  readonly statement = (node: Statement): void => {
    if (node.kind === "global" || node.kind === "nonlocal") {
      for (const name of node.names) this.declare(name, node);
    } else if (node.kind === "def" || node.kind === "class") {
      this.meet(node.name, "assigned to");
      node.decorators.forEach(this.expression);
      if (node.kind === "def") for (const { defaultValue } of node.parameters) this.expression(defaultValue);
      const hasOwnScope = node.typeParameters.length > 0 || (node.kind === "def" && this.hidesAnnotations());
      if (!hasOwnScope) forEachExpression(node, this.expression);
    } else if (node.kind === "annotated") {
      if (node.target.kind === "name" && node.target.start === node.start) this.annotate(node.target.id, node);
      else if (node.value || node.target.kind !== "name") this.expression(node.target);
      if (!this.hidesAnnotations()) this.expression(node.annotation);
      this.expression(node.value);
    } else if (node.kind === "type-alias") this.meet(node.name.id, "assigned to");
    else this.plainStatement(node);
  };

  private plainStatement(node: Statement): void {
    if (node.kind === "try") {
      node.body.forEach(this.statement);
      if (this.c.minor < 13) node.orElse.forEach(this.statement);
      for (const { type, name, body } of node.handlers) {
        this.expression(type);
        this.meet(name, "assigned to");
        body.forEach(this.statement);
      }
      if (this.c.minor >= 13) node.orElse.forEach(this.statement);
      node.finalBody.forEach(this.statement);
    } else if (node.kind === "match") {
      this.expression(node.subject);
      for (const { pattern, guard, body } of node.cases) {
        visitPattern(pattern, this.expression, (name) => this.meet(name, "assigned to"));
        this.expression(guard);
        body.forEach(this.statement);
      }
    } else {
      const targets = node.kind === "assign" ? node.targets : "target" in node ? [node.target] : [];
      for (const target of targets) forEachTargetName(target, ({ id }) => this.meet(id, "assigned to"));
      forEachExpression(node, this.expression);
      forEachChildStatement(node, this.statement);
    }
  }

  private readonly expression = (node: Expression | undefined): void => {
    if (node?.kind === "name") this.meet(node.id, "used");
    else if (node?.kind === "comprehension") {
      this.expression(node.clauses[0]?.iterable);
      this.walruses(node);
    } else if (node) forEachChildExpression(node, this.expression);
  };

  /** In a comprehension, they bind in the scope around it. At module level, they do so as a `global` would. */
  private readonly walruses = (node: Expression): void => {
    if (node.kind === "walrus" && this.c.scope.kind !== "module") this.meet(node.target.id, "assigned to");
    forEachChildExpression(node, this.walruses);
  };

  private hidesAnnotations(): boolean {
    const { minor, futures } = this.c;
    return minor >= 14 || (minor >= 10 && futures.has("annotations"));
  }

  private meet(name: string | undefined, how: "annotated" | "used" | "assigned to"): void {
    if (name !== undefined && !this.met.has(name)) this.met.set(name, how);
  }

  private annotate(name: string, node: Span): void {
    const kind = this.c.scope.kind === "module" ? undefined : this.declared.get(name)?.kind;
    if (kind) this.c.reject(Pass.Symbols, `annotated name '${name}' can't be ${kind}`, node);
    this.meet(name, "annotated");
  }

  private declare(name: string, node: Declaration): void {
    const { c } = this;
    const how = this.met.get(name);
    if (how === "parameter") c.reject(Pass.Symbols, `name '${name}' is parameter and ${node.kind}`, node);
    else if (how === "annotated") c.reject(Pass.Symbols, `annotated name '${name}' can't be ${node.kind}`, node);
    else if (how) {
      c.reject(
        Pass.Symbols,
        `name '${name}' is ${how} ${how === "used" ? "prior to" : "before"} ${node.kind} declaration`,
        node,
      );
    }
    const first = this.declared.get(name) ?? node;
    if (first.kind !== node.kind) c.reject(Pass.Resolution, `name '${name}' is nonlocal and global`, first);
    this.declared.set(name, first);
  }
}
