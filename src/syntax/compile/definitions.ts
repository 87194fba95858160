/** Functions, classes and type aliases, with their parameters and annotations. */
import { Body } from "../body.ts";
import type { ClassDefinition, Expression, FunctionDefinition, Lambda, Name, TypeParameter } from "../tree.ts";
import { type Compiler, Pass } from "./compiler.ts";
import { checkDeclarations } from "./declarations.ts";
import { checkArguments, checkExpression, checkItem } from "./expressions.ts";
import { Scope } from "./scope.ts";
import { checkBlock } from "./statements.ts";

export function checkFunction(c: Compiler, node: FunctionDefinition | Lambda): void {
  const { parameters, body } = node;
  const outer = c.scope;
  for (const { defaultValue } of parameters) checkExpression(c, defaultValue);
  if (node.kind === "def") {
    enterDefinition(c, node);
    for (const { annotation } of parameters) checkAnnotation(c, annotation, true);
    checkAnnotation(c, node.returns, true);
  }
  const scope = c.enter(new Scope("function", c.scope));
  scope.isAsync = node.kind === "def" && node.isAsync;
  scope.start = node.start;
  scope.parameters = parameters;
  scope.body = body;
  if (parameters.length > 1 || c.mentionsDebug) checkParameterNames(c, node);
  const statements = (body instanceof Body && body.statements) || [];
  checkBlock(c, statements);
  if (scope.isAsync && scope.yields && scope.valueReturn) {
    c.reject(Pass.Code, "'return' with value in async generator", scope.valueReturn);
  }
  if (scope.declares) checkDeclarations(c, statements);
  c.scope = outer;
  if (node.kind === "def" && body instanceof Body) body.release();
}

function checkParameterNames(c: Compiler, node: FunctionDefinition | Lambda): void {
  const seen = new Set<string>();
  for (const parameter of node.parameters) {
    const { name } = parameter;
    if (seen.has(name))
      c.reject(Pass.Symbols, `duplicate argument '${name}' in function definition`, c.minor >= 10 ? parameter : node);
    seen.add(name);
    c.checkBinding(name, c.minor >= 14 ? parameter : node);
  }
}

export function checkClass(c: Compiler, node: ClassDefinition): void {
  const outer = c.scope;
  enterDefinition(c, node);
  checkArguments(c, node, node.bases, node.keywords);
  const scope = c.enter(new Scope("class", c.scope, node.name));
  scope.start = node.start;
  checkBlock(c, node.body);
  if (scope.declares) checkDeclarations(c, node.body);
  c.scope = outer;
}

export function checkTypeAlias(c: Compiler, name: Name, parameters: readonly TypeParameter[], value: Expression): void {
  const outer = c.scope;
  c.checkBinding(name.id, name);
  enterGeneric(c, parameters);
  checkRestricted(c, value, "a type alias");
  c.scope = outer;
}

function enterDefinition(c: Compiler, node: FunctionDefinition | ClassDefinition): void {
  c.checkBinding(node.name, node);
  for (const decorator of node.decorators) checkExpression(c, decorator);
  enterGeneric(c, node.typeParameters);
}

function enterGeneric(c: Compiler, parameters: readonly TypeParameter[]): void {
  if (parameters.length === 0) return;
  const names = new Set<string>();
  c.enter(new Scope("generic", c.scope, "the definition of a generic")).ownNames = names;
  let hasDefault = false;
  for (const parameter of parameters) {
    const { name, bound, defaultValue } = parameter;
    if (names.has(name)) c.reject(Pass.Symbols, `duplicate type parameter '${name}'`, parameter);
    names.add(name);
    c.checkBinding(name, parameter);
    if (name === "__classdict__" && c.minor >= 14) {
      c.reject(Pass.Symbols, `reserved name '${name}' cannot be used for type parameter`, parameter);
    }
    if (bound) checkRestricted(c, bound, "a TypeVar bound");
    if (defaultValue) {
      hasDefault = true;
      checkRestricted(c, defaultValue, "a type parameter's default");
    } else if (hasDefault) {
      c.reject(Pass.Code, `non-default type parameter '${name}' follows default type parameter`, parameter);
    }
  }
}

/** `isStored` is false for a function's local variable. */
export function checkAnnotation(c: Compiler, node: Expression | undefined, isStored: boolean): void {
  if (!node || !c.needsVisit(node)) return;
  const { makesCode } = c;
  const isText = c.futures.has("annotations");
  c.makesCode &&= isStored && !isText;
  if (c.minor >= 14 || (isText && c.minor >= 10)) checkRestricted(c, node, "an annotation");
  else checkItem(c, node);
  c.makesCode = makesCode;
}

function checkRestricted(c: Compiler, node: Expression, label: string): void {
  c.enter(new Scope("annotation", c.scope, label));
  checkItem(c, node);
  c.leave();
}
