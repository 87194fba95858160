/** Where a statement may stand. */
import type { For, Import, ImportFrom, Span, Statement, Try, While, With } from "../tree.ts";
import { forEachExpression } from "../walk.ts";
import { type Compiler, Pass } from "./compiler.ts";
import { checkAnnotation, checkClass, checkFunction, checkTypeAlias } from "./definitions.ts";
import { checkExpression, checkTarget } from "./expressions.ts";

export function checkBlock(c: Compiler, block: readonly Statement[]): void {
  for (let index = 0; index < block.length; index++) checkStatement(c, block[index] as Statement);
}

export function checkStatement(c: Compiler, node: Statement): void {
  const { scope } = c;
  switch (node.kind) {
    case "expression":
      checkExpression(c, node.value);
      break;
    case "assign":
      if (!c.needsVisit(node)) break;
      checkExpression(c, node.value);
      for (const target of node.targets) checkTarget(c, target);
      break;
    case "if":
      checkExpression(c, node.test);
      checkBlock(c, node.body);
      checkBlock(c, node.orElse);
      break;
    case "return":
      if (scope.kind !== "function") c.reject(Pass.Code, "'return' outside function", node);
      if (scope.isInExceptStar) c.reject(Pass.Code, LEAVES_EXCEPT_STAR, node);
      if (node.value) scope.valueReturn ??= node;
      checkExpression(c, node.value);
      break;
    case "def":
      checkFunction(c, node);
      break;
    case "class":
      checkClass(c, node);
      break;
    case "import":
    case "from":
      checkImport(c, node);
      break;
    case "for":
    case "while":
      checkLoop(c, node);
      break;
    case "try":
      checkTry(c, node);
      break;
    case "with":
      checkWith(c, node);
      break;
    default:
      checkRareStatement(c, node);
  }
}

const LEAVES_EXCEPT_STAR = "'break', 'continue' and 'return' cannot appear in an except* block";

function checkRareStatement(c: Compiler, node: Statement): void {
  const { scope } = c;
  if (node.kind === "break" || node.kind === "continue") {
    const outside = node.kind === "break" ? "'break' outside loop" : "'continue' not properly in loop";
    if (scope.enclosure !== "loop")
      c.reject(Pass.Code, scope.enclosure === "none" ? outside : LEAVES_EXCEPT_STAR, node);
  } else if (node.kind === "global" || node.kind === "nonlocal") scope.declares = true;
  else if (node.kind === "type-alias") checkTypeAlias(c, node.name, node.typeParameters, node.value);
  else if (node.kind === "delete") for (const target of node.targets) checkTarget(c, target, "delete");
  else if (node.kind === "annotated" || node.kind === "augmented") {
    const { target } = node;
    if (node.kind === "augmented" && target.kind === "attribute" && c.minor < 14) checkExpression(c, target);
    else checkTarget(c, target);
    checkExpression(c, node.value);
    if (node.kind === "annotated") checkAnnotation(c, node.annotation, scope.kind !== "function");
  } else if (c.needsVisit(node)) forEachExpression(node, (child) => checkExpression(c, child));
  if (node.kind === "match") for (const { body } of node.cases) checkBlock(c, body);
}

function checkImport(c: Compiler, node: Import | ImportFrom): void {
  const { scope } = c;
  const star = node.names[0]?.name === "*" ? node.names[0] : undefined;
  if (star && scope.kind !== "module") {
    c.reject(Pass.Symbols, "import * only allowed at module level", c.minor >= 10 ? star : scope);
  }
  if (c.mentionsDebug) for (const { name, asName } of node.names) c.checkBinding(asName ?? name.split(".")[0], node);
  const isFuture = c.isFutureImport(node);
  if (isFuture && node.end > c.futuresEnd) {
    c.reject(c.symbolsSince(14), "from __future__ imports must occur at the beginning of the file", node);
  }
  if (!node.isLazy) return;
  const form = node.kind === "import" ? "lazy import" : "lazy from ... import";
  const place = scope.kind === "class" ? "classes" : scope.kind === "function" ? "functions" : "try/except blocks";
  if (isFuture) c.reject(Pass.Futures, "lazy from __future__ import is not allowed", node);
  if (scope.kind !== "module" || scope.tries > 0) c.reject(Pass.Symbols, `${form} not allowed inside ${place}`, node);
  if (star) c.reject(Pass.Symbols, `${form} * is not allowed`, node);
}

/** Checks `block` inside `count` more of the compiler's own blocks. */
function checkNested(c: Compiler, block: readonly Statement[], count: number, owner: Span): void {
  const { scope } = c;
  scope.blocks += count;
  if (scope.blocks > (c.minor >= 13 ? 21 : 20)) c.reject(Pass.Code, "too many statically nested blocks", owner);
  checkBlock(c, block);
  scope.blocks -= count;
}

function checkAsync(c: Compiler, node: For | With): void {
  if (!node.isAsync || c.scope.isAsync) return;
  c.reject(c.symbolsSince(14), `'async ${node.kind}' outside async function`, node);
}

function checkLoop(c: Compiler, node: For | While): void {
  if (node.kind === "for") {
    checkAsync(c, node);
    checkTarget(c, node.target);
  }
  checkExpression(c, node.kind === "for" ? node.iterable : node.test);
  const { scope } = c;
  const { enclosure } = scope;
  scope.enclosure = "loop";
  checkNested(c, node.body, 1, node);
  scope.enclosure = enclosure;
  checkBlock(c, node.orElse);
}

function checkWith(c: Compiler, node: With): void {
  checkAsync(c, node);
  for (const { context, target } of node.items) {
    checkExpression(c, context);
    if (target) checkTarget(c, target);
  }
  checkNested(c, node.body, node.items.length, node);
}

function checkTry(c: Compiler, node: Try): void {
  const { scope } = c;
  const { enclosure, isInExceptStar } = scope;
  const { handlers } = node;
  const outer = node.finalBody.length > 0 ? 1 : 0;
  scope.tries++;
  checkNested(c, node.body, outer + (handlers.length > 0 ? 1 : 0), node);
  if (node.isStar) {
    scope.enclosure = "except*";
    scope.isInExceptStar = true;
  }
  for (const [index, handler] of handlers.entries()) {
    if (!handler.type && index < handlers.length - 1) {
      const before = c.minor < 10 ? (handlers[index - 1] ?? node).body.at(-1) : undefined;
      c.reject(Pass.Code, "default 'except:' must be last", before ?? handler);
    }
    checkExpression(c, handler.type);
    c.checkBinding(handler.name, handler);
    checkNested(c, handler.body, outer + 2, handler);
  }
  scope.enclosure = enclosure;
  scope.isInExceptStar = isInExceptStar;
  checkNested(c, node.orElse, outer, node);
  checkNested(c, node.finalBody, outer, node);
  scope.tries--;
}
