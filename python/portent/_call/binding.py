"""Fits words to a signature."""

from __future__ import annotations

import inspect
import re
import sys
from inspect import Parameter
from typing import Any

from portent._call import BadArguments
from portent._call.conversion import convert, describe, resolve
from portent._call.signatures import name_of, namespace_of, parameters_of
from portent._launch import UsageError
from portent._launch.nearest import did_you_mean

_VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
_BOOLEAN_WORDS = ("true", "false", "yes", "no", "on", "off", "1", "0")


def is_flag(word: str) -> bool:
    """`-5` and `-` are values."""
    return re.match(r"--|-[a-zA-Z]", word) is not None


class Binding:
    """The words for each parameter. `rest` is what this call leaves for the next step."""

    def __init__(self, target: Any, words: list[str]) -> None:
        self._target = target
        self._namespace = namespace_of(target)
        self._parameters = parameters_of(target)
        self._named = {one.name: one for one in self._parameters if one.kind not in _VARIADIC}
        self._variadic = {one.kind: one for one in self._parameters if one.kind in _VARIADIC}
        self._given: dict[str, str] = {}
        self._extra: list[str] = []
        self.unknown_flags: list[str] = []
        self.positionals: list[str] = []
        self.wants_help = False
        self.wants_json = False
        self._read_flags(list(words))
        self._read_positionals()

    @property
    def rest(self) -> list[str]:
        return self.positionals + self.unknown_flags

    def missing(self) -> list[Parameter]:
        required = [one for one in self._named.values() if one.default is Parameter.empty]
        return [one for one in required if one.name not in self._given]

    def unknown_flag(self) -> BadArguments:
        flag = self.unknown_flags[0].partition("=")[0]
        advice = did_you_mean(flag.lstrip("-"), self._named, "--")
        return BadArguments(f"{name_of(self._target)} has no parameter {flag}{advice}")

    def ask_for_missing(self) -> None:
        missing = self.missing()
        if missing and not all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr)):
            wanted = ", ".join(map(self._label, missing))
            raise UsageError(f"{name_of(self._target)} needs a value for {wanted}")
        for parameter in missing:
            while parameter.name not in self._given:
                print(f"{self._label(parameter)}: ", end="", file=sys.stderr, flush=True)
                line = sys.stdin.readline()
                if not line:
                    raise UsageError(f"no value was given for {parameter.name}")
                try:
                    self._convert(parameter, line.rstrip("\n"))
                    self._given[parameter.name] = line.rstrip("\n")
                except UsageError as error:
                    print(error, file=sys.stderr)

    def arguments(self) -> tuple[list[object], dict[str, object]]:
        keywords = {
            name: self._convert(self._named.get(name) or self._variadic[_VARIADIC[1]], word, name)
            for name, word in self._given.items()
        }
        in_order = [one for one in self._named.values() if one.kind is not Parameter.KEYWORD_ONLY]
        # A wrapper may take other words than it claims to, so values go by position where they can.
        needed = [
            index + 1
            for index, one in enumerate(in_order)
            if self._extra or (one.kind is Parameter.POSITIONAL_ONLY and one.name in keywords)
        ]
        gaps = [index for index, one in enumerate(in_order) if one.name not in keywords]
        count = max([*needed, gaps[0] if gaps else len(in_order)])
        values = [keywords.pop(one.name, one.default) for one in in_order[:count]]
        values += [self._convert(self._variadic[_VARIADIC[0]], word) for word in self._extra]
        return values, keywords

    def _read_flags(self, words: list[str]) -> None:
        while words:
            word = words.pop(0)
            if not is_flag(word):
                self.positionals.append(word)
                continue
            key, equals, value = word.lstrip("-").partition("=")
            key = key.replace("-", "_")
            name = self._parameter_for(key)
            if name is None and word in ("--help", "-h", "--json"):
                self.wants_json |= word == "--json"
                self.wants_help |= word != "--json"
                continue
            negated = None if name or equals else self._negated(key)
            takes_next = not equals and bool(words) and not is_flag(words[0])
            if takes_next and self._is_boolean(name or negated):
                takes_next = negated is None and words[0].lower() in _BOOLEAN_WORDS
            if name is None and Parameter.VAR_KEYWORD in self._variadic and not negated:
                is_off = key.startswith("no") and len(key) > 2 and not equals and not takes_next
                name, negated = (None, key[2:]) if is_off else (key, None)
            if name is not None:
                if not equals and not takes_next:
                    self._check_is_switch(name, word)
                self._given[name] = value if equals else words.pop(0) if takes_next else "True"
            elif negated is not None and not takes_next:
                self._given[negated] = "False"
            else:
                self.unknown_flags += [word, words.pop(0)] if takes_next else [word]

    def _read_positionals(self) -> None:
        # A class takes its optional values by name only, so that a method's name can follow it.
        is_class = inspect.isclass(self._target)
        for one in self._named.values():
            if one.kind is Parameter.KEYWORD_ONLY or one.name in self._given:
                continue
            if not self.positionals:
                break
            if is_class and (one.default is not one.empty or self._is_member(self.positionals[0])):
                break
            self._given[one.name] = self.positionals.pop(0)
        if Parameter.VAR_POSITIONAL in self._variadic:
            while self.positionals and not (is_class and self._is_member(self.positionals[0])):
                self._extra.append(self.positionals.pop(0))

    def _is_member(self, word: str) -> bool:
        return word.replace("-", "_") in dir(self._target)

    def _parameter_for(self, key: str) -> str | None:
        if key in self._named:
            return key
        if len(key) != 1 or Parameter.VAR_KEYWORD in self._variadic:
            return None
        fitting = [name for name in self._named if name.startswith(key)]
        if len(fitting) > 1:
            raise BadArguments(f"-{key} could mean " + " or ".join(f"--{one}" for one in fitting))
        return fitting[0] if fitting else None

    def _negated(self, key: str) -> str | None:
        names = [key[len(prefix) :] for prefix in ("no", "no_") if key.startswith(prefix)]
        return next((name for name in names if name in self._named), None)

    def _annotation(self, name: str | None) -> object:
        known = name is not None and name in self._named
        return resolve(self._named[name].annotation, self._namespace) if known and name else None

    def _is_boolean(self, name: str | None) -> bool:
        return self._annotation(name) is bool

    def _check_is_switch(self, name: str, word: str) -> None:
        if self._annotation(name) in (str, int, float, bytes):
            raise BadArguments(f"{word} needs a value; one with a leading dash goes after `=`")

    def _convert(self, parameter: Parameter, word: str, name: str | None = None) -> object:
        try:
            return convert(word, parameter.annotation, self._namespace)
        except ValueError as error:
            where = f"{name or parameter.name} of {name_of(self._target)}"
            raise UsageError(f"{word!r} does not fit {where}: {error}") from None

    @staticmethod
    def _label(parameter: Parameter) -> str:
        name = f"--{parameter.name}" if parameter.kind is Parameter.KEYWORD_ONLY else parameter.name
        if parameter.annotation is Parameter.empty:
            return name
        return f"{name} ({describe(parameter.annotation)})"
