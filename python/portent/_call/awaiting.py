"""One event loop for a whole command, so that a later step can use what an earlier one opened."""

from __future__ import annotations

import inspect
from collections.abc import AsyncIterator, Awaitable, Iterator
from typing import TYPE_CHECKING, Any

from portent._launch.isolation import StandardImports

if TYPE_CHECKING:
    from asyncio import AbstractEventLoop


class Loop:
    """asyncio is loaded only if something has to be awaited."""

    def __init__(self) -> None:
        self._loop: AbstractEventLoop | None = None

    def settle(self, value: object) -> object:
        """Await a coroutine, and make an async generator a plain one."""
        if inspect.isasyncgen(value):
            return self._iterate(value)
        while inspect.iscoroutine(value) or self._is_our_future(value):
            value = self._wait(value)  # type: ignore[arg-type]
        return value

    def close(self) -> None:
        """Do what `asyncio.run` does at its end."""
        if self._loop is None:
            return
        tasks = self._asyncio.all_tasks(self._loop)
        for task in tasks:
            task.cancel()
        if tasks:
            self._wait(self._asyncio.gather(*tasks, return_exceptions=True))
        self._wait(self._loop.shutdown_asyncgens())
        self._wait(self._loop.shutdown_default_executor())
        self._asyncio.set_event_loop(None)
        self._loop.close()

    def _is_our_future(self, value: object) -> bool:
        return self._loop is not None and isinstance(value, self._asyncio.Future)

    def _wait(self, awaitable: Awaitable[Any]) -> Any:
        if self._loop is None:
            with StandardImports():
                import asyncio

            self._asyncio = asyncio
            self._loop = asyncio.new_event_loop()
            asyncio.set_event_loop(self._loop)
        return self._loop.run_until_complete(awaitable)

    def _iterate(self, generator: AsyncIterator[object]) -> Iterator[object]:
        async def advance() -> list[object]:
            async for item in generator:
                return [item]
            return []

        while items := self._wait(advance()):
            yield items[0]
