"""Infers the folder that belongs on `sys.path` for a file, and so the file's module name.

The working folder plays no part: a file is the same module from everywhere.
"""

from __future__ import annotations

import os
import sys
from _frozen_importlib import BuiltinImporter
from _frozen_importlib_external import PathFinder

from portent._launch import UsageError
from portent._launch.scan import Import, imports_around

_PROJECT_MARKS = ("pyproject.toml", "setup.py", "setup.cfg", "tox.ini", "pytest.ini", ".git", ".hg")


class Layout:
    """Where a file stands. `path` starts with the root, and goes to the front of `sys.path`."""

    def __init__(self, file: str, path: list[str]) -> None:
        self.file = file
        self.path = path
        self.root = path[0]
        *self.packages, base = os.path.relpath(file, self.root).split(os.sep)
        stem = base.rpartition(".")[0] if base.endswith((".py", ".pyw", ".pyc")) else base
        own = [] if stem == "__init__" and self.packages else [stem.replace(".", "_")]
        self.name = ".".join([*self.packages, *own])


def find_layout(typed: str, root: str | None) -> Layout:
    file = os.path.realpath(typed)
    if root is not None:
        return _given_layout(typed, root_folder(root))
    folder = os.path.dirname(file)
    imports = imports_around(file)
    project = find_project(folder)
    candidates = _candidates(folder, project, imports)
    wanted = [statement for _, statement in imports if not statement.level]
    # An import that works anyway says nothing about the root.
    contested = [
        statement
        for statement in wanted
        if any(_provides(place, statement) for place in candidates)
        and not _is_taken(statement.parts[0])
    ]
    best = max(candidates, key=lambda place: sum(_provides(place, one) for one in contested))
    path = [best]
    for extra in [project, os.path.join(project, "src")] if project else []:
        if any(
            _provides(extra, one)
            and not any(_provides(place, one) for place in path)
            and not _is_taken(one.parts[0])
            for one in wanted
        ):
            path.append(extra)
    return Layout(file, path)


def seen_from(project: str, layout: Layout) -> Layout:
    """Name a file in a plain folder, such as `tests`, from the project, if that imports alike."""
    names = os.path.relpath(layout.root, project).split(os.sep)
    wanted = [one for _, one in imports_around(layout.file) if not one.level]
    if (
        layout.packages
        or names[0] == "src"
        or not all(name.isidentifier() for name in names)
        or not _can_import(os.path.join(project, names[0]))
        or any(_provides(layout.root, one) for one in wanted)
    ):
        return layout
    return Layout(layout.file, list(dict.fromkeys([project, *layout.path[1:]])))


def root_folder(typed: str) -> str:
    if not os.path.isdir(typed):
        raise UsageError(f"--root {typed!r} is not a folder")
    return os.path.realpath(typed)


def find_project(folder: str) -> str | None:
    """The nearest folder with a project's marks; failing that, the one above `src` or `tests`."""
    above = ancestors(folder)
    for place in above:
        marks = [mark for mark in _PROJECT_MARKS if os.path.exists(os.path.join(place, mark))]
        # A package may well have a module called `setup`.
        if marks and not (marks == ["setup.py"] and _is_package(place)):
            return place
    for place in above[:4]:
        if os.path.basename(place) in ("src", "tests", "test"):
            return os.path.dirname(place)
    return None


def _given_layout(typed: str, root: str) -> Layout:
    folder, base = os.path.split(os.path.abspath(typed))
    for file in (os.path.realpath(typed), os.path.join(os.path.realpath(folder), base)):
        if root in ancestors(os.path.dirname(file)):
            layout = Layout(file, [root])
            if any("." in package for package in layout.packages):
                raise UsageError(f"a folder between --root and {typed!r} has a dot in its name")
            return layout
    raise UsageError(f"{typed!r} is not inside --root {root!r}")


def _candidates(folder: str, project: str | None, imports: list[tuple[str, Import]]) -> list[str]:
    """The possible roots. Where the imports favour none, the first is taken."""
    above = ancestors(folder)
    # A folder with a dot in its name cannot be a package, so the root is at most that folder.
    dotted = [depth for depth, place in enumerate(above) if "." in os.path.basename(place)]
    above = above[: dotted[0] + 1] if dotted else above
    names = [os.path.basename(place) for place in above]
    deepest = len(above) - 1
    limit = above.index(project) if project in above else 0

    # Depths count folders upwards from the file's own, and so the packages in its name.
    least = int(_is_package(folder) and names[0].isidentifier())
    for place, statement in imports:
        if statement.level:
            reach = ancestors(place)[: statement.level + 1][-1]
            least = max(least, above.index(reach) if reach in above else 0)
    # A folder without `__init__.py` inside a package belongs to that package.
    regular = 0
    for depth in range(deepest):
        if not names[depth].isidentifier():
            break
        if _is_package(above[depth]):
            if depth == regular or depth < max(limit, least + (1 if project else 2)):
                regular = depth + 1
    base = min(max(least, regular), deepest)

    declared = [
        depth
        for depth in range(max(least, 1), deepest + 1)
        if all(name.isidentifier() for name in names[:depth])
        and (
            (names[depth] == "src" and os.path.dirname(above[depth]) == project and depth >= base)
            or (depth >= base > 0 and above[depth] in sys.path)
            or (depth == limit and base > regular)
        )
    ]
    named = [
        depth + 1
        for depth in range(deepest)
        if any(not one.level and one.parts[0] == names[depth] for _, one in imports)
    ]
    depths = [*declared, base, least, *named, *([limit] if limit else [])]
    usable = [
        depth
        for depth in [*depths, base + 1]
        if least <= depth <= deepest and (depth == 0 or _can_import(above[depth - 1]))
    ]
    # One folder further up is the last resort, for a package whose own name is taken.
    return [above[depth] for depth in [d for d in usable if d in depths] or usable or [base]]


def _provides(root: str, statement: Import) -> bool:
    top = os.path.join(root, statement.parts[0])
    if os.path.isfile(top + ".py") or _is_package(top):
        return True
    if not os.path.isdir(top):
        return False
    # Any folder is a namespace package. It counts only if it holds what is asked of it.
    inside = [os.path.join(top, name) for name in statement.parts[1:2] or statement.names]
    return any(os.path.isfile(path + ".py") or os.path.isdir(path) for path in inside)


def _can_import(folder: str) -> bool:
    """Whether the folder's name would lead to it, with its parent first on `sys.path`."""
    name = os.path.basename(folder)
    if name in sys.modules and not hasattr(sys.modules[name], "__path__"):
        return False
    if _is_package(folder):
        return name not in sys.builtin_module_names
    return not _is_taken(name) and not os.path.isfile(folder + ".py")


def _is_taken(name: str) -> bool:
    spec = BuiltinImporter.find_spec(name) or PathFinder.find_spec(name)
    return spec is not None and spec.loader is not None


def _is_package(folder: str) -> bool:
    return os.path.isfile(os.path.join(folder, "__init__.py"))


def ancestors(folder: str) -> list[str]:
    found = [folder]
    while os.path.dirname(found[-1]) != found[-1]:
        found.append(os.path.dirname(found[-1]))
    return found
