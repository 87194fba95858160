/** Where `yield`, `await`, `:=` and `*` may stand. */
import type { Comprehension, Expression, Keyword, Name, Span } from "../tree.ts";
import { forEachChildExpression, forEachTargetName } from "../walk.ts";
import { type Compiler, Pass } from "./compiler.ts";
import { checkFunction } from "./definitions.ts";
import { Scope } from "./scope.ts";

export function checkExpression(c: Compiler, node: Expression | undefined): void {
  if (!node || !c.needsVisit(node)) return;
  switch (node.kind) {
    case "call":
      checkExpression(c, node.callee);
      checkArguments(c, node, node.args, node.keywords);
      return;
    case "tuple":
    case "list":
    case "set":
      for (const item of node.items) checkItem(c, item);
      return;
    case "lambda":
      checkFunction(c, node);
      return;
    case "comprehension":
      checkComprehension(c, node);
      return;
    case "starred":
      c.reject(Pass.Code, "can't use starred expression here", node);
      break;
    case "walrus":
      if (isAllowed(c, "named", node)) checkWalrus(c, node.target);
      break;
    case "await":
      if (isAllowed(c, "await", node)) checkAwait(c, node);
      break;
    case "yield":
    case "yield-from":
      if (isAllowed(c, "yield", node)) checkYield(c, node);
  }
  forEachChildExpression(node, (child) => checkExpression(c, child));
}

/** An expression that may be starred. */
export function checkItem(c: Compiler, node: Expression): void {
  checkExpression(c, node.kind === "starred" ? node.value : node);
}

export function checkArguments(
  c: Compiler,
  call: Span,
  args: readonly Expression[],
  keywords: readonly Keyword[],
): void {
  for (const argument of args) checkItem(c, argument);
  const seen = new Set<string>();
  for (const keyword of keywords) {
    const { name } = keyword;
    checkExpression(c, keyword.value);
    if (name === undefined) continue;
    if (seen.has(name)) c.reject(Pass.Code, `keyword argument repeated: ${name}`, c.minor >= 10 ? keyword : call);
    seen.add(name);
    c.checkBinding(name, c.minor >= 11 ? keyword : call);
  }
}

export function checkTarget(c: Compiler, node: Expression, action = "assign to"): void {
  if (!c.needsVisit(node)) return;
  if (node.kind === "tuple" || node.kind === "list") {
    const stars = node.items.filter((item) => item.kind === "starred");
    if (stars.length > 1) c.reject(Pass.Code, "multiple starred expressions in assignment", node);
    if (stars[0] && node.items.indexOf(stars[0]) > 255) {
      c.reject(Pass.Code, "too many expressions in star-unpacking assignment", node);
    }
    for (const item of node.items) checkTarget(c, item.kind === "starred" ? item.value : item, action);
    return;
  }
  if (node.kind === "starred") c.reject(Pass.Code, "starred assignment target must be in a list or tuple", node);
  else if (node.kind === "name" && (action !== "delete" || c.minor >= 10)) c.checkBinding(node.id, node, action);
  else if (node.kind === "attribute" && (action !== "delete" || c.minor >= 14)) c.checkBinding(node.name, node, action);
  checkExpression(c, node);
}

function isAllowed(c: Compiler, what: string, node: Span): boolean {
  const { kind, label } = c.scope;
  if (kind !== "annotation" && kind !== "generic") return true;
  c.reject(Pass.Symbols, `${what} expression cannot be used within ${label}`, node);
  return false;
}

function checkAwait(c: Compiler, node: Span): void {
  const { scope } = c;
  scope.awaits = true;
  if (scope.isAsync || scope.kind === "comprehension") return;
  c.reject(c.symbolsSince(14), `'await' outside ${scope.kind === "function" ? "async " : ""}function`, node);
}

function checkYield(c: Compiler, node: Expression): void {
  const { scope } = c;
  scope.yields = true;
  if (scope.kind === "comprehension") c.reject(Pass.Symbols, `'yield' inside ${scope.label}`, node);
  else if (scope.kind !== "function") c.reject(Pass.Code, "'yield' outside function", node);
  else if (scope.isAsync && node.kind === "yield-from") c.reject(Pass.Code, "'yield from' inside async function", node);
}

function checkWalrus(c: Compiler, target: Name): void {
  const reject = (problem: string) => c.reject(Pass.Symbols, `assignment expression ${problem}`, target);
  let scope: Scope | undefined = c.scope;
  c.checkBinding(target.id, target);
  if (scope.isInIterable) reject("cannot be used in a comprehension iterable expression");
  if (scope.kind !== "comprehension") return;
  scope.assigned?.add(target.id);
  for (; scope && (scope.kind === "comprehension" || scope.label === "an annotation"); scope = scope.parent) {
    if (scope.ownNames?.has(target.id)) reject(`cannot rebind comprehension iteration variable '${target.id}'`);
  }
  if (!scope || scope.kind === "function" || scope.kind === "module") return;
  reject(`within a comprehension cannot be used in ${scope.kind === "class" ? "a class body" : scope.label}`);
}

function checkComprehension(c: Compiler, node: Comprehension): void {
  const outer = c.scope;
  const label = node.form === "generator" ? "generator expression" : `${node.form} comprehension`;
  const scope = new Scope("comprehension", outer, label);
  scope.ownNames = new Set();
  scope.assigned = new Set();
  for (const { target, iterable, conditions, isAsync } of node.clauses) {
    const host = c.scope;
    const { isInIterable } = host;
    host.isInIterable = true;
    checkExpression(c, iterable);
    host.isInIterable = isInIterable;
    c.enter(scope).awaits ||= isAsync;
    checkTarget(c, target);
    forEachTargetName(target, (name) => {
      scope.ownNames?.add(name.id);
      if (!scope.assigned?.has(name.id)) return;
      c.reject(Pass.Symbols, `comprehension inner loop cannot rebind assignment expression target '${name.id}'`, name);
    });
    for (const condition of conditions) checkExpression(c, condition);
  }
  checkItem(c, node.element);
  checkExpression(c, node.value);
  c.leave();
  // From 3.11, a comprehension becomes asynchronous by holding one that is.
  if (scope.asyncChild && c.minor >= 11) scope.awaits = true;
  if (scope.asyncChild && !scope.awaits) rejectAsync(c, scope.asyncChild);
  if (!scope.awaits || node.form === "generator" || outer.isAsync) return;
  if (outer.kind === "comprehension") outer.asyncChild ??= node;
  else rejectAsync(c, node);
}

function rejectAsync(c: Compiler, node: Span): void {
  c.reject(c.symbolsSince(14), "asynchronous comprehension outside of an asynchronous function", node);
}
