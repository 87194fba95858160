"""Keeps `inspect.getsource` working for a class whose `__module__` was changed.

A function knows its file, but `inspect.getfile` takes a class's file from its module.
"""

from __future__ import annotations

import sys
from _frozen_importlib_external import SourceFileLoader
from _weakref import ref

from portent._imports.finders import Finder
from portent._imports.hooks import Hook, Switch, replace
from portent._imports.places import file_of, owner_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from importlib.machinery import ModuleSpec
    from types import ModuleType

# By `id`, since a metaclass may make its classes unhashable. The reference clears the entry.
_files: dict[int, tuple[str, object]] = {}


def remember_file(cls: type) -> None:
    file = file_of(sys.modules.get(cls.__module__))
    key = id(cls)
    if file is not None and key not in _files:
        forget = _files.pop
        _files[key] = (file, ref(cls, lambda _: forget(key, None)))
    _teaching.keep_on()


def _teach(inspect: ModuleType) -> Callable[[], None]:
    original = inspect.getfile

    def getfile(object: object) -> str:
        known = _files.get(id(object))
        return known[0] if known else str(original(object))

    getfile.__doc__ = original.__doc__
    return replace(inspect, "getfile", getfile)


class _InspectLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        Hook(_teach(module))


class _InspectFinder(Finder):
    """Waits for `inspect`, which takes longer to import than most packages do."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = self.ask_the_rest(name, path, target) if name == "inspect" else None
        is_source = spec is not None and isinstance(spec.loader, SourceFileLoader)
        if spec and spec.origin and is_source and owner_of(spec.origin) == "STDLIB":
            spec.loader = _InspectLoader(name, spec.origin)
        return spec


def _install() -> Callable[[], None]:
    inspect = sys.modules.get("inspect")
    if inspect is not None and hasattr(inspect, "getfile"):
        return _teach(inspect)
    return _InspectFinder().switch.turn_on().remove


_teaching = Switch(_install)
