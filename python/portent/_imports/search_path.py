"""`__search_path__`: a file's own list of the folders that its imports search."""

from __future__ import annotations

import os
import sys

from portent._imports.by_path import top_level_name_of
from portent._imports.callers import folder_of
from portent._imports.errors import not_in_folders
from portent._imports.importlib_bootstrap import redirecting
from portent._imports.places import STANDARD_FOLDER, find_in

TYPE_CHECKING = False
if TYPE_CHECKING:
    from portent._imports.callers import Namespace
    from portent._imports.hooks import Hook

# The first is the way to all else, by `portent.STDLIB`. The second is a word to the compiler.
_ALWAYS_FOUND = ("portent", "__future__")


def enable_search_path() -> Hook:
    """From now on, the imports of a file that sets `__search_path__` search only those folders."""
    return _search_path.turn_on()


def _redirect(top: str, namespace: Namespace) -> str | None:
    listed = namespace.get("__search_path__")
    if listed is None or top in _ALWAYS_FOUND:
        return None
    if not isinstance(listed, (list, tuple)) or not all(
        isinstance(entry, (str, os.PathLike)) for entry in listed
    ):
        raise ImportError("__search_path__ must be a list of folders", name=top)
    start = folder_of(namespace)
    folders = [os.path.normpath(os.path.join(start, entry)) for entry in listed]
    # Built-in modules lie in no folder, and count as lying in the standard library's.
    is_built_in = top in sys.builtin_module_names and STANDARD_FOLDER in folders
    place = find_in(folders[: folders.index(STANDARD_FOLDER)] if is_built_in else folders, top)
    if place is not None:
        return top_level_name_of(place)
    if is_built_in:
        return top
    raise not_in_folders(top, "__search_path__", folders)


_search_path = redirecting(_redirect, rank=1)
