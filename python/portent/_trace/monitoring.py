"""Calls through `sys.monitoring`, from 3.12. Code that is filtered out runs at full speed."""

from __future__ import annotations

import sys
from time import perf_counter_ns

from portent._launch import UsageError
from portent._trace.calls import Calls

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType, FrameType

    from portent._trace.threads import Thread

assert sys.version_info >= (3, 12)

# The others are spoken for: debuggers, coverage, cProfile, optimizers.
_FREE_TOOLS = (4, 3)


class MonitoredCalls(Calls):
    def start(self) -> None:
        monitoring = sys.monitoring
        free = [tool for tool in _FREE_TOOLS if monitoring.get_tool(tool) is None]
        if not free:
            raise UsageError("cannot trace calls: other tools hold the places in sys.monitoring")
        self._tool = free[0]
        # These callbacks run for every call, so all that they use is a local name.
        clock, disable, frame_at = perf_counter_ns, monitoring.DISABLE, sys._getframe
        local, current, describe = self.threads.local, self.threads.current, self.describe
        pending, batch, flush = self.writer.pending, self.batch, self.flush
        record = pending.extend

        def enter(code: CodeType, offset: int) -> object:
            try:
                thread = local.thread
                function = thread.functions[id(code)]
            except (AttributeError, KeyError):
                thread = current()
                function = describe(thread, frame_at(1))
            if not function[1]:
                return disable
            thread.calls.append((function, clock()))
            return None

        def leave(code: CodeType, offset: int, value: object) -> object:
            now = clock()
            try:
                thread = local.thread
                calls = thread.calls
                (innermost, head), start = calls[-1]
                if innermost is code:
                    del calls[-1]
                    if len(calls) < thread.depth:
                        record((head, start, now - start))
                        if len(pending) >= batch:
                            flush()
                    return None
            except (AttributeError, IndexError):
                thread = current()
            return None if self._end_call_of(thread, frame_at(1), now) else disable

        # The interpreter does not allow these two events to be disabled.
        def throw(code: CodeType, offset: int, error: BaseException) -> None:
            thread = current()
            function = thread.functions.get(id(code)) or describe(thread, frame_at(1))
            if function[1]:
                thread.calls.append((function, clock()))

        def unwind(code: CodeType, offset: int, error: BaseException) -> None:
            try:
                self._end_call_of(current(), frame_at(1), clock(), type(error).__qualname__)
            except RecursionError:
                pass  # The program's own error is the one to keep.

        events = monitoring.events
        callbacks = {
            events.PY_START: enter,
            events.PY_RESUME: enter,
            events.PY_THROW: throw,
            events.PY_RETURN: leave,
            events.PY_YIELD: leave,
            events.PY_UNWIND: unwind,
        }
        monitoring.use_tool_id(self._tool, "portent")
        for event, callback in callbacks.items():
            monitoring.register_callback(self._tool, event, callback)  # type: ignore[arg-type]
        self.active = True
        monitoring.set_events(self._tool, sum(callbacks))

    def unhook(self) -> None:
        sys.monitoring.set_events(self._tool, 0)

    def _end_call_of(self, thread: Thread, frame: FrameType, now: int, error: str = "") -> bool:
        """End the frame's call, and any whose end was missed. False if its code is not recorded."""
        code = frame.f_code
        if not (thread.functions.get(id(code)) or self.describe(thread, frame))[1]:
            return False
        if any(function[0] is code for function, _ in reversed(thread.calls)):
            while thread.calls and thread.calls[-1][0][0] is not code:
                self.end(thread, now, "exception" if error else "", error)
            self.end(thread, now, "exception" if error else "", error)
        return True
