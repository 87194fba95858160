"""Carries the launch into the children that multiprocessing starts by spawn or forkserver.

Left alone, such a child would run the main module again when something imports it by name, and
could not import portent unless that is installed.
"""

from __future__ import annotations

import os
import sys
from _frozen_importlib_external import (
    BYTECODE_SUFFIXES,
    EXTENSION_SUFFIXES,
    SOURCE_SUFFIXES,
    ExtensionFileLoader,
    FileFinder,
    SourceFileLoader,
    SourcelessFileLoader,
)

from portent._launch import source
from portent._launch.cli import BOOT
from portent._launch.isolation import STDLIB, is_library
from portent._launch.main_module import new_main, prepare_main
from portent._launch.program import Program

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from importlib.machinery import ModuleSpec
    from types import ModuleType
    from typing import Any

_SPAWN = "multiprocessing.spawn"


def extend_to_children(program: Program | None, main: ModuleType | None = None) -> None:
    """Importing multiprocessing is slow, so this waits for the program to do it."""

    def patch(spawn: ModuleType) -> None:
        original = spawn.get_preparation_data

        def get_preparation_data(name: str) -> dict[str, Any]:
            data: dict[str, Any] = original(name)
            ours = program and sys.modules["__main__"] is main and _is_rerun(vars(main))
            if ours:
                data.pop("init_main_from_name", None)
                data.pop("init_main_from_path", None)
            data["portent"] = _Boot(vars(program) if ours else None)
            return data

        vars(spawn)["get_preparation_data"] = get_preparation_data

    if _SPAWN in sys.modules:
        patch(sys.modules[_SPAWN])
    else:
        # Only multiprocessing's own submodules pass this finder; `sys.meta_path` stays as it is.
        folder = os.path.join(STDLIB, "multiprocessing")
        sys.path_importer_cache[folder] = _SpawnFinder(folder, patch)


def _is_rerun(main: dict[str, Any]) -> bool:
    """multiprocessing does not run a `__main__.py` again, since those seldom have a guard."""
    file = main.get("__file__") or ""
    is_entry = main.get("__spec__") is not None and os.path.basename(file) == "__main__.py"
    return os.path.isfile(file) and not is_library(file) and not is_entry


class _Boot:
    """Unpickling this, which is a child's first act, runs boot.py and so `prepare_child`."""

    def __init__(self, program: dict[str, Any] | None) -> None:
        self._state = {"program": program, "path_syntax": source.path_syntax_for_run}

    def __reduce__(self) -> tuple[object, ...]:
        import runpy

        return runpy.run_path, (BOOT, {"STATE": self._state}, "__portent_child__")


def prepare_child(state: dict[str, Any]) -> None:
    spawn = sys.modules[_SPAWN]
    original = spawn.prepare

    def prepare(data: dict[str, Any]) -> None:
        vars(spawn)["prepare"] = original
        original(data)
        if state["path_syntax"]:
            source.enable_path_syntax()
        if state["program"] is None:
            extend_to_children(None)
            return
        program = Program(**state["program"])
        spawn.old_main_modules.append(sys.modules["__main__"])
        main = new_main("__mp_main__")
        extend_to_children(program, main)
        exec(prepare_main(program, main), vars(main))

    vars(spawn)["prepare"] = prepare


class _SpawnFinder(FileFinder):
    def __init__(self, folder: str, patch: Callable[[ModuleType], None]) -> None:
        super().__init__(
            folder,
            (ExtensionFileLoader, EXTENSION_SUFFIXES),
            (SourceFileLoader, SOURCE_SUFFIXES),
            (SourcelessFileLoader, BYTECODE_SUFFIXES),
        )
        self._patch = patch

    def find_spec(self, fullname: str, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = super().find_spec(fullname, target)
        if fullname == _SPAWN and spec and spec.loader:
            execute = spec.loader.exec_module

            def exec_module(module: ModuleType) -> None:
                execute(module)
                self._patch(module)

            vars(spec.loader)["exec_module"] = exec_module
        return spec
