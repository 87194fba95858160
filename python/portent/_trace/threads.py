"""What the tracer keeps for each thread."""

from __future__ import annotations

import _thread
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType

    from portent._trace.writer import Writer

    # A code object, with the start of its events; that is empty if it is not recorded.
    Function = tuple[CodeType, bytes]


class Thread:
    __slots__ = ("calls", "depth", "functions", "id", "imports", "raised")

    def __init__(self, depth: int) -> None:
        self.id = _thread.get_native_id()
        self.depth = depth
        # By `id(code)`, since hashing a code object hashes all its constants.
        self.functions: dict[int, Function] = {}
        self.calls: list[tuple[Function, int]] = []
        self.imports: list[OpenImport] = []
        # Before 3.12: by level of nesting, the offset and type of the last exception there.
        self.raised: dict[int, tuple[int, str]] = {}


class OpenImport:
    __slots__ = ("name", "nested", "start")

    def __init__(self, name: str, start: int) -> None:
        self.name = name
        self.start = start
        self.nested = 0


class Threads:
    def __init__(self, writer: Writer | None, depth: int) -> None:
        self.local = _thread._local()
        # A new thread takes over the identifier of one that has ended, so this does not grow.
        self.all: dict[int, Thread] = {}
        self._writer = writer
        self._depth = depth

    def current(self) -> Thread:
        thread: Thread | None = getattr(self.local, "thread", None)
        if thread is None:
            name = _name_of_this_thread() if self.all else "MainThread"
            thread = self.local.thread = self.all[_thread.get_ident()] = Thread(self._depth)
            if self._writer and name:
                self._writer.name_thread(thread.id, name)
        return thread


def _name_of_this_thread() -> str | None:
    """`threading.current_thread()` is not right yet while a thread starts up."""
    frame = sys._getframe()
    while frame.f_back is not None:
        frame = frame.f_back
    if frame.f_globals.get("__name__") != "threading":
        return None
    name = getattr(frame.f_locals.get("self"), "_name", None)
    return name if isinstance(name, str) else None
