"""Reads a word as a Python literal, in which a bare name is a string: `{a: [1, b]}`."""

from __future__ import annotations

import ast
import warnings


def read_literal(word: str) -> object:
    """The word itself, if it is no literal."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(word, mode="eval").body
        # Nothing that was typed may be lost: `a#b` and `a ` parse as `a`, and `1+2j` as one number.
        if isinstance(tree, ast.BinOp) or _has_comment(word, tree):
            return word
        if isinstance(tree, ast.Name) and word == word.strip("()"):
            return word
        return ast.literal_eval(_BareNames(word).visit(tree))
    except (SyntaxError, ValueError, TypeError, MemoryError, RecursionError):
        return word


def _has_comment(word: str, tree: ast.expr) -> bool:
    strings = [node for node in ast.walk(tree) if isinstance(node, ast.Constant)]
    quoted = sum((ast.get_source_segment(word, node) or "").count("#") for node in strings)
    return word.count("#") > quoted


class _BareNames(ast.NodeTransformer):
    def __init__(self, word: str) -> None:
        self._word = word

    def visit_Name(self, node: ast.Name) -> ast.expr:
        # `node.id` has been through Unicode normalisation.
        return ast.Constant(ast.get_source_segment(self._word, node))
