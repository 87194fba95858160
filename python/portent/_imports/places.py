"""What lies at a path, whose it is, and what a plain import would reach. Nothing here runs code."""

from __future__ import annotations

import os
import sys
from _frozen_importlib_external import (
    BYTECODE_SUFFIXES,
    EXTENSION_SUFFIXES,
    SOURCE_SUFFIXES,
    PathFinder,
)

from portent._imports.callers import namespace_of
from portent._imports.finders import Finder, first_spec

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    # A module's file and its `__path__`. A built-in module has neither.
    Reach = tuple["str | None", list[str]]

SUFFIXES = (*EXTENSION_SUFFIXES, *SOURCE_SUFFIXES, *BYTECODE_SUFFIXES)
STANDARD_FOLDER = os.path.dirname(os.__file__)

_real_folders: dict[str, str] = {}


def real(path: str) -> str:
    """`os.path.realpath`, fast enough to call for every module."""
    folder, _, name = path.rpartition(os.sep)
    if folder not in _real_folders and os.path.isabs(folder):
        _real_folders[folder] = real(folder).rstrip(os.sep) + os.sep
    if folder not in _real_folders or name in ("", ".", "..") or os.path.islink(path):
        return os.path.realpath(path)
    return _real_folders[folder] + name


def _with_suffix(stem: str) -> str | None:
    return next((stem + suffix for suffix in SUFFIXES if os.path.isfile(stem + suffix)), None)


def init_of(folder: str) -> str | None:
    return _with_suffix(os.path.join(folder, "__init__"))


def module_at(stem: str) -> str | None:
    """The file of the package or module that an import would find at this path."""
    return init_of(stem) or _with_suffix(stem)


def locate(path: str) -> str | None:
    """As `module_at`, or else the very file or folder."""
    return module_at(path) or (path if os.path.isfile(path) or os.path.isdir(path) else None)


def find_in(folders: Iterable[str], name: str) -> str | None:
    """The module's file. As on `sys.path`, a bare folder counts only if there is none."""
    stems = [os.path.join(folder, name) for folder in folders]
    return next(filter(None, map(module_at, stems)), None) or next(
        filter(os.path.isdir, stems), None
    )


def stem_of(place: str) -> str:
    """The path that names a module: without its suffix, or its folder for an `__init__.py`."""
    suffix = next((suffix for suffix in SUFFIXES if place.endswith(suffix)), None)
    if suffix is None or os.path.isdir(place):
        return place
    stem = place[: -len(suffix)]
    return os.path.dirname(stem) if os.path.basename(stem) == "__init__" else stem


def owner_of(path: str | None) -> str:
    """`STDLIB`, `LIBS` or `LOCALS`."""
    if path is None:
        return "STDLIB"
    parts = path.split(os.sep)
    if "site-packages" in parts or "dist-packages" in parts:
        return "LIBS"
    archive = "python{}{}.zip".format(*sys.version_info)
    is_standard = (path + os.sep).startswith(STANDARD_FOLDER + os.sep)
    return "STDLIB" if is_standard or {"lib-dynload", "DLLs", archive} & {*parts} else "LOCALS"


def is_library(file: str) -> bool:
    """A quick test for the files that nobody edits or links to, which are most of those loaded."""
    return "-packages" + os.sep in file or file.startswith(STANDARD_FOLDER + os.sep)


def path_entries() -> list[str]:
    return [os.path.abspath(entry) for entry in sys.path if isinstance(entry, str)]


def file_of(module: object) -> str | None:
    file = namespace_of(module).get("__file__")
    return file if isinstance(file, str) else None


def reach(name: str) -> Reach | None:
    """Where a plain import of this dotted name would end."""
    module = sys.modules.get(name)
    if module is not None:
        return file_of(module), list(namespace_of(module).get("__path__") or ())
    if name in sys.modules:
        return None
    parent, _, tail = name.rpartition(".")
    if parent:
        above = reach(parent)
        # By its tail alone: the spec of a nested namespace package wants its parent loaded.
        spec = PathFinder.find_spec(tail, above[1]) if above else None
    else:
        others = [finder for finder in sys.meta_path if not isinstance(finder, Finder)]
        spec = first_spec(others, name, None, None)
    if spec is None:
        return None
    return spec.origin if spec.has_location else None, list(spec.submodule_search_locations or ())


def owner_of_reach(found: Reach) -> str:
    file, folders = found
    return owner_of(file or next(iter(folders), None))
