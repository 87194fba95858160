"""What a function, a class or a callable object takes."""

from __future__ import annotations

import inspect
import sys
from inspect import Parameter
from typing import Any

_ANYTHING = [
    Parameter("args", Parameter.VAR_POSITIONAL),
    Parameter("kwargs", Parameter.VAR_KEYWORD),
]


def is_command(value: object) -> bool:
    """Whether it is called even when no word is left. A callable object is only shown."""
    return inspect.isclass(value) or inspect.isroutine(value)


def parameters_of(target: Any) -> list[Parameter]:
    options: dict[str, Any] = {}
    if sys.version_info >= (3, 14):
        # An annotation may name something that only a type checker imports.
        options["annotation_format"] = inspect.Format.FORWARDREF  # type: ignore[attr-defined]
    try:
        return list(inspect.signature(target, **options).parameters.values())
    except (TypeError, ValueError):
        return _ANYTHING  # Many built-ins do not say.


def namespace_of(target: Any) -> dict[str, Any]:
    """The globals in which its annotations were written."""
    function = getattr(target, "func", target)
    function = function.__init__ if inspect.isclass(function) else function
    found = getattr(inspect.unwrap(function), "__globals__", {})
    home = sys.modules.get(getattr(target, "__module__", None) or "")
    return {**getattr(home, "__dict__", {}), **found}


def name_of(target: object) -> str:
    return str(getattr(target, "__name__", type(target).__name__))
