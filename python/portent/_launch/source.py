"""Compiles the main module, with path syntax where the run or the file asks for it."""

from __future__ import annotations

import io
import os

from portent._launch import UsageError
from portent._launch.isolation import StandardImports

TYPE_CHECKING = False
if TYPE_CHECKING:
    import ast
    from importlib.machinery import ModuleSpec
    from types import CodeType

path_syntax_for_run = False


def enable_path_syntax() -> None:
    global path_syntax_for_run
    path_syntax_for_run = True
    with StandardImports():
        from portent._imports.path_syntax import enable_for_run

    enable_for_run()


def read(file: str) -> bytes:
    with io.open_code(file) as stream:
        return stream.read()


def has_path_syntax(text: bytes) -> bool:
    """Whether the text needs the transform. A marked file turns the marker on for the others."""
    if path_syntax_for_run or b"portent: path-syntax" not in text[:400]:
        return path_syntax_for_run
    with StandardImports():
        from portent._imports.path_syntax import enable_path_syntax, is_marked

    if not is_marked(text):
        return False
    enable_path_syntax()
    return True


def parse(file: str) -> ast.Module:
    """The file's tree, with the lines that it has on disk."""
    with StandardImports():
        import ast

    text = read(file)
    if not has_path_syntax(text):
        return ast.parse(text, file)
    from portent._imports.sources import parse_source

    return parse_source(text, file)


def compile_text(text: bytes, file: str) -> CodeType:
    if not has_path_syntax(text):
        return compile(text, file, "exec", dont_inherit=True)
    from portent._imports.path_syntax import compile_source

    return compile_source(text, file)


def compile_file(file: str) -> CodeType:
    return compile_text(read(file), file)


def code_of(spec: ModuleSpec) -> CodeType:
    origin = spec.origin or ""
    if spec.has_location and os.path.isfile(origin) and not origin.endswith(".pyc"):
        text = read(origin)
        if has_path_syntax(text) or (spec.cached is None and b"\0" not in text):
            return compile_text(text, origin)
    get_code = getattr(spec.loader, "get_code", None)
    code: CodeType | None = get_code(spec.name) if get_code else None
    if code is None:
        raise UsageError(f"{spec.name!r} has no Python code to run", exit_code=1)
    return code
