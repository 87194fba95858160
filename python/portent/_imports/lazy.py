"""`submodules`: a package's submodules load when they are first asked for."""

from __future__ import annotations

import os
import sys

from portent._imports.callers import module_of
from portent._imports.hooks import Hook, lock
from portent._imports.importlib_bootstrap import load
from portent._imports.places import SUFFIXES, reach

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any
else:
    ModuleType = type(sys)


def submodules() -> Hook:
    """In an `__init__.py`: load each submodule, at any depth, at its first use as an attribute."""
    namespace = sys._getframe(1).f_globals
    package = module_of(namespace)
    if package is None or "__path__" not in namespace:
        name = namespace.get("__name__")
        raise ImportError(f"submodules() belongs in an __init__.py, and {name!r} is not a package")
    changed: list[tuple[ModuleType, type[ModuleType]]] = []
    _make_lazy(package, changed)

    def undo() -> None:
        for module, cls in changed:
            module.__class__ = cls

    return Hook(undo)


class _LazyPackage(ModuleType):
    """A class, not a module's `__getattr__`: the package may have its own, which is asked first."""

    _portent_changed: list[tuple[ModuleType, type[ModuleType]]]

    def __getattr__(self, name: str) -> Any:
        full_name = f"{self.__name__}.{name}"
        if name.startswith("__") or not name.isidentifier() or reach(full_name) is None:
            inherited = getattr(super(), "__getattr__", None)
            if inherited is not None:
                return inherited(name)
            # Asked again for its error, which Python has dropped on the way here.
            return super().__getattribute__(name)
        try:
            return load(full_name)
        except AttributeError as error:
            # As it is, `hasattr` and from-imports would take it to mean that there is no such file.
            raise ImportError(f"{full_name!r} failed to load: {error}", name=full_name) from error

    def __setattr__(self, name: str, value: object) -> None:
        """importlib binds each submodule here, however it was imported."""
        _adopt(self, name, value, self._portent_changed)
        super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *_names_in(self.__path__)})


def _make_lazy(package: ModuleType, changed: list[tuple[ModuleType, type[ModuleType]]]) -> None:
    with lock:
        if isinstance(package, _LazyPackage):
            return
        cls = type(package)
        bases = (_LazyPackage,) if cls is ModuleType else (_LazyPackage, cls)
        package.__class__ = type(cls.__name__, bases, {"_portent_changed": changed})
        changed.append((package, cls))
    for name, value in vars(package).copy().items():
        _adopt(package, name, value, changed)


def _adopt(
    package: ModuleType,
    name: str,
    value: object,
    changed: list[tuple[ModuleType, type[ModuleType]]],
) -> None:
    is_child = sys.modules.get(f"{package.__name__}.{name}") is value
    if is_child and isinstance(value, ModuleType) and "__path__" in vars(value):
        _make_lazy(value, changed)


def _names_in(folders: Any) -> set[str]:
    names = set()
    for folder in folders:
        for entry in os.listdir(folder) if os.path.isdir(folder) else _in_archive(folder):
            name, dot, suffix = entry.partition(".")
            is_file = os.path.isfile(os.path.join(folder, entry))
            if (dot + suffix in SUFFIXES if dot else not is_file) and name.isidentifier():
                names.add(name)
    return {name for name in names if not name.startswith("__")}


def _in_archive(folder: str) -> list[str]:
    import pkgutil

    return [module.name for module in pkgutil.iter_modules([folder])]
