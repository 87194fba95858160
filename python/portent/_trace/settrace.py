"""Calls through `sys.settrace`, before 3.12. `sys.setprofile` would not tell of exceptions."""

from __future__ import annotations

import sys
from time import perf_counter_ns

from portent._launch.isolation import StandardImports
from portent._trace.calls import Calls

with StandardImports():
    import opcode
    import threading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType
    from typing import Any

    from portent._trace.threads import Thread

_RETURN = opcode.opmap["RETURN_VALUE"]
_YIELD = opcode.opmap["YIELD_VALUE"]
_YIELD_FROM = opcode.opmap.get("YIELD_FROM")


class TracedCalls(Calls):
    def start(self) -> None:
        # These callbacks run for every call, so all that they use is a local name.
        clock, local, current = perf_counter_ns, self.threads.local, self.threads.current
        pending, batch, describe = self.writer.pending, self.batch, self.describe
        record, left_out = pending.extend, self.left_out

        def enter(frame: FrameType, event: str, argument: object) -> Any:
            if id(frame.f_code) in left_out:
                return None
            if not self.active:
                sys.settrace(None)
                return None
            try:
                thread = local.thread
                function = thread.functions[id(frame.f_code)]
            except (AttributeError, KeyError):
                thread = current()
                function = describe(thread, frame)
            if not function[1]:
                left_out[id(function[0])] = function[0]
                return None
            frame.f_trace_lines = False
            thread.calls.append((function, clock()))
            return within

        def within(frame: FrameType, event: str, argument: Any) -> Any:
            now = clock()
            thread = local.thread
            calls = thread.calls
            if event == "exception":
                thread.raised[len(calls)] = (frame.f_lasti, argument[0].__qualname__)
            elif event == "return" and calls:
                if thread.raised and len(calls) in thread.raised:
                    self._end_after_exception(thread, frame, now, argument)
                    return within
                (_, head), start = calls.pop()
                if len(calls) < thread.depth:
                    record((head, start, now - start))
                    if len(pending) >= batch:
                        self.flush()
            return within

        self.active = True
        threading.settrace(enter)
        sys.settrace(enter)

    def unhook(self) -> None:
        self.left_out.clear()
        threading.settrace(None)
        sys.settrace(None)

    def _end_after_exception(
        self, thread: Thread, frame: FrameType, now: int, value: object
    ) -> None:
        """Unwinding also reports a `return` of None. The last instruction tells them apart."""
        offset, error = thread.raised.pop(len(thread.calls))
        last, following = (frame.f_code.co_code[frame.f_lasti :] + b"\0\0")[:3:2]
        suspends = (last == _YIELD or following == _YIELD_FROM) and offset != frame.f_lasti
        if value is not None or last == _RETURN or suspends:
            self.end(thread, now)
        else:
            self.end(thread, now, "exception", error)
