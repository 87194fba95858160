"""`import_from`: a from-import on a module that is held in a variable."""

from __future__ import annotations

import sys

from portent._imports.by_path import name_of
from portent._imports.callers import module_of, namespace_of
from portent._imports.importlib_bootstrap import load
from portent._imports.places import file_of, find_in, reach

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType, ModuleType
    from typing import Any

# For `reload`: by a module's name, the modules from which its body took names through a helper.
taken_from: dict[str, set[str]] = {}


def import_from(module: ModuleType, *names: str) -> Any:
    """What `from module import names` would bind: one value for one name, or else a tuple."""
    if not isinstance(module, type(sys)):
        raise TypeError(f"import_from() needs a module, not {type(module).__name__}")
    if not names or not all(isinstance(name, str) for name in names):
        raise TypeError("import_from() needs one or more names, as strings")
    values = take(module, names, sys._getframe(1))
    return values[0] if len(names) == 1 else tuple(values)


def take(module: ModuleType, names: tuple[str, ...], taker: FrameType) -> list[Any]:
    values = [_take_one(module, name) for name in names]
    if taker.f_code.co_name == "<module>" and not all(isinstance(v, type(sys)) for v in values):
        taken_from.setdefault(taker.f_globals.get("__name__", ""), set()).add(module.__name__)
    return values


def _take_one(module: ModuleType, name: str) -> Any:
    try:
        return getattr(module, name)
    except AttributeError:
        pass
    namespace = namespace_of(module)
    folders = list(namespace.get("__path__", ()))
    full_name = f"{module.__name__}.{name}"
    if name.isidentifier():
        if module_of(namespace) is module and (full_name in sys.modules or reach(full_name)):
            return load(full_name)
        place = find_in(folders, name)
        if place is not None:
            return load(name_of(place))
    looked = ", ".join(filter(None, [file_of(module), *folders])) or "a module without a file"
    is_running = getattr(namespace.get("__spec__"), "_initializing", False)
    source = f"{'partially initialized module ' if is_running else ''}{module.__name__!r}"
    message = f"cannot import name {name!r} from {source}; looked in {looked}"
    raise ImportError(message, name=module.__name__, path=file_of(module))
