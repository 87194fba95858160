"""Writes commands that a user can paste into a shell."""

from __future__ import annotations

import os

from portent._launch.isolation import StandardImports

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TextIO


def command_line(words: list[str], variables: dict[str, str]) -> str:
    with StandardImports():
        if os.name == "nt":
            from subprocess import list2cmdline

            settings = [f'set "{name}={value}" && ' for name, value in variables.items()]
            return "".join(settings) + list2cmdline(words)
        import shlex

    settings = [f"{name}={shlex.quote(value)} " for name, value in variables.items()]
    return "".join(settings) + shlex.join(words)


def write_line(stream: TextIO, line: str) -> None:
    """Write the very bytes that the arguments came as, whatever the stream's encoding."""
    if os.name == "nt" or not hasattr(stream, "buffer"):
        print(line, file=stream, flush=True)
        return
    stream.flush()
    stream.buffer.write(os.fsencode(line + "\n"))
    stream.buffer.flush()
