"""The one module name of a file.

It is the name under which the file is loaded already, or else the name by which a plain import
reaches it. Failing both, it spells the path: `portent.files.srv.lib.tools` for /srv/lib/tools.py.
Such a name cannot collide, and another process can import it, which is what pickle needs.
"""

from __future__ import annotations

import os
import sys

from portent._imports.places import (
    file_of,
    init_of,
    locate,
    module_at,
    path_entries,
    reach,
    real,
    stem_of,
)

ROOT = "portent.files"
PREFIX = ROOT + "."
# Ends the part for a folder that is only passed through, where the bare name would mean a module.
FOLDER_MARK = "/"
# Starts the name that a path import is compiled to.
PATH_MARK = "<path>"

_real_files: dict[str, str] = {}


def escape(text: str) -> str:
    return text.replace("%", "%25").replace(".", "%2E")


def unescape(part: str) -> str:
    return part.replace("%2E", ".").replace("%25", "%")


def loaded_name(place: str) -> str | None:
    """`place` is a real path. A file that ran both as a script and as a module is the module."""
    found = None
    for name, module in sys.modules.copy().items():
        file = file_of(module)
        if file is None:
            continue
        if file not in _real_files:
            _real_files[file] = real(file)
        if _real_files[file] == place:
            if name not in ("__main__", "__mp_main__"):
                return name
            found = found or name
    return found


def plain_name(place: str) -> str | None:
    """The name by which a plain import reaches it. One that starts outside all packages is best."""
    entries = {real(entry) for entry in path_entries()}
    folder, name = os.path.split(stem_of(place))
    outside: list[str] = []
    inside: list[str] = []
    part = name
    is_first_root = True
    while part and "." not in part:
        if init_of(folder):
            inside += [name] if folder in entries else []
        else:
            # An editable install reaches its package without an entry on `sys.path`.
            outside += [name] if folder in entries or is_first_root else []
            is_first_root = False
        folder, part = os.path.split(folder)
        name = f"{part}.{name}"
    return next((name for name in outside + inside if _reaches(name, place)), None)


def _reaches(name: str, place: str) -> bool:
    file, folders = reach(name) or (None, [])
    return [real(path) for path in ([file] if file else folders)] == [place]


def spelled_name(place: str) -> str:
    if os.path.isdir(place):
        return folder_name(place)
    stem = stem_of(place)
    folder, part = os.path.split(stem if locate(stem) == place else place)
    package = init_of(folder) if os.path.dirname(folder) != folder else None
    parent = spelled_name(package) if package and package != place else folder_name(folder)
    return f"{parent}.{escape(part)}"


def folder_name(folder: str) -> str:
    """The name of a package that holds the folder's files, and runs no `__init__.py`."""
    above, part = os.path.split(folder)
    if not part:
        drive = os.path.splitdrive(folder)[0]
        return PREFIX + escape(drive) + FOLDER_MARK if drive else ROOT
    return f"{folder_name(above)}.{escape(part)}{FOLDER_MARK if module_at(folder) else ''}"


def place_of(name: str) -> str | None:
    """The file or folder that a spelled name stands for."""
    parts = [unescape(part) for part in name[len(PREFIX) :].split(".")]
    path = os.path.normpath(os.path.join(os.sep, *parts))
    if name.endswith(FOLDER_MARK):
        return path if os.path.isdir(path) else None
    return locate(path)
