"""Finds a file's imports without parsing it, as evidence of where its root is."""

from __future__ import annotations

import os

_MOST_FILES = 12


class Import:
    """`from ..a.b import c, d` has level 2, parts `a`, `b` and names `c`, `d`."""

    def __init__(self, level: int, parts: list[str], names: list[str]) -> None:
        self.level = level
        self.parts = parts
        self.names = names


def imports_around(file: str) -> list[tuple[str, Import]]:
    """The imports of a file and of some that its relative imports reach, each with its folder."""
    files = [file]
    found = []
    for current in files:
        folder = os.path.dirname(current)
        for statement in imports_of(current):
            found.append((folder, statement))
            if not statement.level or len(files) >= _MOST_FILES:
                continue
            base = os.path.join(folder, *[os.pardir] * (statement.level - 1), *statement.parts)
            base = os.path.normpath(base)
            reached = [os.path.join(base, name + ".py") for name in ("__init__", *statement.names)]
            reached += [base + ".py"] if statement.parts else []
            files += [path for path in reached if path not in files and os.path.isfile(path)]
            del files[_MOST_FILES:]
    return found


def imports_of(file: str) -> list[Import]:
    try:
        with open(file, "rb") as stream:
            text = stream.read().decode("utf-8", "replace").lstrip("\ufeff")
    except OSError:
        return []
    for quotes in ('"""', "'''"):
        text = "".join(text.split(quotes)[::2])
    lines = [line for line in text.replace("\\\n", " ").splitlines() if "import" in line]
    statements = [part for line in lines for part in line.partition("#")[0].split(";")]
    return [found for statement in statements for found in _read(statement)]


def _read(statement: str) -> list[Import]:
    # What stands before a colon is the `try` or `if` of a one-line block.
    keyword, _, rest = statement.rpartition(":")[2].strip().partition(" ")
    if keyword == "import":
        found = [Import(0, name.split("."), []) for name in _names(rest)]
    elif keyword == "from" and " import" in rest:
        module, _, names = rest.strip().partition(" import")
        dotted = module.lstrip(".")
        parts = dotted.strip().split(".") if dotted.strip() else []
        found = [Import(len(module) - len(dotted), parts, _names(names))]
    else:
        return []
    return [one for one in found if all(part.isidentifier() for part in one.parts)]


def _names(text: str) -> list[str]:
    return [item.split()[0] for item in text.strip(" ()").split(",") if item.strip()]
