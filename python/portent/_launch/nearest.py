"""Suggestions for a name that was mistyped."""

from __future__ import annotations

import os
import sys

from portent._launch import UsageError
from portent._launch.isolation import StandardImports

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable


def did_you_mean(word: str, known: Iterable[str], prefix: str = "", cutoff: float = 0.6) -> str:
    """The end of an error message, or nothing if no name is near."""
    with StandardImports():
        from difflib import get_close_matches

    near = get_close_matches(word, sorted(known), n=1, cutoff=cutoff)
    return f"; did you mean {prefix + near[0]!r}?" if near else ""


def missing_file(typed: str) -> UsageError:
    folder, name = os.path.split(typed)
    try:
        beside = os.listdir(folder or ".")
    except OSError:
        beside = []
    advice = did_you_mean(name, set(beside) - {name}, os.path.join(folder, ""), cutoff=0.7)
    return UsageError(f"there is no file {typed!r}{advice}")


def missing_module(name: str) -> UsageError:
    """The error for a module whose parents have been imported as far as they exist."""
    parts = name.split(".")
    found = 0
    while found < len(parts) - 1 and ".".join(parts[: found + 1]) in sys.modules:
        found += 1
    parent = ".".join(parts[:found])
    folders = getattr(sys.modules[parent], "__path__", None) if parent else sys.path
    if name.endswith(".py") or os.sep in name:
        advice = "; a module's name has dots and no .py, and a file is given without -m"
    elif folders is None:
        advice = f"; {parent!r} is not a package"
    elif not parent and os.path.isdir(os.path.join("src", parts[0])):
        advice = "; it is in src, so add --root src"
    else:
        folders = list(folders)
        with StandardImports():
            import inspect  # noqa: F401 - pkgutil imports it only once it is called
            import pkgutil

            known = [module.name for module in pkgutil.iter_modules(folders)]
        known += [] if parent else [*sys.builtin_module_names, *_folders_in(folders[0])]
        # Whole names are offered, but only the part that is wrong is compared.
        advice = did_you_mean(parts[found], known, parent and parent + ".", cutoff=0.7)
        if advice:
            advice = advice[:-2] + "".join("." + part for part in parts[found + 1 :]) + advice[-2:]
    # CPython's `-m` also exits with 1.
    return UsageError(f"No module named {name!r}{advice}", exit_code=1)


def _folders_in(folder: str) -> list[str]:
    """Possible namespace packages, which pkgutil leaves out."""
    try:
        return [item.name for item in os.scandir(folder) if item.is_dir()]
    except OSError:
        return []
