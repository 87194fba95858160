"""Turns `ast` into the shape of src/syntax/tree.ts, as plain data."""

from __future__ import annotations

import ast
import re
import tokenize
from typing import Any

Shape = dict[str, Any]

# For each class of node: our kind, then its fields as `ours=theirs`, or one name where both agree.
NODES = {
    "Name": "name id",
    "Attribute": "attribute value name=attr",
    "Subscript": "subscript value index=slice",
    "Call": "call callee=func args keywords",
    "Tuple": "tuple items=elts",
    "List": "list items=elts",
    "Set": "set items=elts",
    "Compare": "compare left operators=ops operands=comparators",
    "Slice": "slice lower upper step",
    "Starred": "starred value",
    "BinOp": "binary operator=op left right",
    "UnaryOp": "unary operator=op operand",
    "BoolOp": "boolean operator=op operands=values",
    "IfExp": "conditional test body orElse=orelse",
    "NamedExpr": "walrus target value",
    "Await": "await value",
    "Yield": "yield value",
    "YieldFrom": "yield-from value",
    "ListComp": "comprehension element=elt clauses=generators",
    "SetComp": "comprehension element=elt clauses=generators",
    "GeneratorExp": "comprehension element=elt clauses=generators",
    "DictComp": "comprehension element=key value clauses=generators",
    "Dict": "dict",
    "Lambda": "lambda parameters=args",
    "JoinedStr": "f-string",
    "TemplateStr": "t-string",
    "Import": "import names",
    "ImportFrom": "from level names",
    "FunctionDef": "def name decorators=decorator_list typeParameters=type_params "
    "parameters=args returns",
    "ClassDef": "class name decorators=decorator_list typeParameters=type_params "
    "bases keywords body",
    "If": "if test body orElse=orelse",
    "While": "while test body orElse=orelse",
    "For": "for target iterable=iter body orElse=orelse",
    "Try": "try body handlers orElse=orelse finalBody=finalbody",
    "With": "with items body",
    "Match": "match subject cases",
    "Expr": "expression value",
    "Assign": "assign targets value",
    "AugAssign": "augmented target operator=op value",
    "AnnAssign": "annotated target annotation value",
    "TypeAlias": "type-alias name typeParameters=type_params value",
    "Return": "return value",
    "Delete": "delete targets",
    "Raise": "raise exception=exc cause",
    "Assert": "assert test message=msg",
    "Global": "global names",
    "Nonlocal": "nonlocal names",
    "Pass": "pass",
    "Break": "break",
    "Continue": "continue",
    "alias": "- name asName=asname",
    "keyword": "- name=arg value",
    "withitem": "- context=context_expr target=optional_vars",
    "comprehension": "- target iterable=iter conditions=ifs",
    "ExceptHandler": "- type name body",
    "match_case": "- guard body",
    "TypeVar": "- name bound defaultValue=default_value",
    "TypeVarTuple": "- name defaultValue=default_value",
    "ParamSpec": "- name defaultValue=default_value",
    "arg": "- name=arg annotation",
}
OPERATORS = dict(
    pair.split(":")
    for pair in (
        "Add:+,Sub:-,Mult:*,Div:/,FloorDiv://,Mod:%,Pow:**,MatMult:@,LShift:<<,RShift:>>,BitAnd:&,BitOr:|,BitXor:^,"
        "Eq:==,NotEq:!=,Lt:<,LtE:<=,Gt:>,GtE:>=,Is:is,IsNot:is not,In:in,NotIn:not in,"
        "Not:not,USub:-,UAdd:+,Invert:~,And:and,Or:or"
    ).split(",")
)


def module_shape(source: bytes) -> Shape:
    text = source.decode(
        tokenize.detect_encoding(iter(source.splitlines(True)).__next__)[0], "surrogateescape"
    )
    return {"body": Shaper(text).shape(ast.parse(source).body)}


