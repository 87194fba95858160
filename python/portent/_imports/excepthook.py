"""`install_excepthook`: an import crash names its cause."""

from __future__ import annotations

import sys

from portent._imports.hooks import Switch, replace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import TracebackType

    from portent._imports.hooks import Hook


def install_excepthook() -> Hook:
    """Print the cause of an uncaught import fault, after the earlier hook has had its turn."""
    return _excepthook.turn_on()


def _install() -> Callable[[], None]:
    earlier = sys.excepthook
    is_on = True

    def hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        earlier(kind, error, trace)
        from portent._imports.diagnosis import diagnose

        cause = diagnose(error) if is_on else None
        if cause and sys.stderr is not None and not sys.stderr.closed:
            print(f"\n{cause}", file=sys.stderr)

    restore = replace(sys, "excepthook", hook)

    def undo() -> None:
        nonlocal is_on
        is_on = False
        restore()

    return undo


_excepthook = Switch(_install)
