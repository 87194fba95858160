"""Turns a word into the value that a parameter's annotation asks for."""

from __future__ import annotations

import collections.abc
import dataclasses
import enum
import inspect
import os
import sys
import types
import typing
from typing import Any

from portent._call.literals import read_literal

_TRUTH = {"true": True, "yes": True, "on": True, "1": True}
_TRUTH.update({"false": False, "no": False, "off": False, "0": False})
_UNIONS = (typing.Union, getattr(types, "UnionType", typing.Union))
_BUILT_FROM_TEXT = ("pathlib", "decimal", "fractions", "uuid", "ipaddress")
_COLLECTIONS: dict[object, Any] = {
    list: list,
    set: set,
    frozenset: frozenset,
    tuple: tuple,
    collections.deque: collections.deque,
    collections.abc.Sequence: list,
    collections.abc.MutableSequence: list,
    collections.abc.Iterable: list,
    collections.abc.Collection: list,
    collections.abc.Set: set,
}
_MAPPINGS = (dict, collections.abc.Mapping, collections.abc.MutableMapping)


def convert(word: str, annotation: object, namespace: dict[str, Any]) -> object:
    """Raise ValueError if the word cannot be that. An unknown annotation leaves a literal."""
    return _Converter(namespace).convert(word, read_literal(word), annotation)


def resolve(annotation: object, namespace: dict[str, Any]) -> object:
    """Evaluate an annotation that is still text. One that cannot be evaluated is `Any`."""
    text = getattr(annotation, "__forward_arg__", annotation)
    if not isinstance(text, str):
        return annotation
    try:
        value = eval(text, dict(namespace))
    except Exception:
        # Python 3.9 cannot evaluate `int | None`, and one side may be for type checkers alone.
        sides = _split(text, "|")
        if len(sides) == 1:
            return Any
        return typing.Union[tuple(resolve(side, namespace) for side in sides)]
    return resolve(value, namespace) if isinstance(value, str) and value != text else value


class _Converter:
    def __init__(self, namespace: dict[str, Any]) -> None:
        self._namespace = namespace

    def convert(self, word: str, value: Any, annotation: Any) -> object:
        """`word` is what was typed, and `value` its reading as a literal."""
        annotation = resolve(annotation, self._namespace)
        kind = typing.get_origin(annotation) or annotation
        args = typing.get_args(annotation)
        if kind is typing.Annotated:
            return self.convert(word, value, args[0])
        if hasattr(kind, "__supertype__"):
            return self.convert(word, value, kind.__supertype__)
        if type(kind).__name__ == "TypeAliasType":
            return self.convert(word, value, kind.__value__)
        if kind in _UNIONS:
            return self._union(word, value, args)
        if kind is typing.Literal:
            return _one_of(word, {str(getattr(one, "value", one)): one for one in args})
        if not isinstance(kind, type):
            return value
        if kind in _COLLECTIONS:
            return self._collection(word, value, kind, args)
        if kind in _MAPPINGS:
            return self._mapping(word, value, args)
        if dataclasses.is_dataclass(kind):
            return self._record(word, kind)
        return _scalar(word, value, kind)

    def _item(self, word: str, annotation: object) -> object:
        """Inside brackets, quotes are the way to write a comma, and not part of the text."""
        value = read_literal(word)
        return self.convert(value if isinstance(value, str) else word, value, annotation)

    def _union(self, word: str, value: object, choices: tuple[Any, ...]) -> object:
        if type(value) in choices and not isinstance(value, str):
            return value
        # `str` takes every word, so it is asked last.
        for choice in sorted(choices, key=lambda choice: choice is str):
            try:
                if choice is not type(None) and not (str in choices and _is_bare(word, choice)):
                    return self.convert(word, value, choice)
            except ValueError:
                if len(choices) == 2 and type(None) in choices:
                    raise
        raise ValueError("expected " + " or ".join(map(describe, choices)))

    def _collection(self, word: str, value: object, kind: type, args: tuple[Any, ...]) -> object:
        words = _items(word, "[]", "()", "{}")
        if kind is tuple and args and args[-1] is not Ellipsis:
            if len(words) != len(args):
                raise ValueError(f"expected {len(args)} values")
            return tuple(map(self._item, words, args))
        return _COLLECTIONS[kind](self._item(one, args[0] if args else Any) for one in words)

    def _mapping(self, word: str, value: object, args: tuple[Any, ...]) -> object:
        keys, values = args if len(args) == 2 else (Any, Any)
        return {self._item(key, keys): self._item(item, values) for key, item in _pairs(word)}

    def _record(self, word: str, kind: Any) -> object:
        fields = {field.name: field.type for field in dataclasses.fields(kind)}
        inner = _Converter(getattr(sys.modules.get(kind.__module__), "__dict__", self._namespace))
        given = {str(read_literal(key)): item for key, item in _pairs(word)}
        try:
            inspect.signature(kind).bind(**given)
        except TypeError as error:
            raise ValueError(f"{kind.__name__}: {error}") from None
        return kind(**{name: inner._item(item, fields.get(name)) for name, item in given.items()})