def width(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


class Shaper:
    def __init__(self, text: str) -> None:
        self.lines = re.findall(r"[^\r\n]*(?:\r\n?|\n|$)", text)
        self.starts = [0]
        for line in self.lines:
            self.starts.append(self.starts[-1] + width(line))
        # Before 3.12, positions inside an f-string are wrong.
        self.has_spans = True

    def offset(self, line: int, column: int) -> int:
        text = self.lines[line - 1]
        if not text.isascii():
            column = width(text.encode("utf-8", "replace")[:column].decode("utf-8", "replace"))
        return self.starts[line - 1] + column

    def shape(self, node: Any) -> Any:
        if isinstance(node, list):
            return [self.shape(item) for item in node]
        if not isinstance(node, ast.AST):
            return node
        name = type(node).__name__
        if name in OPERATORS:
            return OPERATORS[name]
        if isinstance(node, ast.arguments):
            return self.parameters(node)
        result = constant(node.value) if isinstance(node, ast.Constant) else self.fields(node, name)
        if self.has_spans and isinstance(node, (ast.stmt, ast.expr, ast.arg, ast.ExceptHandler)):
            result["line"] = node.lineno
            result["start"] = self.offset(node.lineno, node.col_offset)
            result["end"] = self.offset(node.end_lineno or 0, node.end_col_offset or 0)
        return result

    def fields(self, node: Any, name: str) -> Shape:
        kind, *fields = NODES[name.removeprefix("Async").replace("TryStar", "Try")].split()
        result: Shape = {} if kind == "-" else {"kind": kind}
        for field in fields:
            ours, _, theirs = field.partition("=")
            if hasattr(node, theirs or ours):
                result[ours] = self.shape(getattr(node, theirs or ours))
        if kind in ("def", "for", "with") or name == "comprehension":
            result["isAsync"] = name.startswith("Async") or bool(getattr(node, "is_async", False))
        if kind in ("import", "from"):
            result["isLazy"] = bool(getattr(node, "is_lazy", False))
        if kind == "from":
            result["module"] = node.module or ""
        elif kind == "try":
            result["isStar"] = name == "TryStar"
        elif kind == "comprehension":
            result["form"] = name.removesuffix("Comp").removesuffix("Exp").lower()
        elif kind == "dict":
            result["entries"] = [
                {"key": self.shape(k), "value": self.shape(v)}
                for k, v in zip(node.keys, node.values)
            ]
        elif kind == "def":
            result["body"] = {"statements": self.shape(node.body)}
        elif kind == "lambda":
            result["body"] = {"statements": [{"kind": "return", "value": self.shape(node.body)}]}
        elif kind.endswith("-string"):
            result["parts"] = self.parts(node)
        return result

    def parameters(self, node: ast.arguments) -> list[Shape]:
        positional = [(arg, "positional-only") for arg in node.posonlyargs] + [
            (arg, "normal") for arg in node.args
        ]
        defaults = [None] * (len(positional) - len(node.defaults)) + list(node.defaults)
        rows: list[tuple[Any, str, Any]] = [
            (arg, form, value) for (arg, form), value in zip(positional, defaults)
        ]
        rows.append((node.vararg, "*", None))
        rows += [
            (arg, "keyword-only", value) for arg, value in zip(node.kwonlyargs, node.kw_defaults)
        ]
        rows.append((node.kwarg, "**", None))
        return [
            {**self.shape(arg), "form": form, "defaultValue": self.shape(value)}
            for arg, form, value in rows
            if arg
        ]

    def parts(self, node: Any) -> list[Any]:
        had_spans, self.has_spans = self.has_spans, False
        parts: list[Any] = []
        for part in getattr(node, "values", [node]):
            if not isinstance(part, ast.Constant):
                conversion = chr(part.conversion) if part.conversion > 0 else None
                spec = part.format_spec and self.parts(part.format_spec)
                parts.append(
                    {"value": self.shape(part.value), "conversion": conversion, "format": spec}
                )
            elif parts and isinstance(parts[-1], str):
                parts[-1] += str(part.value)
            elif part.value:
                parts.append(part.value)
        self.has_spans = had_spans
        return parts


def constant(value: object) -> Shape:
    if value is None or isinstance(value, str) or (isinstance(value, int) and value < 2**53):
        return {"kind": "constant", "value": value}
    return {"kind": "literal", "type": type(value).__name__}
