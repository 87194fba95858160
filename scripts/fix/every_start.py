"""Imports each module of a package first, and prints those that fail as JSON lines.

    python every_start.py PACKAGE

A start must import the module's packages before it, so each is a fork of the process that has
just done that.
"""

from __future__ import annotations

import importlib
import json
import os
import pkgutil
import sys

NOT_IMPORTED = {"test", "tests", "_tests", "conftest", "setup", "__main__"}


def start(name: str) -> None:
    try:
        module = importlib.import_module(name)
    except BaseException as error:
        os.write(REPORT, json.dumps([name, f"{type(error).__name__}: {error}"]).encode() + b"\n")
        return
    for child in pkgutil.iter_modules(getattr(module, "__path__", [])):
        full = f"{name}.{child.name}"
        if child.name in NOT_IMPORTED or (full in sys.modules and not child.ispkg):
            continue
        if os.fork() == 0:
            start(full)
            os._exit(0)
        os.wait()


if __name__ == "__main__":
    REPORT = os.dup(1)
    os.dup2(2, 1)
    sys.path[0] = os.getcwd()
    start(sys.argv[1])
