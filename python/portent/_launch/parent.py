"""Makes up, on Linux, for having Node between the shell and this process."""

from __future__ import annotations

import _signal  # type: ignore[import-not-found]
import os
import sys

# Out of the way of the low numbers that programs choose for themselves.
_HIGH_DESCRIPTOR = 200


def die_with_parent(lifeline: int) -> None:
    """Node cannot pass SIGKILL on. So have the kernel send it when Node's end of a pipe closes."""
    from portent._launch.isolation import StandardImports

    was_loaded = "fcntl" in sys.modules
    try:
        with StandardImports(project_is_loaded=False):
            import fcntl

        moved = fcntl.fcntl(lifeline, fcntl.F_DUPFD_CLOEXEC, _HIGH_DESCRIPTOR)
        fcntl.fcntl(moved, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(moved, fcntl.F_SETSIG, _signal.SIGKILL)
        fcntl.fcntl(moved, fcntl.F_SETFL, os.O_ASYNC)
    except (ImportError, OSError):
        pass  # The program runs as well without it.
    finally:
        os.close(lifeline)
        if not was_loaded:
            sys.modules.pop("fcntl", None)


def arguments_as_typed(args: list[str]) -> list[str]:
    """Node puts U+FFFD in place of bytes that are not UTF-8, but its command line has them."""
    given = [os.fsencode(word) for word in args]
    if not any("\ufffd".encode() in word for word in given):
        return args
    try:
        with open(f"/proc/{os.getppid()}/cmdline", "rb") as file:
            typed = file.read().split(b"\0")[-len(args) - 1 : -1]
    except OSError:
        return args
    is_same = [word.decode("utf-8", "replace").encode() for word in typed] == given
    return [os.fsdecode(word) for word in typed] if is_same else args
