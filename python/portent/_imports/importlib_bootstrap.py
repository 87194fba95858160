"""The one wrapper of `__import__`. A finder cannot serve here: it is not asked for a loaded module.

`warnings` skips the frames of a file that has "importlib" and "_bootstrap" in its name. Thanks to
this file's name, a module's `warn(..., stacklevel=2)` still points at the line that imports it.
"""

from __future__ import annotations

import _frozen_importlib
import builtins
import sys

from portent._imports.hooks import Switch, lock, replace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from types import ModuleType
    from typing import Any

    from portent._imports.callers import Namespace

    # From the first part of an imported name, and the importer's globals, to the name to use.
    Redirect = Callable[[str, Namespace], "str | None"]
    Observer = Callable[[str, "Sequence[str]"], None]

# Replaced, never changed in place: other threads are looping over them.
_redirects: list[tuple[int, Redirect]] = []
_observers: list[Observer] = []
_watched: tuple[str, ...] = ()


def watch(prefix: str) -> None:
    """Rules and observers hear of an import only if its name, or its importer's, starts like this.

    A file with a `__search_path__` is always watched. The rest must pass at almost no cost.
    """
    global _watched
    with lock:
        if not prefix.startswith(_watched):
            _watched += (prefix,)


def load(name: str) -> ModuleType:
    """Import as a statement does, which unlike `import_module` survives a cycle across threads."""
    __import__(name)
    for observe in _observers:
        observe(name, ())
    return sys.modules[name]


def redirected(top: str, namespace: Namespace) -> str | None:
    """The name that stands for a top-level module in this namespace, if a rule gives one."""
    for _, redirect in _redirects:
        name = redirect(top, namespace)
        if name is not None:
            return name
    return None


def _wrap_import() -> Callable[[], None]:
    original: Any = builtins.__import__

    def __import__(
        name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        try:
            importer = globals.get("__name__") if type(globals) is dict else None
            if (
                type(importer) is type(name) is str
                and not (name.startswith(_watched) or importer.startswith(_watched))
                and "__search_path__" not in globals
            ):
                return original(name, globals, locals, fromlist, level)
            # C code passes an empty list, with the globals of whichever file happens to be running.
            is_statement = fromlist is None or (type(fromlist) is tuple and fromlist)
            top = None
            if is_statement and not level and _redirects and type(globals) is dict:
                first = name.partition(".")[0]
                top = redirected(first, globals)
                name = top + name[len(first) :] if top else name
            module = original(name, globals, locals, fromlist, level)
            if _observers and fromlist != []:
                reached = getattr(module, "__name__", "") if level else name
                for observe in _observers:
                    observe(reached, fromlist or ())
            return module if fromlist or not top else sys.modules[top]
        except BaseException as error:
            # From 3.11 on, this keeps the wrapper out of the traceback.
            error.__traceback__ = error.__traceback__ and error.__traceback__.tb_next
            raise

    return replace(builtins, "__import__", __import__)


def _wrap_import_module() -> Callable[[], None]:
    """`importlib.import_module` goes round `__import__`, and callers hold copies of it."""
    original = vars(_frozen_importlib)["_gcd_import"]

    def _gcd_import(name: str, package: str | None = None, level: int = 0) -> Any:
        module = original(name, package, level)
        for observe in _observers if level or name.startswith(_watched) else ():
            observe(getattr(module, "__name__", "") if level else name, ())
        return module

    return replace(_frozen_importlib, "_gcd_import", _gcd_import)


_wrapper = Switch(_wrap_import)


def redirecting(redirect: Redirect, rank: int) -> Switch:
    """A switch for a rule that redirects import statements. The lowest rank is asked first."""

    def install() -> Callable[[], None]:
        global _redirects
        wrapper = _wrapper.turn_on()
        _redirects = sorted([*_redirects, (rank, redirect)], key=lambda entry: entry[0])

        def undo() -> None:
            global _redirects
            _redirects = [entry for entry in _redirects if entry[1] is not redirect]
            wrapper.remove()

        return undo

    return Switch(install)


def observing(observe: Observer) -> Switch:
    """A switch for a function that hears of each import that succeeds."""

    def install() -> Callable[[], None]:
        global _observers
        wrapper = _wrapper.turn_on()
        restore = _wrap_import_module()
        _observers = [*_observers, observe]

        def undo() -> None:
            global _observers
            _observers = [other for other in _observers if other is not observe]
            restore()
            wrapper.remove()

        return undo

    return Switch(install)
