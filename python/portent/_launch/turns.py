"""Tells the tracer whether the launcher or the program is at work, so that it records only one."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

listeners: list[Callable[[bool], None]] = []


def give_to_program() -> None:
    for listener in listeners:
        listener(True)


def take_back() -> None:
    for listener in listeners:
        listener(False)
