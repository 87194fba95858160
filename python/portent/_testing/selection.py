"""Which tests a line stands for, by the runner's rules of collection."""

from __future__ import annotations

import ast
import os
import re
from collections.abc import Iterator
from fnmatch import fnmatchcase
from typing import NamedTuple

from portent._launch import UsageError
from portent._testing.outline import Function, Member, Outlines, Scope
from portent._testing.settings import Naming

# parameterized and ddt replace a method by one for each case, named `METHOD_...`.
_EXPANDERS = ("expand", "data", "idata", "file_data")
_NOT_SEARCHED = ("node_modules", "site-packages", "build", "dist", "__pycache__")


class Test(NamedTuple):
    """A function or a class; with no names, the whole file."""

    file: str
    names: list[str]
    is_expanded: bool = False


def path_to_line(module: Scope, line: int) -> list[Member]:
    """The classes around a line, outermost first, and then the function that holds it."""
    for _, member in module.definitions:
        node = member.node if isinstance(member, Scope) else member
        assert not isinstance(node, ast.Module)
        first = min(one.lineno for one in (node, *node.decorator_list))
        if first <= line <= (node.end_lineno or first):
            return [member, *path_to_line(member, line)] if isinstance(member, Scope) else [member]
    return []


def is_test_case(outlines: Outlines, scope: Scope) -> bool:
    bases = [base for base in outlines.ancestry(scope) if isinstance(base, str)]
    return any(base.endswith("TestCase") for base in bases)


class Selector:
    def __init__(self, outlines: Outlines, naming: Naming, root: str) -> None:
        self._outlines = outlines
        self._naming = naming
        self._root = root

    def tests_at(self, module: Scope, line: int) -> list[Test]:
        """In a helper or between methods, that is the class. Outside any test it is nothing."""
        path = path_to_line(module, line)
        for depth in range(len(path), 0, -1):
            member, owner = path[depth - 1], [module, *path][depth - 1]
            assert isinstance(owner, Scope)
            if isinstance(member, Scope):
                found = self._in_class(member)
            else:
                found = self._in_function(member, owner)
            if found:
                return found
        return []

    def _in_function(self, function: Function, owner: Scope) -> list[Test]:
        name = function.name
        last_names = _decorators(function)
        if "fixture" in last_names or not (name.startswith("test") or self._is_function(name)):
            return []
        is_expanded = bool(owner.outer) and not last_names.isdisjoint(_EXPANDERS)
        if owner.outer is None:
            return [Test(owner.file, [name])] if self._is_function(name) else []
        heirs = [one for one in self._heirs(owner) if self._definer(one, name) is owner]
        if not heirs and name.startswith("test"):
            place = ".".join([*owner.names, name])
            raise UsageError(f"no test class was found that has or inherits {place}")
        return [Test(one.file, [*one.names, name], is_expanded) for one in heirs]

    def _in_class(self, scope: Scope) -> list[Test]:
        found = self._heirs(scope)
        # unittest does not look inside a class for others, as pytest does.
        if not found or self._naming.only_test_cases:
            found += [inner for inner in scope.classes() if self._is_collected(inner)]
        return [Test(one.file, one.names) for one in dict.fromkeys(found)]

    def _heirs(self, scope: Scope) -> list[Scope]:
        """A test class stands for itself. A mixin or an abstract base stands for its subclasses."""
        itself = [scope] if self._is_collected(scope) else []
        if itself and not self._is_kept_from_discovery(scope):
            return itself
        near = self._heirs_in([scope.file], scope)
        if near or (itself and self._is_test_file(scope.file)):
            return near or itself
        return self._heirs_in(self._files_near(scope), scope) or itself

    def _is_kept_from_discovery(self, scope: Scope) -> bool:
        """The usual ways to write a base whose tests are meant to run only in its subclasses."""
        outer = scope.outer
        assert outer is not None
        methods = [one for one in scope.members.values() if not isinstance(one, Scope)]
        return (
            not self._is_test_file(scope.file)
            or scope.names[-1] in outer.deleted
            or (bool(outer.names) and self._naming.only_test_cases)
            or any("abstractmethod" in _decorators(method) for method in methods)
        )

    def _is_test_file(self, file: str) -> bool:
        return any(fnmatchcase(os.path.basename(file), one) for one in self._naming.files)

    def _heirs_in(self, files: list[str], base: Scope) -> list[Scope]:
        found = []
        for file in files:
            try:
                classes = self._outlines.module(file).classes()
            except UsageError:
                continue
            found += [one for one in classes if base in self._outlines.ancestry(one)]
        return [one for one in found if one is not base and self._is_collected(one)]

    def _files_near(self, scope: Scope) -> list[str]:
        """The project's test files that name the class."""
        found = []
        for file in self._test_files():
            try:
                with open(file, "rb") as stream:
                    found += [file] if scope.names[-1].encode() in stream.read() else []
            except OSError:
                continue
        return found

    def _test_files(self) -> Iterator[str]:
        for folder, folders, files in os.walk(self._root):
            is_environment = "pyvenv.cfg" in files
            kept = [one for one in folders if one[0] != "." and one not in _NOT_SEARCHED]
            folders[:] = [] if is_environment else sorted(kept)
            paths = [os.path.join(folder, name) for name in sorted(files)]
            yield from (file for file in paths if self._is_test_file(file) and os.path.isfile(file))

    def _is_collected(self, scope: Scope) -> bool:
        ancestry = self._outlines.ancestry(scope)
        known = [one for one in ancestry if isinstance(one, Scope)]
        is_case = is_test_case(self._outlines, scope)
        if self._naming.only_test_cases:
            # A base that cannot be read may well be a TestCase.
            unread = [one for one in ancestry if isinstance(one, str) and "." in one]
            return is_case or any(not one.startswith(("abc.", "typing.")) for one in unread)
        marks = [one.assigned["__test__"] for one in known if "__test__" in one.assigned]
        if marks and isinstance(marks[0], ast.Constant):
            return bool(marks[0].value)
        if scope.outer and scope.outer.outer and not self._is_collected(scope.outer):
            return False
        return is_case or _matches(scope.names[-1], self._naming.classes)

    def _is_function(self, name: str) -> bool:
        return _matches(name, self._naming.functions)

    def _definer(self, scope: Scope, name: str) -> Scope | None:
        for one in self._outlines.ancestry(scope):
            if isinstance(one, Scope) and (name in one.members or name in one.assigned):
                return one
        return None


def _decorators(function: Function) -> set[str]:
    """The last part of each one's name."""
    names = [ast.unparse(getattr(one, "func", one)) for one in function.decorator_list]
    return {name.rpartition(".")[2] for name in names}


def _matches(name: str, patterns: list[str]) -> bool:
    return any(name.startswith(one) or fnmatchcase(name, one) for one in patterns)


def is_case_of(name: str, method: str) -> bool:
    """Whether this is the method, or one of the numbered copies that it was expanded into."""
    return name == method or re.match(rf"{re.escape(method)}(_\d+(_|$)|\[)", name) is not None
