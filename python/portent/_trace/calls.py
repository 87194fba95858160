"""Records calls of Python functions: what both of the interpreter's hooks have in common."""

from __future__ import annotations

import os
from time import perf_counter_ns

from portent._trace.writer import BATCH

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType, FrameType

    from portent._trace.filters import Filters
    from portent._trace.threads import Function, Thread, Threads
    from portent._trace.writer import Writer

# Each import is one span, which stands for importlib's many calls.
_HIDDEN = (
    os.path.dirname(os.path.dirname(__file__)) + os.sep,
    "<frozen importlib._bootstrap",
    "<frozen zipimport",
)
# A program may make new code for ever.
_MOST_FUNCTIONS = 20_000


class Calls:
    def __init__(
        self, writer: Writer, threads: Threads, filters: Filters, main_name: str, limit: int
    ) -> None:
        self.writer = writer
        self.threads = threads
        self.batch = min(BATCH, 3 * limit)
        self.active = False
        self.reached_limit = False
        # By `id(code)`, for a hook that cannot be turned off for the code that is not recorded.
        self.left_out: dict[int, CodeType] = {}
        self._filters = filters
        self._main_name = main_name
        self._limit = limit

    def start(self) -> None:
        raise NotImplementedError

    def unhook(self) -> None:
        raise NotImplementedError

    def stop(self) -> None:
        """Stop, and end the spans of the calls that are still under way."""
        if self.active:
            self.active = False
            self.unhook()
            now = perf_counter_ns()
            for thread in list(self.threads.all.values()):
                while thread.calls:
                    self.end(thread, now, "unfinished", "true")

    def describe(self, thread: Thread, frame: FrameType) -> Function:
        code = frame.f_code
        own = getattr(code, "co_qualname", None) or _guess_qualified_name(frame)
        module = frame.f_globals.get("__name__")
        names = [f"{module}.{own}" if isinstance(module, str) else own]
        if module == "__main__" and self._main_name:
            names.append(f"{self._main_name}.{own}")
        head = b""
        if not code.co_filename.startswith(_HIDDEN) and self._filters.allows(
            names, code.co_filename
        ):
            place = {"at": f"{code.co_filename}:{code.co_firstlineno}"}
            head = self.writer.head(names[0], "call", thread.id, place)
        if len(thread.functions) >= _MOST_FUNCTIONS:
            thread.functions.clear()
            self.left_out.clear()
        function = thread.functions[id(code)] = (code, head)
        return function

    def end(self, thread: Thread, now: int, key: str = "", value: str = "") -> None:
        """End the innermost call. The hooks do this in line for one that simply returns."""
        try:
            (_, head), start = thread.calls.pop()
        except IndexError:
            return  # `stop`, in another thread, came first.
        if len(thread.calls) < thread.depth:
            head = self.writer.with_argument(head, key, value) if key else head
            self.writer.pending += (head, start, now - start)
            if len(self.writer.pending) >= self.batch:
                self.flush()

    def flush(self) -> None:
        self.writer.flush_if_possible()
        if self.active and (self.writer.count >= self._limit or self.writer.failure):
            self.reached_limit = not self.writer.failure
            self.stop()


def _guess_qualified_name(frame: FrameType) -> str:
    """Before 3.11 code does not know its class, but the first argument leads to it."""
    code = frame.f_code
    if code.co_argcount:
        first = frame.f_locals.get(code.co_varnames[0])
        classes = first.__mro__ if issubclass(type(first), type) else ()  # type: ignore[union-attr]
        for owner in (*classes, *type(first).__mro__):
            member = vars(owner).get(code.co_name)
            if type(member) in (classmethod, property):
                member = getattr(member, "__func__", None) or getattr(member, "fget", None)
            if type(member) is type(_guess_qualified_name) and member.__code__ is code:
                return f"{owner.__qualname__}.{code.co_name}"
    return code.co_name
