"""One command, from the loaded module to the printed result."""

from __future__ import annotations

import os
import shlex
import sys
from types import ModuleType

from portent._call.awaiting import Loop
from portent._call.help import help_text
from portent._call.results import as_json, lines_of
from portent._call.walk import Walk
from portent._launch import UsageError
from portent._launch.isolation import StandardImports
from portent._launch.streams import DataChannel

_SHORT_FLAGS = {"-h": "--help", "-v": "--verbose", "-t": "--trace", "-i": "--interactive"}


def call_into(
    module: ModuleType,
    name: str,
    typed: str,
    words: list[str],
    wants_json: bool,
    channel: DataChannel | None,
) -> None:
    words, flags, separator = _split_flags(words)
    wants_json |= "--json" in flags
    loop = Loop()

    def on_own_json() -> None:
        nonlocal channel
        if channel and not wants_json:
            channel.give_back()
            channel = None

    walk = Walk(module, name, separator, loop, on_own_json)
    try:
        walk.follow(words, call_last=not flags & {"--help", "--trace", "--interactive"})
        wants_json |= walk.wants_json
        wants_help = walk.wants_help or "--help" in flags
        if channel and wants_json and not wants_help:
            channel.send(as_json(walk.value))
            return
        if channel:
            channel.give_back()
        if "--interactive" in flags:
            _interact(module, walk.value)
        elif "--trace" in flags:
            print(*(f"{n}. {step}" for n, step in enumerate(walk.steps, 1)), sep="\n")
        else:
            _show(walk, typed, wants_help, "--verbose" in flags)
    finally:
        loop.close()


def _split_flags(words: list[str]) -> tuple[list[str], set[str], str]:
    """What follows the last `--` is for portent."""
    if "--" not in words:
        return words, set(), "-"
    last = len(words) - 1 - words[::-1].index("--")
    rest, flags, separator = words[last + 1 :], set(), "-"
    while rest:
        word = rest.pop(0)
        name, equals, value = word.partition("=")
        if name == "--separator" and (equals or rest):
            separator = value if equals else rest.pop(0)
        elif word in (*_SHORT_FLAGS, *_SHORT_FLAGS.values(), "--json"):
            flags.add(_SHORT_FLAGS.get(word, word))
        else:
            known = ", ".join([*_SHORT_FLAGS.values(), "--json", "--separator WORD"])
            raise UsageError(f"{word!r} cannot follow `--`; these can: {known}")
    return words[:last], flags, separator


def _show(walk: Walk, typed: str, wants_help: bool, verbose: bool) -> None:
    lines = None if wants_help else lines_of(walk.value, verbose)
    if lines is None:
        command = shlex.join(["portent", "call", typed, *walk.used])
        lines = [help_text(walk.value, walk.name, command, verbose)]
    for line in lines:
        try:
            print(line, flush=True)
        except BrokenPipeError:
            # The reader, such as `head`, has had enough.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise SystemExit(141) from None


def _interact(module: ModuleType, result: object) -> None:
    with StandardImports():
        import code

    banner = f"The names of {module.__name__} are here, and `result`."
    code.interact(banner, local={**vars(module), "result": result}, exitmsg="")
