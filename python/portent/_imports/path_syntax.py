"""`import ./lib/tools.py as tools`, for the files that opt in."""

from __future__ import annotations

from portent._imports import sources
from portent._imports.by_path import finder, name_at
from portent._imports.file_names import PATH_MARK, unescape
from portent._imports.hooks import Hook, lock
from portent._imports.importlib_bootstrap import redirecting, watch
from portent._imports.sources import compile_source, is_marked

TYPE_CHECKING = False
if TYPE_CHECKING:
    from portent._imports.callers import Namespace

__all__ = ["compile_source", "enable_for_run", "enable_path_syntax", "is_marked"]


def enable_path_syntax() -> Hook:
    """From now on, a file that starts with `# portent: path-syntax` may import by path."""
    watch(PATH_MARK)
    with lock:
        parts = [switch.turn_on() for switch in (sources.marked_files, finder.switch, _paths)]

    def undo() -> None:
        for part in parts:
            part.remove()

    return Hook(undo)


def enable_for_run() -> None:
    """Every file of the project may, with or without the marker."""
    enable_path_syntax()
    sources.project_files.keep_on()


def _redirect(top: str, namespace: Namespace) -> str | None:
    if top.startswith(PATH_MARK):
        return name_at(unescape(top[len(PATH_MARK) :]), namespace)
    return None


_paths = redirecting(_redirect, rank=0)
