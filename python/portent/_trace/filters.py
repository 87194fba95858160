"""Which functions and modules are recorded."""

from __future__ import annotations

import os


class Filters:
    """A pattern is a dotted name, or a path, and covers all inside it. `*` is any text."""

    def __init__(self, include: list[str], exclude: list[str]) -> None:
        self._include = [_Pattern(text) for text in include]
        self._exclude = [_Pattern(text) for text in exclude]

    def allows(self, names: list[str], file: str) -> bool:
        if any(pattern.matches(names, file) for pattern in self._exclude):
            return False
        return not self._include or any(pattern.matches(names, file) for pattern in self._include)


class _Pattern:
    def __init__(self, text: str) -> None:
        self._is_path = "/" in text or os.sep in text or text.endswith(".py") or text in (".", "..")
        forms = {text}
        if self._is_path and not text.startswith("*"):
            forms = {os.path.abspath(text), os.path.realpath(text)}
        inside = os.sep if self._is_path else "."
        self._globs = [
            glob.split("*") for form in forms for glob in (form, f"{form.rstrip(inside)}{inside}*")
        ]

    def matches(self, names: list[str], file: str) -> bool:
        subjects = [file] if self._is_path else names
        return any(_fits(subject, pieces) for subject in subjects for pieces in self._globs)


def _fits(text: str, pieces: list[str]) -> bool:
    """fnmatch would import `re`, and the trace would then miss the program's own import of it."""
    if len(pieces) == 1:
        return text == pieces[0]
    if not text.startswith(pieces[0]):
        return False
    position = len(pieces[0])
    for piece in pieces[1:-1]:
        position = text.find(piece, position)
        if position < 0:
            return False
        position += len(piece)
    return text[position:].endswith(pieces[-1])
