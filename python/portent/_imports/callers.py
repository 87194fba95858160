"""Who called a helper, and who is importing whom, read from the stack."""

from __future__ import annotations

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType, ModuleType
    from typing import Any

    Namespace = dict[str, Any]

_MACHINERY = ("importlib.", "_frozen_importlib", "portent._imports.")


def namespace_of(module: object) -> Namespace:
    """Its `__dict__`, without waking a lazy module. `sys.modules` may hold any object."""
    try:
        namespace: Namespace = object.__getattribute__(module, "__dict__")
    except AttributeError:
        return {}
    return namespace


def module_of(namespace: Namespace) -> ModuleType | None:
    return sys.modules.get(namespace.get("__name__", ""))


def folder_of(namespace: Namespace) -> str:
    """Where a module's relative paths start. Code without a file has only the working folder."""
    file = namespace.get("__file__")
    return os.path.dirname(os.path.realpath(file)) if isinstance(file, str) else os.getcwd()


def importing_module(frame: FrameType | None) -> ModuleType | None:
    """The module of the nearest frame, from this one outwards, that is not the import system's."""
    while frame is not None:
        name = str(frame.f_globals.get("__name__"))
        if name == "runpy" or name.startswith("portent._launch"):
            return None
        if name not in ("importlib", "zipimport") and not name.startswith(_MACHINERY):
            return module_of(frame.f_globals)
        frame = frame.f_back
    return None
