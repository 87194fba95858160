"""Handles on what the helpers change in the interpreter, so that each change can be undone."""

from __future__ import annotations

from _thread import RLock

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# Never held across an import or a user's callback, so it cannot deadlock with a module's lock.
lock = RLock()
installed: list[Hook] = []


class Hook:
    """Something that a helper installed. `remove()` undoes it, as does leaving a `with` block."""

    def __init__(self, undo: Callable[[], object]) -> None:
        self._undo = undo
        with lock:
            installed.append(self)

    def remove(self) -> None:
        """Undo it. A second call does nothing."""
        with lock:
            if self in installed:
                installed.remove(self)
                self._undo()

    def __enter__(self) -> Hook:
        return self

    def __exit__(self, *error: object) -> None:
        self.remove()


class Switch:
    """A change that several callers may ask for. It lasts until the last has removed its hook."""

    def __init__(self, install: Callable[[], Callable[[], object]]) -> None:
        self._install = install
        self._users = 0
        self._kept: Hook | None = None

    @property
    def is_on(self) -> bool:
        return self._users > 0

    def turn_on(self) -> Hook:
        with lock:
            if not self._users:
                self._undo = self._install()
            self._users += 1
            return Hook(self._release)

    def keep_on(self) -> None:
        """For a helper that returns no hook: on until `remove_hooks()`."""
        with lock:
            if self._kept not in installed:
                self._kept = self.turn_on()

    def _release(self) -> None:
        self._users -= 1
        if not self._users:
            self._undo()


def remove_hooks() -> None:
    """Remove every hook that any helper has installed. Modules that are loaded stay loaded."""
    with lock:
        while installed:
            installed[-1].remove()


def replace(owner: object, name: str, wrapper: object) -> Callable[[], None]:
    """Set an attribute, and return what sets it back.

    If someone has wrapped our wrapper since, it has to stay, so it must do nothing when it is off.
    """
    original = getattr(owner, name)
    setattr(owner, name, wrapper)

    def restore() -> None:
        if getattr(owner, name) is wrapper:
            setattr(owner, name, original)

    return restore


Hook.__module__ = "portent"
