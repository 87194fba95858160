/** Visitors over a node's direct children, in source order. None of them enters a function's body. */
import type { Expression, Interpolation, Name, Parameter, Pattern, Statement, TypeParameter } from "./tree.ts";

export { boundNames, scanScope } from "./bindings.ts";

type Visit = (child: Expression) => void;

export function forEachChildExpression(node: Expression, visit: Visit): void {
  switch (node.kind) {
    case "name":
    case "constant":
    case "literal":
      return;
    case "attribute":
    case "starred":
    case "await":
    case "yield":
    case "yield-from":
      if (node.value) visit(node.value);
      return;
    case "call":
      visit(node.callee);
      visitAll(node.args, visit);
      for (const keyword of node.keywords) visit(keyword.value);
      return;
    case "subscript":
      visit(node.value);
      visit(node.index);
      return;
    case "tuple":
    case "list":
    case "set":
      visitAll(node.items, visit);
      return;
    case "dict":
      for (const { key, value } of node.entries) {
        if (key) visit(key);
        visit(value);
      }
      return;
    case "compare":
      visit(node.left);
      visitAll(node.operands, visit);
      return;
    case "binary":
      visit(node.left);
      visit(node.right);
      return;
    case "unary":
      visit(node.operand);
      return;
    case "boolean":
      visitAll(node.operands, visit);
      return;
    case "conditional":
      visitAll([node.body, node.test, node.orElse], visit);
      return;
    case "slice":
      visitAll([node.lower, node.upper, node.step], visit);
      return;
    case "walrus":
      visit(node.target);
      visit(node.value);
      return;
    case "f-string":
    case "t-string":
      visitParts(node.parts, visit);
      return;
    case "lambda":
      visitParameters(node.parameters, visit);
      return;
    case "comprehension":
      visitAll([node.element, node.value], visit);
      for (const clause of node.clauses) visitAll([clause.target, clause.iterable, ...clause.conditions], visit);
  }
}

/** The expressions of the statement itself, targets included, and not those of the statements in it. */
export function forEachExpression(node: Statement, visit: Visit): void {
  switch (node.kind) {
    case "expression":
    case "return":
      if (node.value) visit(node.value);
      return;
    case "assign":
      visitAll(node.targets, visit);
      visit(node.value);
      return;
    case "augmented":
      visit(node.target);
      visit(node.value);
      return;
    case "annotated":
      visitAll([node.target, node.annotation, node.value], visit);
      return;
    case "if":
    case "while":
      visit(node.test);
      return;
    case "for":
      visit(node.target);
      visit(node.iterable);
      return;
    case "delete":
      visitAll(node.targets, visit);
      return;
    case "raise":
      visitAll([node.exception, node.cause], visit);
      return;
    case "assert":
      visitAll([node.test, node.message], visit);
      return;
    case "with":
      for (const item of node.items) visitAll([item.context, item.target], visit);
      return;
    case "try":
      for (const handler of node.handlers) if (handler.type) visit(handler.type);
      return;
    case "def":
      visitAll(node.decorators, visit);
      visitTypeParameters(node.typeParameters, visit);
      visitParameters(node.parameters, visit);
      if (node.returns) visit(node.returns);
      return;
    case "class":
      visitAll(node.decorators, visit);
      visitTypeParameters(node.typeParameters, visit);
      visitAll(node.bases, visit);
      for (const keyword of node.keywords) visit(keyword.value);
      return;
    case "type-alias":
      visit(node.name);
      visitTypeParameters(node.typeParameters, visit);
      visit(node.value);
      return;
    case "match":
      visit(node.subject);
      for (const { pattern, guard } of node.cases) {
        visitPattern(pattern, visit, () => {});
        if (guard) visit(guard);
      }
  }
}

/** The statements directly inside, a class's body included. */
export function forEachChildStatement(node: Statement, visit: (child: Statement) => void): void {
  switch (node.kind) {
    case "if":
    case "while":
    case "for":
      visitAll(node.body, visit);
      visitAll(node.orElse, visit);
      return;
    case "with":
    case "class":
      visitAll(node.body, visit);
      return;
    case "try":
      visitAll(node.body, visit);
      for (const handler of node.handlers) visitAll(handler.body, visit);
      visitAll(node.orElse, visit);
      visitAll(node.finalBody, visit);
      return;
    case "match":
      for (const { body } of node.cases) visitAll(body, visit);
  }
}

/** The names that assigning to `target` binds. */
export function forEachTargetName(target: Expression, visit: (name: Name) => void): void {
  if (target.kind === "name") visit(target);
  else if (target.kind === "starred") forEachTargetName(target.value, visit);
  else if (target.kind === "tuple" || target.kind === "list") {
    for (const item of target.items) forEachTargetName(item, visit);
  }
}

export function visitPattern(pattern: Pattern, read: Visit, bind: (name: string) => void): void {
  switch (pattern.kind) {
    case "value":
      read(pattern.value);
      return;
    case "or":
      for (const option of pattern.options) visitPattern(option, read, bind);
      return;
    case "capture":
      if (pattern.pattern) visitPattern(pattern.pattern, read, bind);
      if (pattern.name) bind(pattern.name);
      return;
    case "structure":
      visitAll(pattern.reads, read);
      visitAll(pattern.binds, bind);
  }
}

function visitAll<Child>(children: readonly (Child | undefined)[], visit: (child: Child) => void): void {
  for (let index = 0; index < children.length; index++) {
    const child = children[index];
    if (child) visit(child);
  }
}

function visitParts(parts: readonly (string | Interpolation)[], visit: Visit): void {
  for (const part of parts) {
    if (typeof part === "string") continue;
    visit(part.value);
    if (part.format) visitParts(part.format, visit);
  }
}

function visitParameters(parameters: readonly Parameter[], visit: Visit): void {
  for (const { annotation, defaultValue } of parameters) {
    if (annotation) visit(annotation);
    if (defaultValue) visit(defaultValue);
  }
}

function visitTypeParameters(parameters: readonly TypeParameter[], visit: Visit): void {
  for (const { bound, defaultValue } of parameters) visitAll([bound, defaultValue], visit);
}
