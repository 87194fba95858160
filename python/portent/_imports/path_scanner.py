"""Compiles source that holds path imports, with every line and column where it was.

Each path is masked with as many underscores, which Python parses as a module's name. The name is
then exchanged, in the tree, for one that the wrapper of `__import__` knows to be a path.
"""

from __future__ import annotations

import _ast

from portent._imports.file_names import PATH_MARK, escape

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

_ENDS_PATH = frozenset(" \t\f\n,;#'\"()\\")


def parse(text: str, file: str) -> _ast.Module:
    masked, paths = _mask(text)
    try:
        tree: Any = compile(masked, file, "exec", _ast.PyCF_ONLY_AST, dont_inherit=True)
        for node in statements(tree, enters_functions=True):
            _unmask(node, paths.get(node.lineno, []), file)
    except SyntaxError as error:
        lines = text.split("\n")
        if error.lineno and error.lineno <= len(lines):
            error.text = lines[error.lineno - 1]
        raise error.with_traceback(None) from None
    module: _ast.Module = tree
    return module


def statements(node: Any, enters_functions: bool) -> Iterator[Any]:
    """The import statements under a node, in the order of the text."""
    if isinstance(node, (_ast.Import, _ast.ImportFrom)):
        yield node
    elif enters_functions or not isinstance(node, (_ast.FunctionDef, _ast.AsyncFunctionDef)):
        for field in ("body", "handlers", "cases", "orelse", "finalbody"):
            for child in getattr(node, field, ()):
                yield from statements(child, enters_functions)


def _unmask(node: Any, paths: list[str], file: str) -> None:
    if isinstance(node, _ast.ImportFrom):
        if paths and node.module and not node.module.strip("_"):
            node.module = PATH_MARK + escape(paths.pop(0))
        return
    for alias in node.names:
        if paths and not alias.name.strip("_"):
            path = paths.pop(0)
            alias.name = PATH_MARK + escape(path)
            alias.asname = alias.asname or path.rstrip("/").rpartition("/")[2].removesuffix(".py")
            if not alias.asname.isidentifier():
                message = f"'import {path}' needs 'as' and a name"
                raise SyntaxError(message, (file, node.lineno, node.col_offset + 1, None))


def _mask(text: str) -> tuple[str, dict[int, list[str]]]:
    """The masked text, and the paths by the line on which their statement starts."""
    pieces: list[str] = []
    paths: dict[int, list[str]] = {}
    copied = at = start = 0
    keyword = previous = ""
    while at < len(text):
        is_path = text.startswith(("./", "../"), at) and (
            previous == keyword != "" or (keyword, previous) == ("import", ",")
        )
        end = _end_of_path(text, at) if is_path else _end_of_token(text, at)
        token = text[at:end]
        if is_path:
            paths.setdefault(text.count("\n", 0, start) + 1, []).append(token)
            pieces += [text[copied:at], "_" * len(token.encode())]
            copied = end
        elif token in ("\n", ";") or (token, keyword) == ("import", "from"):
            keyword = ""
        elif token in ("import", "from"):
            keyword, start = token, at
        if token not in (" ", "\t", "\f", "\\\n"):
            previous = token
        at = end
    return "".join([*pieces, text[copied:]]), paths


def _end_of_path(text: str, at: int) -> int:
    while at < len(text) and text[at] not in _ENDS_PATH:
        at += 1
    return at


def _end_of_token(text: str, at: int) -> int:
    first = text[at]
    end = at + 1
    if first == "#":
        end = text.find("\n", at)
        return len(text) if end < 0 else end
    if first in "'\"":
        quote = first * 3 if text.startswith(first * 3, at) else first
        end = at + len(quote)
        while end < len(text) and not text.startswith(quote, end):
            if text[end] == "\n" and quote == first:
                return end
            end += 2 if text[end] == "\\" else 1
        return end + len(quote)
    if first == "\\":
        return end + 1
    if first.isidentifier():
        while end < len(text) and ("_" + text[end]).isidentifier():
            end += 1
    return end
