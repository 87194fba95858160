"""Writes a result for a reader, as Fire does, or as JSON."""

from __future__ import annotations

import dataclasses
import enum
import inspect
import json
import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from portent._call.signatures import is_command
from portent._launch import UsageError

_PLAIN = (bool, int, float, complex, str, bytes, type(None), type(...), type(NotImplemented))


def lines_of(value: Any, verbose: bool) -> Iterable[str] | None:
    """None for an object that has nothing to show but its members."""
    if value is None:
        return []
    if _has_text(value):
        return [str(value)]
    if isinstance(value, (list, set, frozenset, Iterator)):
        return map(_one_line, value)
    if isinstance(value, tuple):
        return [_one_line(value)]
    if isinstance(value, dict) and not any(map(is_command, value.values())):
        shown = {
            f"{key}:": item
            for key, item in value.items()
            if verbose or not (isinstance(key, str) and key.startswith("_"))
        }
        width = max(map(len, shown), default=0)
        return [f"{key:{width}} {_one_line(item)}" for key, item in shown.items()] or ["{}"]
    # A dataclass, a range or a deque is better shown than described.
    has_repr = _overrides(value, "__repr__")
    is_group = callable(value) or inspect.ismodule(value) or isinstance(value, dict)
    return [repr(value)] if has_repr and not is_group else None


def _has_text(value: object) -> bool:
    return isinstance(value, _PLAIN) or _overrides(value, "__str__")


def _overrides(value: object, method: str) -> bool:
    return getattr(type(value), method) is not getattr(object, method)


def _one_line(value: object) -> str:
    if inspect.isfunction(value) or inspect.ismodule(value):
        return f"<{'module' if inspect.ismodule(value) else 'function'} {value.__name__}>"
    if not isinstance(value, str):
        try:
            return json.dumps(value, ensure_ascii=False)
        except (TypeError, ValueError):
            pass
    return str(value).replace("\n", " ")


def as_json(value: object) -> str:
    try:
        text = json.dumps(_as_data(value), ensure_ascii=False)
    except RecursionError:
        raise UsageError("the result holds itself, so it cannot be written as JSON") from None
    # A lone surrogate, as in a file name that is not UTF-8, becomes JSON's own escape for it.
    return text.encode("utf-8", "backslashreplace").decode()


def _as_data(value: Any) -> object:
    if isinstance(value, enum.Enum):
        return _as_data(value.value)
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, (bytes, bytearray)):
        return value.decode("utf-8", "surrogateescape")
    if is_command(value) or inspect.ismodule(value):
        return str(value)
    if dataclasses.is_dataclass(value):
        return {one.name: _as_data(getattr(value, one.name)) for one in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {_as_key(key): _as_data(item) for key, item in value.items()}
    for method in ("_asdict", "tolist", "isoformat"):
        if callable(getattr(type(value), method, None)):
            return _as_data(getattr(value, method)())
    if isinstance(value, (set, frozenset)):
        items: list[Any] = [_as_data(item) for item in value]
        return sorted(items, key=None if all(type(item) is int for item in items) else str)
    if isinstance(value, (list, tuple, Iterator)) or (
        isinstance(value, Collection) and not _has_text(value)
    ):
        return [_as_data(item) for item in value]
    fields = {key: one for key, one in getattr(value, "__dict__", {}).items() if key[:1] != "_"}
    return _as_data(fields) if fields else str(value)


def _as_key(key: object) -> str:
    data = _as_data(key)
    return data if isinstance(data, str) else json.dumps(data, ensure_ascii=False)
