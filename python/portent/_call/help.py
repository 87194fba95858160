"""Describes a module, a class, a function or an object, for `--help`."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Mapping
from inspect import Parameter
from textwrap import indent
from typing import Any

from portent._call.conversion import describe
from portent._call.signatures import is_command, parameters_of


def help_text(value: Any, name: str, command: str, verbose: bool) -> str:
    members = {} if inspect.isroutine(value) else members_of(value, verbose)
    parameters = parameters_of(value) if callable(value) else []
    usage = [command, *map(_in_usage, parameters)]
    usage += ["[NAME [ARGS...]]"] if members else []
    is_data = type(value).__module__ == "builtins" and not (
        callable(value) or inspect.ismodule(value)
    )
    summary, _, description = ("" if is_data else inspect.getdoc(value) or "").partition("\n\n")
    commands = {key: one for key, one in members.items() if is_command(one)}
    sections = {
        "NAME": " - ".join(filter(None, [name, " ".join(summary.split())])),
        "SYNOPSIS": " ".join(usage),
        "DESCRIPTION": description,
        "ARGUMENTS": _table({_spelling(one): _details(one) for one in parameters}),
        "COMMANDS": _table({key: _first_line(one) for key, one in commands.items()}),
        "VALUES": _table({key: _kind(one) for key, one in members.items() if key not in commands}),
    }
    return "\n\n".join(
        f"{title}\n{indent(text, '    ')}" for title, text in sections.items() if text
    )


def members_of(value: Any, verbose: bool) -> dict[str, object]:
    """The members worth listing. No property is run to find them."""
    if isinstance(value, Mapping):
        found = {str(key): item for key, item in value.items()}
    else:
        found = {name: _unwrapped(inspect.getattr_static(value, name, None)) for name in dir(value)}
    if verbose:
        return {name: one for name, one in found.items() if not name.startswith("__")}
    if inspect.ismodule(value):
        exported = vars(value).get("__all__")
        if isinstance(exported, (list, tuple)):
            return {name: one for name, one in found.items() if name in exported}
        found = {name: one for name, one in found.items() if not _is_borrowed(one, value.__name__)}
    return {name: one for name, one in found.items() if not name.startswith("_")}


def _unwrapped(member: object) -> object:
    return member.__func__ if isinstance(member, (staticmethod, classmethod)) else member


def _is_borrowed(member: object, module: str) -> bool:
    """Whether a module has only imported it, from outside its own package and its C half."""
    if inspect.ismodule(member):
        return not member.__name__.startswith(module + ".")
    home = getattr(member if is_command(member) else type(member), "__module__", None)
    if not is_command(member):
        return home in ("typing", "__future__")
    if not isinstance(home, str) or home not in sys.modules:
        return False
    return home.partition(".")[0].lstrip("_") != module.partition(".")[0].lstrip("_")


def _spelling(parameter: Parameter) -> str:
    if parameter.kind is Parameter.VAR_POSITIONAL:
        return f"{parameter.name.upper()}..."
    if parameter.kind is Parameter.VAR_KEYWORD:
        return "--NAME VALUE..."
    if parameter.default is Parameter.empty and parameter.kind is not Parameter.KEYWORD_ONLY:
        return parameter.name.upper()
    return f"--{parameter.name} {parameter.name.upper()}"


def _in_usage(parameter: Parameter) -> str:
    is_variadic = parameter.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
    is_required = parameter.default is Parameter.empty and not is_variadic
    return _spelling(parameter) if is_required else f"[{_spelling(parameter)}]"


def _details(parameter: Parameter) -> str:
    kind = [] if parameter.annotation is Parameter.empty else [describe(parameter.annotation)]
    default = [] if parameter.default is Parameter.empty else [f"default {parameter.default!r}"]
    return ", ".join(kind + default)


def _first_line(value: object) -> str:
    return (inspect.getdoc(value) or "").partition("\n")[0]


def _kind(value: object) -> str:
    return _first_line(value) if isinstance(value, property) else type(value).__name__


def _table(rows: dict[str, str]) -> str:
    width = max(map(len, rows), default=0)
    return "\n".join(f"{key:{width}}  {text}".rstrip() for key, text in rows.items())
