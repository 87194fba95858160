/** What may be assigned to or deleted. */
import { expect, mistake } from "./expect.ts";
import { bareTuple, bitwiseOr, starred } from "./expressions.ts";
import type { Scanner } from "./scanner.ts";
import { Token } from "./token.ts";
import type { Expression } from "./tree.ts";

/** The first part of `target` that cannot be one. */
function invalidPart(target: Expression, allowsStar: boolean): Expression | undefined {
  switch (target.kind) {
    case "name":
    case "attribute":
    case "subscript":
      return undefined;
    case "starred":
      return allowsStar ? invalidPart(target.value, true) : target;
    case "tuple":
    case "list":
      for (const item of target.items) {
        const part = invalidPart(item, allowsStar);
        if (part) return part;
      }
      return undefined;
    default:
      return target;
  }
}

export function checkTarget(s: Scanner, target: Expression, action: "assign to" | "delete"): Expression {
  const part = invalidPart(target, action === "assign to");
  if (part) throw mistake(`cannot ${action} ${describe(s, part)}`, part.start);
  return target;
}

export function targetItem(s: Scanner): Expression {
  return s.token === Token.Star ? starred(s, bitwiseOr) : bitwiseOr(s);
}

/** Reads what stands between `for` and `in`, and the `in`. */
export function loopTarget(s: Scanner): Expression {
  const { line, start } = s;
  const first = targetItem(s);
  const target = checkTarget(s, s.at(Token.Comma) ? bareTuple(s, first, line, start, targetItem) : first, "assign to");
  expect(s, Token.In);
  return target;
}

/** What CPython's messages call an expression. */
export function describe(s: Scanner, node: Expression): string {
  switch (node.kind) {
    case "constant":
      if (node.value === null) return "None";
      return typeof node.value === "boolean" ? (node.value ? "True" : "False") : "literal";
    case "literal":
      return node.type !== "ellipsis" ? "literal" : s.minor < 10 ? "Ellipsis" : "ellipsis";
    case "binary":
    case "unary":
    case "boolean":
      return s.minor < 10 ? "operator" : "expression";
    case "call":
      return "function call";
    case "compare":
      return "comparison";
    case "comprehension":
      return node.form === "generator" ? "generator expression" : `${node.form} comprehension`;
    case "dict":
      return s.minor < 10 ? "dict display" : "dict literal";
    case "set":
      return "set display";
    case "walrus":
      return "named expression";
    case "yield-from":
      return "yield expression";
    case "yield":
    case "await":
    case "conditional":
    case "f-string":
    case "t-string":
      return `${node.kind} expression`;
    default:
      return node.kind;
  }
}
