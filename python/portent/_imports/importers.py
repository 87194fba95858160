"""`importer` and `on_import`: a module learns who imports it."""

from __future__ import annotations

import sys

from portent._imports.callers import importing_module, module_of, namespace_of
from portent._imports.hooks import Hook, lock
from portent._imports.importlib_bootstrap import observing, watch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from types import FrameType, ModuleType

    from portent._imports.callers import Namespace


def importer() -> ModuleType | None:
    """The module whose import is running the caller's module.

    None in the main module, and once the caller's module has finished.
    """
    return _importer_of(sys._getframe(1))


def on_import(callback: Callable[[ModuleType], object]) -> Hook:
    """Call `callback(importer)` once for each module that imports the caller's module.

    It is called at once for the present importer, and for each later one as its import ends.
    """
    if not callable(callback):
        raise TypeError(f"on_import() needs a function, not {type(callback).__name__}")
    frame = sys._getframe(1)
    listener = _Listener(frame.f_globals, callback)
    first = _importer_of(frame)
    if first is not None:
        listener.tell(first)
    return listener.hook


def hooks_of(module: ModuleType) -> list[Hook]:
    return [listener.hook for listener in _listeners if listener.namespace is vars(module)]


def _importer_of(start: FrameType) -> ModuleType | None:
    if start.f_globals.get("__name__") in ("__main__", "__mp_main__"):
        return None
    frame: FrameType | None = start
    body = None
    # The outermost, since the body may `exec` code in its own namespace.
    while frame is not None:
        if frame.f_globals is start.f_globals and frame.f_code.co_name == "<module>":
            body = frame
        frame = frame.f_back
    return importing_module(body.f_back) if body else None


class _Listener:
    def __init__(self, namespace: Namespace, callback: Callable[[ModuleType], object]) -> None:
        global _listeners
        self.namespace = namespace
        self.module = module_of(namespace)
        watch(str(namespace.get("__name__")).partition(".")[0])
        self._callback = callback
        # Names, not modules: holding the main module would delay the whole program's clean-up.
        self._told = {namespace.get("__name__")}
        with lock:
            self._observer = _observer.turn_on()
            _listeners = [*_listeners, self]
            self.hook = Hook(self._stop)

    def tell(self, module: ModuleType) -> None:
        name = getattr(module, "__name__", None)
        with lock:
            is_new = name not in self._told
            self._told.add(name)
        if is_new:
            self._callback(module)

    def _stop(self) -> None:
        global _listeners
        _listeners = [listener for listener in _listeners if listener is not self]
        self._observer.remove()


def _observe(name: str, fromlist: Sequence[str]) -> None:
    for listener in _listeners:
        if _reaches(name, fromlist, listener.module):
            found = importing_module(sys._getframe())
            if found is not None:
                listener.tell(found)


def _reaches(name: str, fromlist: Sequence[str], module: ModuleType | None) -> bool:
    namespace = namespace_of(sys.modules.get(name))
    children = namespace.get("__all__", ()) if "*" in fromlist else fromlist
    names = [f"{name}.{child}" for child in children] if "__path__" in namespace else []
    while name:
        names.append(name)
        name = name.rpartition(".")[0]
    return module is not None and any(sys.modules.get(each) is module for each in names)


_listeners: list[_Listener] = []
_observer = observing(_observe)
