"""Times each import, by wrapping the one importlib function that all of them pass through."""

from __future__ import annotations

import _frozen_importlib
import sys
from time import perf_counter_ns

from portent._trace.threads import OpenImport
from portent._trace.writer import BATCH

TYPE_CHECKING = False
if TYPE_CHECKING:
    from portent._trace.filters import Filters
    from portent._trace.threads import Thread, Threads
    from portent._trace.writer import Writer

_SHOWN = 20
_MOST_NAMES = 50_000


class Imports:
    def __init__(self, writer: Writer | None, threads: Threads, filters: Filters) -> None:
        self.active = False
        self._writer = writer
        self._threads = threads
        self._filters = filters
        # Self and total time in ns.
        self._costs: dict[str, tuple[int, int]] = {}
        self._count = 0
        self._time = 0

    def start(self) -> None:
        importlib = vars(_frozen_importlib)
        original = importlib["_find_and_load"]

        def _find_and_load(name: str, *args: object, **keywords: object) -> object:
            if name in sys.modules or not self.active:
                return original(name, *args, **keywords)
            thread = self._threads.current()
            thread.imports.append(OpenImport(name, perf_counter_ns()))
            outcome = {}
            try:
                return original(name, *args, **keywords)
            except BaseException as error:
                outcome["exception"] = type(error).__qualname__
                raise
            finally:
                self._end(thread, perf_counter_ns(), outcome)

        # Tracebacks and `warnings.warn(stacklevel=2)` skip importlib's frames by this file name.
        file = original.__code__.co_filename
        _find_and_load.__code__ = _find_and_load.__code__.replace(co_filename=file)
        self.active = True
        importlib["_find_and_load"] = _find_and_load

    def stop(self) -> None:
        self.active = False
        now = perf_counter_ns()
        for thread in list(self._threads.all.values()):
            while thread.imports:
                self._end(thread, now, {"unfinished": "true"})

    def table(self) -> str:
        rows = sorted(self._costs.items(), key=lambda row: row[1], reverse=True)[:_SHOWN]
        lines = [f"portent: {self._count} imports took {self._time / 1e6:.1f} ms"]
        if rows:
            lines.append("   self ms   total ms  module")
        lines += [f"{own / 1e6:10.2f} {total / 1e6:10.2f}  {name}" for name, (own, total) in rows]
        return "\n".join(lines)

    def _end(self, thread: Thread, now: int, outcome: dict[str, str]) -> None:
        if not thread.imports:
            return  # `stop` came first.
        entry = thread.imports.pop()
        name, total = entry.name, now - entry.start
        if thread.imports:
            thread.imports[-1].nested += total
        file = _file_of(name)
        is_ours = name.startswith("portent._")
        if len(thread.imports) >= thread.depth or is_ours or not self._filters.allows([name], file):
            return
        self._count += 1
        self._time += total - entry.nested
        if len(self._costs) < _MOST_NAMES or name in self._costs:
            earlier = self._costs.get(name, (0, 0))
            self._costs[name] = (earlier[0] + total - entry.nested, earlier[1] + total)
        if self._writer:
            place = {"at": file} if file else {}
            args: dict[str, str | float] = {"self": (total - entry.nested) / 1000, **place}
            args.update(outcome)
            head = self._writer.head(f"import {name}", "import", thread.id, args)
            self._writer.pending += (head, entry.start, total)
            if len(self._writer.pending) >= BATCH:
                self._writer.flush_if_possible()


def _file_of(name: str) -> str:
    try:
        # A plain attribute access would set off a lazy module.
        file = object.__getattribute__(sys.modules[name], "__dict__").get("__file__")
    except (KeyError, AttributeError):
        return ""
    return file if isinstance(file, str) else ""
