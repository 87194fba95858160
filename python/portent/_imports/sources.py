"""Which files may hold path imports, and how they are compiled."""

from __future__ import annotations

import _io
import os
from _frozen_importlib_external import SourceFileLoader

from portent._imports.hooks import Switch
from portent._imports.places import is_library, owner_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from _ast import Module
    from importlib.machinery import ModuleSpec
    from types import CodeType

_MARKER = b"# portent: path-syntax"
_HEAD_SIZE = 400

marked_files = Switch(lambda: lambda: None)
project_files = Switch(lambda: lambda: None)


def is_marked(source: bytes) -> bool:
    """Whether the marker is one of the first three lines, after any `#!` and `coding` line."""
    if _MARKER not in source:
        return False
    lines = source[:_HEAD_SIZE].removeprefix(b"\xef\xbb\xbf").splitlines()
    return any(line.strip() == _MARKER for line in lines[:3])


def parse_source(source: bytes, file: str) -> Module:
    from _frozen_importlib_external import decode_source

    from portent._imports.path_scanner import parse

    try:
        text = source.decode("utf-8-sig").replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError:
        text = None
    # `decode_source` imports tokenize, which a project's file might hide, so it is the last resort.
    if text is None or any("coding" in line and "utf" not in line.lower() for line in _head(text)):
        text = decode_source(source)
    return parse(text, file)


def _head(text: str) -> list[str]:
    return [line for line in text.split("\n", 2)[:2] if line.startswith("#")]


def compile_source(source: bytes, file: str) -> CodeType:
    """Compile with path syntax, whether or not it is enabled."""
    return compile(parse_source(source, file), file, "exec", dont_inherit=True)


def read(file: str) -> bytes:
    with _io.open_code(file) as stream:
        return stream.read()


def _has_path_syntax(source: bytes, file: str) -> bool:
    if project_files.is_on and owner_of(file) == "LOCALS":
        return True
    return marked_files.is_on and is_marked(source)


def compile_file(file: str) -> CodeType:
    """From the source as it is now, never from a `.pyc`."""
    source = read(file)
    if _has_path_syntax(source, file):
        return compile_source(source, file)
    return compile(source, file, "exec", dont_inherit=True)


class PathSyntaxLoader(SourceFileLoader):
    """No path import is valid Python, so a file without one loads as ever, from its `.pyc`.

    A file with path imports gets no `.pyc`, which a run without the hook would take for good.
    """

    def get_code(self, fullname: str) -> CodeType | None:
        try:
            return super().get_code(fullname)
        except SyntaxError:
            pass
        return compile_source(read(self.path), self.path)


def with_path_syntax(spec: ModuleSpec | None) -> ModuleSpec | None:
    """Only a file that has opted in gets our loader."""
    if spec and spec.origin and marked_files.is_on and type(spec.loader) is SourceFileLoader:
        # A file with a path import never gets a `.pyc`, and a library's is never out of date.
        if is_library(spec.origin) and os.access(spec.cached or "", os.F_OK):
            return spec
        try:
            descriptor = os.open(spec.origin, os.O_RDONLY)
            try:
                head = os.read(descriptor, _HEAD_SIZE)
            finally:
                os.close(descriptor)
        except OSError:
            return spec
        if _has_path_syntax(head, spec.origin):
            spec.loader = PathSyntaxLoader(spec.name, spec.origin)
    return spec
