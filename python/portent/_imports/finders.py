"""The helpers' entries on `sys.meta_path`."""

from __future__ import annotations

import sys
from _frozen_importlib_external import PathFinder
from _thread import get_ident

from portent._imports.hooks import Switch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from importlib.machinery import ModuleSpec
    from types import ModuleType


class Finder:
    """Stands just before `PathFinder`, so built-in modules and others' hooks keep their turn."""

    def __init__(self) -> None:
        self.switch = Switch(self._install)
        self._asking: set[tuple[int, str]] = set()

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        raise NotImplementedError

    def ask_the_rest(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None
    ) -> ModuleSpec | None:
        """What the import would find without this finder."""
        finders = list(sys.meta_path)
        question = (get_ident(), name)
        # A later finder may in its turn ask all the others.
        if self not in finders or question in self._asking:
            return None
        self._asking.add(question)
        try:
            return first_spec(finders[finders.index(self) + 1 :], name, path, target)
        finally:
            self._asking.discard(question)

    def _install(self) -> Callable[[], None]:
        finders: list[object] = list(sys.meta_path)
        sys.meta_path.insert(finders.index(PathFinder) if PathFinder in finders else 0, self)
        return self._uninstall

    def _uninstall(self) -> None:
        # A new list: an import in another thread that is looping over the old would skip a finder.
        sys.meta_path = [finder for finder in sys.meta_path if finder is not self]


def first_spec(
    finders: Sequence[object], name: str, path: Sequence[str] | None, target: ModuleType | None
) -> ModuleSpec | None:
    for finder in finders:
        find_spec = getattr(finder, "find_spec", None)
        spec: ModuleSpec | None = find_spec(name, path, target) if find_spec else None
        if spec is not None:
            return spec
    return None
