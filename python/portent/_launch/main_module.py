"""Runs a program as `__main__`, once, and under its real name too."""

from __future__ import annotations

import _frozen_importlib
import builtins
import os
import sys
from _frozen_importlib_external import (
    SourceFileLoader,
    SourcelessFileLoader,
    spec_from_file_location,
)

from portent._launch import UsageError, source, turns
from portent._launch.isolation import is_library

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from importlib.machinery import ModuleSpec
    from types import CodeType, ModuleType

    from portent._launch.program import Program


def new_main(name: str = "__main__") -> ModuleType:
    """Put an empty main module in place of the launcher's."""
    main = type(sys)(name)
    vars(main)["__builtins__"] = builtins
    if sys.version_info < (3, 14):
        main.__annotations__ = {}
    sys.modules["__main__"] = sys.modules[name] = main
    return main


def prepare_main(program: Program, main: ModuleType) -> CodeType:
    """The code to execute in `main`. The caller does that, so that few frames lie under it."""
    if program.kind == "script":
        return _prepare_script(program, main)
    if program.kind != "archive":
        return _ModuleRun(program, main).prepare()
    spec = find_spec("__main__", program.path)
    if spec is None:
        raise UsageError(f"{program.typed!r} is a zip file without a __main__.py")
    _describe(main, spec)
    return source.code_of(spec)


def find_spec(name: str, path: Sequence[str] | None) -> ModuleSpec | None:
    """Ask the finders, whatever `sys.modules` holds."""
    spec: ModuleSpec | None = vars(_frozen_importlib)["_find_spec"](name, path)
    return spec


def is_spec_of(spec: ModuleSpec | None, file: str) -> bool:
    origin = spec.origin if spec and spec.has_location else None
    return origin is not None and os.path.realpath(origin) == os.path.realpath(file)


def import_package(package: str, wanted: str) -> ModuleType:
    """Import a package on the way to the module that the user has asked for."""
    try:
        __import__(package)
    except ModuleNotFoundError as error:
        if error.name is None or not f"{package}.".startswith(f"{error.name}."):
            raise
        from portent._launch.nearest import missing_module

        raise missing_module(wanted) from None
    return sys.modules[package]


def file_spec(name: str, file: str) -> ModuleSpec:
    """A spec for a file that no finder would give, such as one without `.py`."""
    loader = SourcelessFileLoader if file.endswith(".pyc") else SourceFileLoader
    spec = spec_from_file_location(name, file, loader=loader(name, file))
    assert spec is not None
    return spec


def _prepare_script(program: Program, main: ModuleType) -> CodeType:
    spec = file_spec("__main__", program.file)
    vars(main).update(__file__=program.file, __loader__=spec.loader)
    _set_cached(main, None)
    compiled = program.file.endswith(".pyc")
    code = source.code_of(spec) if compiled else source.compile_file(program.file)
    if program.name and is_spec_of(find_spec(program.name, None), program.file):
        sys.modules.setdefault(program.name, main)
    return code


def _describe(main: ModuleType, spec: ModuleSpec) -> None:
    vars(main).update(
        __file__=spec.origin,
        __loader__=spec.loader,
        __package__=spec.parent,
        __spec__=spec,
    )
    _set_cached(main, spec.cached)


def _set_cached(main: ModuleType, file: str | None) -> None:
    if sys.version_info < (3, 15):
        vars(main)["__cached__"] = file


class _ModuleRun:
    """Imports the packages above the main module, and then runs it.

    One of those packages may import the main module itself. So meanwhile this is a finder and a
    loader too: the module's body then runs early, and its main guard waits for the packages.
    """

    def __init__(self, program: Program, main: ModuleType) -> None:
        self._program = program
        self._main = main
        self._name = program.name
        self._run_name = main.__name__
        self._early_spec: ModuleSpec | None = None
        self._guard: CodeType | None = None
        self._is_package = os.path.basename(program.file) == "__init__.py"

    def prepare(self) -> CodeType:
        spec = self._locate()
        if self._guard is not None:
            return self._guard
        code = source.code_of(spec)
        self._take_name(spec)
        return code

    def _locate(self) -> ModuleSpec:
        package = self._name if self._is_package else self._name.rpartition(".")[0]
        folders = self._import(package) if package else None
        if self._early_spec is not None:
            return self._early_spec
        spec = find_spec(self._name, folders)
        if self._program.kind == "member":
            file = self._program.file
            return spec if spec and is_spec_of(spec, file) else file_spec(self._name, file)
        if spec is None:
            from portent._launch.nearest import missing_module

            if self._name != self._program.name:
                message = f"{package!r} is a package without a __main__.py, so it cannot be run"
                raise UsageError(message, exit_code=1)
            raise missing_module(self._name)
        if spec.submodule_search_locations is None:
            return spec
        if self._name != self._program.name:
            raise UsageError(f"{self._name!r} is a package, so it cannot be run", exit_code=1)
        self._name += ".__main__"
        return self._locate()

    def _import(self, package: str) -> list[str]:
        sys.meta_path.insert(0, self)
        turns.give_to_program()
        try:
            imported = import_package(package, self._program.name)
        finally:
            if self in sys.meta_path:
                sys.meta_path.remove(self)
        turns.take_back()
        return list(getattr(imported, "__path__", []))

    def _take_name(self, spec: ModuleSpec) -> None:
        _describe(self._main, spec)
        if self._program.kind == "module" and sys.argv[:1] == ["-m"]:
            sys.argv[0] = spec.origin or "-m"
        # Tools such as pdb count on a second copy of themselves, and empty `__main__`.
        if not spec.has_location or is_library(spec.origin or "") or spec.name in sys.modules:
            return
        sys.modules[spec.name] = self._main
        package, _, last = spec.name.rpartition(".")
        if package:
            vars(sys.modules[package]).setdefault(last, self._main)

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        if name != self._name:
            return None
        sys.meta_path.remove(self)
        spec = find_spec(name, path)
        origin = spec.origin or "" if spec else ""
        if spec is None or not origin.endswith(".py") or not os.path.isfile(origin):
            return spec
        is_package = spec.submodule_search_locations is not None
        if is_package != self._is_package or (is_library(origin) and not is_package):
            return spec
        self._early_spec = spec
        self._loader, spec.loader = spec.loader, self  # type: ignore[assignment]
        return spec

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        self._take_name(spec)
        if self._is_package:
            # `from . import b` looks for the submodule under the package's `__name__`.
            self._main.__name__ = spec.name
        return self._main

    def exec_module(self, module: ModuleType) -> None:
        from portent._launch.guard import split_guard

        spec = self._early_spec
        assert spec is not None and spec.origin is not None
        spec.loader = module.__loader__ = self._loader
        body, self._guard = split_guard(spec.origin, self._run_name)
        exec(body, vars(module))