def _scalar(word: str, value: object, kind: Any) -> object:
    if kind is str:
        # Fire's users write '"10"' to get the string 10.
        return value if isinstance(value, str) and word[:1] in ("'", '"') else word
    if kind is bool:
        if word.lower() not in _TRUTH:
            raise ValueError("expected true or false")
        return _TRUTH[word.lower()]
    if kind is bytes:
        return value if isinstance(value, bytes) else os.fsencode(word)
    if issubclass(kind, enum.Enum):
        names = {name.lower(): member for name, member in kind.__members__.items()}
        values = {str(member.value): member for member in kind}
        return _one_of(word, dict(kind.__members__), {**names, **values})
    if kind is int and type(value) is int:
        return value
    home = kind.__module__.partition(".")[0]
    try:
        if home == "datetime" and hasattr(kind, "fromisoformat"):
            return kind.fromisoformat(word)
        if kind in (int, float, complex) or home in _BUILT_FROM_TEXT:
            return kind(word)
    except (ValueError, ArithmeticError):
        raise ValueError(f"expected {describe(kind)}") from None
    return word if kind is os.PathLike else value


def _one_of(word: str, choices: dict[str, Any], aliases: dict[str, Any] | None = None) -> object:
    known = {**(aliases or {}), **choices}
    if word not in known:
        raise ValueError("expected one of " + ", ".join(choices))
    return known[word]


def _is_bare(word: str, annotation: object) -> bool:
    """For `str | list[str]`, a word without brackets is the string."""
    return (typing.get_origin(annotation) or annotation) in _COLLECTIONS and word[:1] not in "[({"


def describe(annotation: object) -> str:
    if isinstance(annotation, type) and not typing.get_args(annotation):
        return "None" if annotation is type(None) else annotation.__name__
    return str(annotation).replace("typing.", "")


def _items(word: str, *brackets: str) -> list[str]:
    inner = word.strip()
    if inner[:1] + inner[-1:] in brackets and len(_split(inner, ",")) == 1:
        inner = inner[1:-1]
    items = _split(inner, ",")
    return items if items[-1] else items[:-1]


def _pairs(word: str) -> list[tuple[str, str]]:
    items = _items(word, "{}")
    keys = [_split(item, ":", most=1) for item in items]
    if any(len(parts) != 2 for parts in keys):
        raise ValueError("expected {key: value, ...}")
    return [(key, value) for key, value in keys]


def _split(text: str, separator: str, most: int = -1) -> list[str]:
    """Split where no bracket or quote is open. The pieces stay text, so `007` keeps its zeros."""
    pieces, start, depth, quote, escaped = [], 0, 0, "", False
    for index, letter in enumerate(text):
        if quote:
            quote = "" if letter == quote and not escaped else quote
            escaped = letter == "\\" and not escaped
        elif letter in "'\"" and not text[index - 1 : index].isalnum():
            quote = letter
        elif letter in "[({])}":
            depth += 1 if letter in "[({" else -1
        elif letter == separator and depth == 0 and most != 0:
            pieces.append(text[start:index].strip())
            start, most = index + 1, most - 1
    return [*pieces, text[start:].strip()]
