"""Keeps the launcher's imports and the project's modules from standing in for each other."""

from __future__ import annotations

import os
import sys
from _frozen_importlib_external import PathFinder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from types import ModuleType

STDLIB = os.path.dirname(os.__file__)
_STANDARD_PATH = [
    entry
    for entry in sys.path
    if entry == STDLIB or os.path.basename(entry) in ("lib-dynload", "DLLs")
]


def is_library(file: str) -> bool:
    """Whether the file is the standard library's, or was installed."""
    installed = {"site-packages", "dist-packages"}.intersection(file.split(os.sep))
    return bool(installed) or file.startswith(STDLIB + os.sep)


class StandardImports:
    """In this block `import json` gives the standard module, whatever the project calls its files.

    Afterwards the project gets its own `json.py` as before.
    """

    def __init__(self, project_is_loaded: bool = True) -> None:
        self._project_is_loaded = project_is_loaded

    def __enter__(self) -> None:
        in_the_way = _project_modules_with_standard_names() if self._project_is_loaded else set()
        self._hidden = _remove(in_the_way)
        self._before = set(sys.modules)
        sys.path[:0] = _STANDARD_PATH

    def __exit__(self, *error: object) -> None:
        for entry in _STANDARD_PATH:
            sys.path.remove(entry)
        forget_shadowed(set(sys.modules) - self._before)
        sys.modules.update(self._hidden)


def forget_shadowed(names: Iterable[str]) -> None:
    """Unload each of these standard modules that a file earlier on `sys.path` should hide."""
    ahead = sys.path[: sys.path.index(STDLIB)] if STDLIB in sys.path else sys.path
    shadowed = set()
    for name in names:
        origin = getattr(getattr(sys.modules[name], "__spec__", None), "origin", None)
        if "." not in name and origin and origin.startswith(tuple(_STANDARD_PATH)):
            spec = PathFinder.find_spec(name, ahead)
            if spec and spec.loader:
                shadowed.add(name)
    _remove(shadowed)


def _project_modules_with_standard_names() -> set[str]:
    standard = {
        name.partition(".")[0]
        for folder in _STANDARD_PATH
        if os.path.isdir(folder)
        for name in os.listdir(folder)
    }
    files = {
        name: getattr(sys.modules[name], "__file__", None)
        for name in standard.intersection(list(sys.modules))
    }
    return {name for name, file in files.items() if isinstance(file, str) and not is_library(file)}


def _remove(packages: set[str]) -> dict[str, ModuleType]:
    if not packages:
        return {}
    names = [name for name in list(sys.modules) if name.partition(".")[0] in packages]
    return {name: sys.modules.pop(name) for name in names}
