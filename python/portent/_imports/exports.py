"""`export`: a package presents names from its private modules as its own."""

from __future__ import annotations

import sys

from portent._imports.class_files import remember_file
from portent._imports.from_import import take
from portent._imports.importlib_bootstrap import load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any

    from portent._imports.callers import Namespace


def export(source: str | ModuleType, *names: str) -> None:
    """Bind these names from `source` in the calling module, and add them to its `__all__`.

    `source` is a module, or a name such as `"._engine"`. With no names, those of a star import are
    taken. The package's own classes and functions get the calling module as their `__module__`.
    """
    frame = sys._getframe(1)
    namespace = frame.f_globals
    if not isinstance(source, (str, type(sys))) or not all(isinstance(n, str) for n in names):
        raise TypeError("export() needs a module or its name, and then names as strings")
    module = load(resolve(source, namespace)) if isinstance(source, str) else source
    names = names or _public_names(module)
    values = take(module, names, frame)
    package = namespace.get("__package__") or namespace["__name__"]
    for name, value in zip(names, values):
        namespace[name] = value
        home = getattr(value, "__module__", None)
        # Pickle looks an object up by its own name, so one that goes by another stays where it is.
        if getattr(value, "__qualname__", None) == name and str(home).startswith(package + "."):
            _rehome(value, str(home), namespace["__name__"])
    namespace["__all__"] = list(dict.fromkeys([*namespace.get("__all__", ()), *names]))


def resolve(source: str, namespace: Namespace) -> str:
    name = source.lstrip(".")
    level = len(source) - len(name)
    if not level:
        return name
    package = namespace.get("__package__")
    if not package:
        raise ImportError("attempted relative import with no known parent package")
    above = package.rsplit(".", level - 1)
    if len(above) < level:
        raise ImportError("attempted relative import beyond top-level package")
    return f"{above[0]}.{name}" if name else str(above[0])


def _public_names(module: ModuleType) -> tuple[str, ...]:
    """Its `__all__`, or else its public names, less the modules that it has imported."""
    if hasattr(module, "__all__"):
        return tuple(module.__all__)
    return tuple(
        name
        for name, value in vars(module).items()
        if not name.startswith("_") and not isinstance(value, type(sys))
    )


def _rehome(value: Any, old: str, new: str) -> None:
    if old == new or getattr(value, "__module__", None) != old:
        return
    members = dict(vars(value)) if isinstance(value, type) else {}
    try:
        if isinstance(value, type):
            remember_file(value)
        value.__module__ = new
    except (AttributeError, TypeError):
        return  # A class or function of an extension module.
    if "__firstlineno__" in members:
        # From 3.13.1 on, setting `__module__` deletes it, and `inspect` needs it.
        value.__firstlineno__ = members["__firstlineno__"]
    # doctest passes over a method whose module is not its class's.
    for member in members.values():
        if isinstance(member, (staticmethod, classmethod)):
            member = member.__func__
        elif isinstance(member, property):
            member = member.fget
        is_definition = isinstance(member, (type, type(_rehome)))
        if is_definition and member.__qualname__.startswith(value.__qualname__ + "."):
            _rehome(member, old, new)
