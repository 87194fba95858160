"""Follows the words from a module: each one picks a member or is an argument of a call."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from portent._call import BadArguments
from portent._call.awaiting import Loop
from portent._call.binding import Binding
from portent._call.help import members_of
from portent._call.signatures import is_command, name_of
from portent._launch.nearest import did_you_mean


class Walk:
    """`value` is where the words have led so far, and `steps` tells how."""

    def __init__(
        self, start: object, name: str, separator: str, loop: Loop, on_own_json: Callable[[], None]
    ) -> None:
        """`on_own_json` is told when `--json` turns out to be an argument of the function."""
        self._on_own_json = on_own_json
        self.value: Any = start
        self.name = name
        self.steps = [f"module {name}"]
        self.used: list[str] = []
        self.wants_help = False
        self.wants_json = False
        self._separator = separator
        self._loop = loop

    def follow(self, words: list[str], call_last: bool = True) -> None:
        """With `call_last` off, a function that no word follows is left uncalled."""
        groups: list[list[str]] = [[]]
        for word in words:
            if word == self._separator:
                groups.append([])
            else:
                groups[-1].append(word)
        for index, group in enumerate(groups):
            is_last = index == len(groups) - 1
            self._follow_group(group, call_last or not is_last, is_last)
            if self.wants_help:
                return
            if not is_last:
                self.used.append(self._separator)

    def _follow_group(self, words: list[str], call_last: bool, is_last: bool) -> None:
        was_called = False
        while not self.wants_help:
            # A function that a call has returned waits for the words after the separator.
            is_due = call_last and is_command(self.value) and (is_last or not was_called)
            if not words and not is_due:
                return
            before, count = self.value, len(self.steps)
            words = self._step(words)
            was_called = len(self.steps) > count and self.steps[-1].startswith("call")
            if self.value is before and was_called and not words:
                return

    def _step(self, words: list[str]) -> list[str]:
        if is_command(self.value):
            return self._call(words)
        if words[0] in ("--help", "-h"):
            self.wants_help = True
            return []
        if words[0] == "--json" and not callable(self.value):
            self.wants_json = True
            return words[1:]
        if self._pick(words[0]):
            return words[1:]
        if callable(self.value):
            return self._call(words)
        raise self._no_member(words[0])

    def _call(self, words: list[str]) -> list[str]:
        target = self.value
        binding = Binding(target, words)
        self.wants_json |= binding.wants_json
        goes_on = bool(binding.positionals)
        if binding.wants_help and not goes_on:
            self.wants_help = True
            return []
        # A static method, or the help of any method, needs no instance.
        if binding.missing() and words and self._needs_no_instance(words[0], binding.wants_help):
            self._pick(words[0])
            return words[1:]
        # Caught before the call, a mistyped flag does no harm.
        if binding.unknown_flags and not goes_on:
            raise binding.unknown_flag()
        binding.ask_for_missing()
        values, keywords = binding.arguments()
        if "--json" in words and not binding.wants_json:
            self._on_own_json()
        self.value = self._loop.settle(target(*values, **keywords))
        self.steps.append(f"call {name_of(target)}")
        self.name = (
            name_of(target) if inspect.isclass(target) else f"the result of {name_of(target)}"
        )
        left = [*binding.rest, "--help"] if binding.wants_help else binding.rest
        self.used += _without(words, left)
        return left

    def _needs_no_instance(self, word: str, for_help: bool) -> bool:
        name = word.replace("-", "_")
        if name not in dir(self.value):
            return False
        member = inspect.getattr_static(self.value, name, None)
        on_instance = inspect.isfunction(member) or inspect.isdatadescriptor(member)
        return for_help or not (inspect.isclass(self.value) and on_instance)

    def _pick(self, word: str) -> bool:
        value = self.value
        spellings = (word, word.replace("-", "_"))
        found: list[object] = []
        if isinstance(value, (list, tuple)) and word.removeprefix("-").isdecimal():
            found = [value[int(word)]] if -len(value) <= int(word) < len(value) else []
        elif isinstance(value, Mapping):
            keys = [key for spelling in spellings for key in value if str(key) == spelling]
            found = [value[key] for key in sorted(keys, key=lambda key: key != word)[:1]]
        if not found:
            found = _attribute(value, spellings)
        if found:
            self.value = self._loop.settle(found[0])
            self.name = f"{self.name}.{word}" if " " not in self.name else word
            self.steps.append(f"member {word}")
            self.used.append(word)
        return bool(found)

    def _no_member(self, word: str) -> BadArguments:
        if self.value is None or (self.steps[-1].startswith("call") and word.startswith("-")):
            return BadArguments(f"{word!r} is left over: {self.name} is {self.value!r:.60}")
        known = list(members_of(self.value, verbose=False))
        return BadArguments(f"{self.name} has no member {word!r}{did_you_mean(word, known)}")


def _attribute(value: object, spellings: tuple[str, ...]) -> list[object]:
    listed = dir(value)
    for name in spellings:
        if name in listed:
            return [getattr(value, name)]
    name = spellings[-1]
    if not name.isidentifier():
        return []
    if not callable(value) and hasattr(value, name):
        return [getattr(value, name)]
    if inspect.ismodule(value) and hasattr(value, "__path__"):
        # As `from package import name` does, try a submodule.
        package = __import__(value.__name__, fromlist=[name])
        return [getattr(package, name)] if hasattr(package, name) else []
    return []


def _without(words: list[str], left: list[str]) -> list[str]:
    kept = list(reversed(words))
    for word in left:
        if word in kept:
            kept.remove(word)
    return kept[::-1]
