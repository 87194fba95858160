"""`import_file`, and the finder that keeps one file one module and picks its loader."""

from __future__ import annotations

import os
import sys
from _frozen_importlib import ModuleSpec
from _frozen_importlib_external import SourceFileLoader, spec_from_file_location

from portent._imports import file_names
from portent._imports.aliases import alias_spec
from portent._imports.callers import folder_of
from portent._imports.file_names import FOLDER_MARK, PREFIX
from portent._imports.finders import Finder
from portent._imports.importlib_bootstrap import load
from portent._imports.own_names import keep_own_name
from portent._imports.places import SUFFIXES, file_of, is_library, locate, real
from portent._imports.sources import compile_file, with_path_syntax

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from types import CodeType, ModuleType

    from portent._imports.callers import Namespace

# The name of each file that a helper has been asked for, by its real path.
_claimed: dict[str, str] = {}
# The last parts of those paths.
_claimed_files: set[str] = set()
# Files that were asked for by path. Their relative imports work even outside a package.
_asked_by_path: set[str] = set()


def import_file(path: str | os.PathLike[str]) -> ModuleType:
    """Import a file or a package by its path, which is relative to the calling file.

    The suffix may be left out. A file is one module, however it is reached.
    """
    return load(name_at(path, sys._getframe(1).f_globals))


def name_at(path: str | os.PathLike[str], caller: Namespace) -> str:
    typed = os.fspath(path)
    if not isinstance(typed, str):
        raise TypeError(f"a module's path must be text, not {type(typed).__name__}")
    if not typed or "\0" in typed:
        raise ImportError(f"{typed!r} is not a path")
    full = os.path.normpath(os.path.join(folder_of(caller), typed))
    place = locate(full)
    if place is None:
        tried = full if full.endswith(".py") else f"{full}, {full}.py"
        raise ModuleNotFoundError(f"No module at {typed!r}; looked for {tried}", path=full)
    _asked_by_path.add(os.path.realpath(place))
    return name_of(place)


def name_of(place: str) -> str:
    """The name to import for this file or folder."""
    finder.switch.keep_on()
    place = os.path.realpath(place)
    return _claim(place, _known_name(place) or file_names.spelled_name(place))


def _claim(place: str, name: str) -> str:
    _claimed_files.add(os.path.basename(place))
    _claimed[place] = name
    return name


def top_level_name_of(place: str) -> str:
    """As `name_of`, for what was found as a top-level module in some list of folders."""
    name = name_of(place)
    keep_own_name(name, place)
    return name


def _known_name(place: str) -> str | None:
    return _claimed_name(place) or file_names.loaded_name(place) or file_names.plain_name(place)


def _claimed_name(place: str) -> str | None:
    name = _claimed.get(place)
    module = sys.modules.get(name or "")
    if module is None:
        return None
    # A module may put an object without a file in its place.
    file = file_of(module)
    return name if file is None or real(file) == place else None


class _FileFinder(Finder):
    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name.startswith(PREFIX):
            return _spelled_spec(name, is_reload=target is not None)
        spec = with_path_syntax(self.ask_the_rest(name, path, target))
        if not _claimed or spec is None or not spec.has_location or spec.origin is None:
            return spec
        if is_library(spec.origin) and spec.origin.rpartition(os.sep)[2] not in _claimed_files:
            return spec
        place = real(spec.origin)
        if place not in _claimed:
            return spec
        first_name = _claimed_name(place)
        if first_name not in (None, name) and target is None:
            return alias_spec(name, str(first_name), spec)
        is_loose = "." not in name and spec.submodule_search_locations is None
        if is_loose and place in _asked_by_path and type(spec) is ModuleSpec:
            spec.__class__ = _LooseSpec
        return spec


finder = _FileFinder()


class _LooseSpec(ModuleSpec):
    """Of a top-level module whose relative imports start from its folder."""

    @property
    def parent(self) -> str:
        return file_names.folder_name(os.path.dirname(real(str(self.origin))))


class _UncachedLoader(SourceFileLoader):
    """For a file of any suffix: `tool.cfg` and `tool.py` would share one `.pyc`."""

    def get_code(self, fullname: str) -> CodeType:
        return compile_file(self.path)


def _spelled_spec(name: str, is_reload: bool) -> ModuleSpec | None:
    found = file_names.place_of(name)
    if found is None:
        return None
    if os.path.isdir(found):
        folder = ModuleSpec(name, None, is_package=True)
        folder.submodule_search_locations = [found]
        return folder
    place = os.path.realpath(found)
    _asked_by_path.add(place)
    if not is_reload:
        # Its package, if it has one, must have run first.
        skips_package = name.rpartition(".")[0].endswith(FOLDER_MARK)
        spelled = file_names.spelled_name(place) if skips_package or place != found else name
        best = _claim(place, _known_name(place) or spelled)
        if best != name:
            return alias_spec(name, best)
    if not file_of(sys.modules.get(name.rpartition(".")[0])):
        keep_own_name(name, place)
    loader = None if place.endswith(SUFFIXES) else _UncachedLoader(name, place)
    return with_path_syntax(spec_from_file_location(name, place, loader=loader))
