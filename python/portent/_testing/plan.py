"""From `FILE:LINE` to a runner, a root and ids. Nothing of the project is run for it."""

from __future__ import annotations

import os
import re
import sys
from typing import NamedTuple

from portent._launch import UsageError, source
from portent._launch.layout import Layout, ancestors, find_layout, find_project, seen_from
from portent._launch.main_module import find_spec
from portent._launch.program import check_readable
from portent._testing import settings
from portent._testing.outline import Outlines, Scope
from portent._testing.selection import Selector, Test, is_test_case, path_to_line


class Plan(NamedTuple):
    """`path` goes to the front of `sys.path`, and `last_resort` to its end."""

    runner: str
    root: str
    path: list[str]
    last_resort: list[str]
    ids: list[str]
    # For unittest, the module that each id starts with.
    modules: dict[str, str]
    # The method whose cases are methods of their own, named after it.
    expanded: str | None
    note: str | None


def make_plan(typed: str, runner: str | None, given_root: str | None) -> Plan:
    if runner not in (None, "pytest", "unittest"):
        raise UsageError(f"--runner is pytest or unittest, not {runner!r}")
    name, line, names = _split(typed)
    layout = find_layout(name, given_root)
    folder = os.path.dirname(layout.file)
    project = layout.root if given_root else find_project(folder) or layout.root
    if given_root is None:
        layout = seen_from(project, layout)
    last_resort = list(filter(os.path.isdir, [os.path.join(project, "src"), project]))
    outlines = Outlines([*layout.path, *sys.path, *last_resort])
    module = outlines.module(layout.file) if line or not (runner or names) else None
    found = settings.find_settings(ancestors(folder))
    if runner is None:
        runner = _choose_runner(outlines, module, line, bool(found), project, folder)

    root, naming, path = layout.root, settings.UNITTEST_NAMING, layout.path
    if runner == "pytest":
        root = found.folder if found and not given_root else project
        naming = settings.pytest_naming(found)
        path = list(dict.fromkeys([root, *(entry for entry in path if entry != folder)]))
    tests = Selector(outlines, naming, project).tests_at(module, line) if module and line else []
    note = f"line {line} is in no test, so this is the whole file" if line and not tests else None
    tests = tests or [Test(layout.file, names)]
    ids = [_id_of(test, runner, root, layout) for test in tests]
    modules = {one: Layout(test.file, layout.path).name for one, test in zip(ids, tests)}
    expanded = tests[0].names[-1] if tests[0].is_expanded else None
    return Plan(runner, root, path, last_resort, ids, modules, expanded, note)


def _split(typed: str) -> tuple[str, int | None, list[str]]:
    """A column after the line is allowed, and so is pytest's `FILE::NAME`."""
    found = re.fullmatch(r"(.+?)(?::(\d+)(?::\d+)?|::(.+))?", typed, re.DOTALL)
    name, digits, names = (typed, None, None)
    if found and not os.path.exists(typed):
        name, digits, names = found.groups()
    if os.path.isdir(name):
        raise UsageError(f"{name!r} is a folder; test takes one FILE or FILE:LINE")
    if not os.path.exists(name) and os.path.isfile(name.rpartition(":")[0]):
        raise UsageError(f"{name.rpartition(':')[2]!r} is not a line number")
    if os.path.exists(name) and not (name.endswith(".py") and os.path.isfile(name)):
        raise UsageError(f"{name!r} is not a .py file")
    check_readable(name)
    count = len(source.read(name).splitlines())
    if digits and not 1 <= int(digits) <= count:
        raise UsageError(f"{name!r} has no line {digits}; it has {count}")
    return name, int(digits) if digits else None, names.split("::") if names else []


def _choose_runner(
    outlines: Outlines,
    module: Scope | None,
    line: int | None,
    is_configured: bool,
    project: str,
    folder: str,
) -> str:
    if module is None:
        return "pytest"
    cases = [one for one in module.classes() if is_test_case(outlines, one)]
    inherited = {base for one in cases for base in outlines.ancestry(one)}
    members = (path_to_line(module, line) if line else [])[:1] or list(module.members.values())
    only_for_pytest = any(
        member.names[0].startswith("Test") and inherited.isdisjoint([member, *member.classes()])
        if isinstance(member, Scope)
        else member.name.startswith("test")
        for member in members
    )
    uses_pytest = any(name.partition(".")[0] == "pytest" for _, name in module.imported.values())
    inside = [place for place in ancestors(folder) if project in ancestors(place)]
    is_preferred = (
        is_configured
        or any(os.path.isfile(os.path.join(place, "conftest.py")) for place in inside)
        or settings.depends_on_pytest(project)
    )
    is_installed = find_spec("pytest", sys.path) is not None
    # Without pytest, unittest can still run its own kind of test in a project that prefers pytest.
    if uses_pytest or (is_preferred and is_installed):
        return "pytest"
    return (
        "pytest" if only_for_pytest and (is_installed or is_preferred or not cases) else "unittest"
    )


def _id_of(test: Test, runner: str, root: str, layout: Layout) -> str:
    if runner == "pytest":
        return "::".join([os.path.relpath(test.file, root).replace(os.sep, "/"), *test.names])
    return ".".join([Layout(test.file, layout.path).name, *test.names])
