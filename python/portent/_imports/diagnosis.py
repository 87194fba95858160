"""The cause of an import crash, read from the live exception."""

from __future__ import annotations

import os
import sys

from portent._imports.places import (
    file_of,
    find_in,
    init_of,
    module_at,
    owner_of,
    path_entries,
    stem_of,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType

    # Each frame of the traceback with its line, outermost first.
    Stack = list[tuple[FrameType, int]]


def diagnose(error: BaseException) -> str | None:
    """Lines for the user, or None if this is no import fault that we know."""
    if not isinstance(error, (ImportError, AttributeError)):
        return None
    stack = _stack_of(error)
    if not stack:
        return None
    message = str(error.args[0]) if error.args else ""
    if isinstance(error, ImportError) and message.startswith("attempted relative import"):
        return _relative_import(stack[-1][0], message)
    name = _module_at_fault(error, message)
    if name is None:
        return None
    return _shadowing(name, stack) or _cycle(name, stack) or _sibling(error, name, stack[-1][0])


def _stack_of(error: BaseException) -> Stack:
    stack = []
    entry = error.__traceback__
    while entry is not None:
        frame = entry.tb_frame
        is_ours = str(frame.f_globals.get("__name__")).startswith("portent._")
        if not is_ours and not frame.f_code.co_filename.startswith("<frozen "):
            stack.append((frame, entry.tb_lineno))
        entry = entry.tb_next
    return stack


def _module_at_fault(error: BaseException, message: str) -> str | None:
    if isinstance(error, ImportError):
        return error.name
    words = message.split("'")
    is_module = words[0] in ("module ", "partially initialized module ")
    if message.startswith("cannot access submodule") and len(words) > 3:
        return f"{words[3]}.{words[1]}"
    return words[1] if is_module and len(words) > 1 else None


def _shown(file: str) -> str:
    try:
        return file.removeprefix(os.getcwd() + os.sep)
    except OSError:
        return file


def _shadowing(name: str, stack: Stack) -> str | None:
    top = name.partition(".")[0]
    # A module that failed has left `sys.modules`, but its frame is still in the traceback.
    running = [frame.f_globals for frame, _ in stack if frame.f_globals.get("__name__") == top]
    file = running[0].get("__file__") if running else file_of(sys.modules.get(top))
    if not isinstance(file, str) or owner_of(file) != "LOCALS":
        return None
    hidden = find_in([entry for entry in path_entries() if owner_of(entry) != "LOCALS"], top)
    if hidden is None or os.path.isdir(hidden):
        return None
    kind = "standard" if owner_of(hidden) == "STDLIB" else "installed"
    return (
        f"portent: shadowed-module: {_shown(file)} hides the {kind} module {top!r} ({hidden}).\n"
        f"  fix: rename {_shown(stem_of(file) if file.endswith('__init__.py') else file)}"
    )


def _cycle(name: str, stack: Stack) -> str | None:
    bodies = [(frame, line) for frame, line in stack if frame.f_code.co_name == "<module>"]
    names = [frame.f_globals.get("__name__") for frame, _ in bodies]
    if name not in names[:-1]:
        return None
    ring = bodies[names.index(name) :]
    steps = [f"{_shown(frame.f_code.co_filename)}:{line}" for frame, line in ring]
    first, line = _shown(ring[0][0].f_code.co_filename), ring[0][1]
    return (
        f"portent: circular-import: {' -> '.join([*steps, first])}. {first} is still at line "
        f"{line}, and has defined nothing below it.\n"
        "  fix: move one of these imports into the function that uses it"
    )


def _relative_import(frame: FrameType, message: str) -> str | None:
    # From 3.14 on, the main module has lost its `__file__` by now.
    file = frame.f_code.co_filename
    if not os.path.isfile(file):
        return None
    root, name = os.path.split(stem_of(os.path.abspath(file)))
    is_script = frame.f_globals.get("__name__") == "__main__" and "no known parent" in message
    if not is_script:
        return (
            f"portent: relative-import: {_shown(file)} was imported as "
            f"{frame.f_globals.get('__name__')!r}, and its dots lead above that name.\n"
            "  fix: import it by its full name, from the folder above its top package"
        )
    while os.path.basename(root) and ("." not in name or init_of(root)):
        root, package = os.path.split(root)
        name = f"{package}.{name}"
    return (
        f"portent: relative-import: {_shown(file)} was run as a script, so it is in no package.\n"
        f"  fix: run `python -m {name}` in {root}"
    )


def _sibling(error: BaseException, name: str, frame: FrameType) -> str | None:
    file = frame.f_code.co_filename
    if not isinstance(error, ModuleNotFoundError) or "." in name or not os.path.isfile(file):
        return None
    folder = os.path.dirname(file)
    beside = module_at(os.path.join(folder, name))
    if beside is None or folder in path_entries():
        return None
    return (
        f"portent: sibling-import: {_shown(beside)} lies beside {_shown(file)}, but that folder is "
        f"not on sys.path.\n  fix: write `from . import {name}`"
    )
