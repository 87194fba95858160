"""After an uncaught exception: its traceback without the launcher, its cause, its command."""

from __future__ import annotations

import os
import sys

from portent._launch import turns
from portent._launch.explanation import explain
from portent._launch.original_argv import original_argv
from portent._launch.shell import command_line, write_line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import TracebackType

_PACKAGE = os.path.dirname(os.path.dirname(__file__))
_OURS = tuple(
    os.path.join(_PACKAGE, name) for name in ("__main__", "_launch", "_trace", "_call", "_testing")
)


def report_when_uncaught() -> None:
    """Let the interpreter end as usual, so that `-i`, `atexit` and death by SIGINT all work."""
    programs_hook = sys.excepthook

    def hook(kind: type[BaseException], error: BaseException, _: TracebackType | None) -> None:
        sys.excepthook = programs_hook
        hide_launcher(error)
        sys.last_traceback = error.__traceback__
        turns.take_back()
        programs_hook(kind, error, error.__traceback__)
        if not isinstance(error, KeyboardInterrupt) and sys.stderr is not None:
            # A hook from `portent.install_excepthook` has given the cause already.
            explained = getattr(programs_hook, "__module__", "").startswith("portent.")
            try:
                _report(None if explained else explain(error))
            except (OSError, ValueError):
                pass  # The program has closed stderr.
        turns.give_to_program()

    sys.excepthook = hook


def _report(cause: str | None) -> None:
    if cause:
        print(f"\n{cause}", file=sys.stderr)
    write_line(sys.stderr, f"portent: reproduce with: {command_line(original_argv(), {})}")


def hide_launcher(error: BaseException) -> None:
    """Take the launcher's frames out of the traceback of an error and of its causes."""
    errors = [error]
    for current in errors:
        current.__traceback__ = _trimmed(current.__traceback__)
        for linked in (current.__cause__, current.__context__):
            if linked is not None and not any(linked is seen for seen in errors):
                errors.append(linked)


def _trimmed(entry: TracebackType | None) -> TracebackType | None:
    kept: list[TracebackType] = []
    while entry is not None:
        frame = entry.tb_frame
        file = frame.f_code.co_filename
        is_machinery = file.startswith("<frozen importlib") or frame.f_globals.get("__name__") in (
            "runpy",
            "zipimport",
        )
        if file.startswith(_OURS):
            # The import system's frames that led into ours go with it.
            while kept and kept[-1].tb_frame.f_code.co_filename.startswith("<frozen importlib"):
                kept.pop()
        elif kept or not is_machinery:
            kept.append(entry)
        entry = entry.tb_next
    following = None
    for entry in reversed(kept):
        entry.tb_next = following
        following = entry
    return following
