"""The classes and functions of source files, with bases followed from file to file."""

from __future__ import annotations

import ast
import os
import warnings
from collections.abc import Iterator
from typing import Union

from portent._launch import UsageError, source

Function = Union[ast.FunctionDef, ast.AsyncFunctionDef]
Member = Union[Function, "Scope"]


class Scope:
    """A module or a class. `names` leads to it from its module."""

    def __init__(self, node: ast.Module | ast.ClassDef, file: str, outer: Scope | None) -> None:
        self.node = node
        self.file = file
        self.outer = outer
        self.names: list[str] = []
        if outer and isinstance(node, ast.ClassDef):
            self.names = [*outer.names, node.name]
        self.definitions: list[tuple[str, Member]] = []
        self.assigned: dict[str, ast.expr] = {}
        self.deleted: set[str] = set()
        # A local name, to the level and the dotted name that it was imported from.
        self.imported: dict[str, tuple[int, str]] = {}
        self.starred: list[tuple[int, str]] = []
        for statement in _statements(node):
            self._read(statement)
        self.members = dict(self.definitions)

    def classes(self) -> Iterator[Scope]:
        """Every class inside, nested ones too."""
        for member in self.members.values():
            if isinstance(member, Scope):
                yield member
                yield from member.classes()

    def _read(self, node: ast.AST) -> None:
        if isinstance(node, ast.ClassDef):
            self.definitions.append((node.name, Scope(node, self.file, self)))
        elif isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef)):
            self.definitions.append((node.name, node))
        elif isinstance(node, ast.Assign):
            self.assigned.update({ast.unparse(target): node.value for target in node.targets})
        elif isinstance(node, ast.Delete):
            self.deleted.update(map(ast.unparse, node.targets))
        elif isinstance(node, ast.Import):
            for alias in node.names:
                top = alias.name.partition(".")[0]
                self.imported[alias.asname or top] = (0, alias.name if alias.asname else top)
        elif isinstance(node, ast.ImportFrom):
            prefix = f"{node.module}." if node.module else ""
            for alias in node.names:
                if alias.name == "*":
                    self.starred.append((node.level, prefix))
                else:
                    self.imported[alias.asname or alias.name] = (node.level, prefix + alias.name)


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Those of one scope, through `if`, `try` and `with`."""
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield child
            if not isinstance(child, (ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)):
                yield from _statements(child)


class Outlines:
    """Reads each file once. Imports are looked for in the folders of `path`."""

    def __init__(self, path: list[str]) -> None:
        self._path = path
        self._modules: dict[str, Scope] = {}
        self._ancestries: dict[Scope, list[Scope | str]] = {}

    def module(self, file: str) -> Scope:
        file = os.path.realpath(file)
        if file not in self._modules:
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    self._modules[file] = Scope(source.parse(file), file, None)
            except SyntaxError as error:
                raise UsageError(f"{file}:{error.lineno or 1}: SyntaxError: {error.msg}") from None
            except (OSError, ValueError, RecursionError, MemoryError) as error:
                raise UsageError(f"cannot read {file!r}: {error}") from None
        return self._modules[file]

    def ancestry(self, scope: Scope) -> list[Scope | str]:
        """The class and its bases, nearest first. A base whose source is not found is its name."""
        if scope not in self._ancestries:
            self._ancestries[scope] = [scope]
            found: list[Scope | str] = [scope]
            for base in getattr(scope.node, "bases", []):
                dotted = ast.unparse(base.value if isinstance(base, ast.Subscript) else base)
                known = self._look_up(scope.outer, dotted.split("."), {(scope, "")})
                found += self.ancestry(known) if isinstance(known, Scope) else [known or dotted]
            # As in Python's own order, a shared base comes after all that derive from it.
            self._ancestries[scope] = list(dict.fromkeys(found[::-1]))[::-1]
        return self._ancestries[scope]

    def _look_up(
        self, scope: Scope | None, parts: list[str], seen: set[tuple[Scope, str]]
    ) -> Scope | str | None:
        if scope is None or not parts:
            return scope
        name, *rest = parts
        if (scope, name) in seen:
            return None
        seen.add((scope, name))
        member = scope.members.get(name)
        # In `class TestCase(TestCase)` the base is the earlier holder of the name.
        if isinstance(member, Scope) and (member, "") not in seen:
            return self._look_up(member, rest, seen)
        if name in scope.imported:
            level, dotted = scope.imported[name]
            full = [*dotted.split("."), *rest]
            return self._follow(scope.file, level, full, seen) or ".".join(full)
        if isinstance(scope.assigned.get(name), (ast.Name, ast.Attribute)):
            return self._look_up(
                scope, [*ast.unparse(scope.assigned[name]).split("."), *rest], seen
            )
        for level, prefix in scope.starred:
            if found := self._follow(scope.file, level, [*prefix.split(".")[:-1], *parts], seen):
                return found
        return self._look_up(scope.outer, parts, seen)

    def _follow(
        self, importer: str, level: int, parts: list[str], seen: set[tuple[Scope, str]]
    ) -> Scope | str | None:
        if parts[0] == "unittest" and not level:
            return ".".join(parts)
        folder = os.path.dirname(importer)
        roots = (
            [os.path.join(folder, *[os.pardir] * (level - 1))] if level else [*self._path, folder]
        )
        for size in range(len(parts) - 1, -1 if level else 0, -1):
            for root in roots:
                stem = os.path.join(root, *parts[:size])
                for file in filter(
                    os.path.isfile, [os.path.join(stem, "__init__.py"), stem + ".py"]
                ):
                    try:
                        return self._look_up(self.module(file), parts[size:], seen)
                    except UsageError:
                        return None  # The runner will report a broken file better.
        return None
