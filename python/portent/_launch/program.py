"""What is to be run, and the plain Python command that is nearest to it."""

from __future__ import annotations

import os
import sys

from portent._launch import UsageError
from portent._launch.isolation import forget_shadowed
from portent._launch.layout import find_layout, root_folder

SAFE_PATH = bool(sys.flags.isolated or getattr(sys.flags, "safe_path", False))


class Program:
    """`kind` is one of:

    - `script`: a file outside any package
    - `member`: a file that runs as a module of its package
    - `module`: a name, as after `-m`
    - `archive`: a zip file with a `__main__.py`
    """

    def __init__(self, kind: str, typed: str, name: str, file: str, path: list[str]) -> None:
        self.kind = kind
        self.typed = typed
        self.name = name
        self.file = file
        self.path = path

    def enter(self) -> None:
        """Put the program's folders at the front of `sys.path`."""
        sys.path[:0] = self.path
        loaded = list(sys.modules)
        # What follows these was loaded to start portent, and plain Python would not have it.
        started = max(loaded.index(name) for name in ("__main__", "site") if name in loaded)
        forget_shadowed(loaded[started + 1 :])

    def plain_command(self, args: list[str]) -> tuple[dict[str, str], list[str]]:
        """The variables to set, and the words that follow `python` and its flags."""
        if self.kind in ("script", "archive"):
            words = ["--", self.typed] if self.typed.startswith("-") else [self.typed]
            missing = [entry for entry in self.path if entry != os.path.dirname(self.file)]
            missing = missing if self.kind == "script" else []
        else:
            is_init = os.path.basename(self.file) == "__init__.py"
            words = ["-m", self.name + (".__init__" if is_init else "")]
            missing = [entry for entry in self.path if SAFE_PATH or entry != os.getcwd()]
        if not missing:
            return {}, [*words, *args]
        inherited = [os.environ["PYTHONPATH"]] if os.environ.get("PYTHONPATH") else []
        return {"PYTHONPATH": os.pathsep.join(missing + inherited)}, [*words, *args]


def module_program(name: str, root: str | None) -> Program:
    if name.startswith("."):
        raise UsageError(f"{name!r} is a relative name; give the module's full name", exit_code=1)
    if root is not None:
        return Program("module", name, name, "", [root_folder(root)])
    return Program("module", name, name, "", [] if SAFE_PATH else [os.getcwd()])


def file_program(typed: str, root: str | None) -> Program:
    file = typed
    if os.path.isdir(typed):
        file = os.path.join(typed, "__main__.py")
        if not os.path.isfile(file):
            raise UsageError(f"{typed!r} is a folder without a __main__.py")
    elif os.path.exists(typed) and not os.path.isfile(typed):
        # A pipe can be read only once, so nothing is inferred from it.
        return Program("script", typed, "", os.path.abspath(typed), [])
    check_readable(file)
    if not file.endswith(".py") and _is_archive(file):
        return Program("archive", typed, "__main__", "", [os.path.abspath(typed)])
    layout = find_layout(file, root)
    if layout.packages:
        return Program("member", typed, layout.name, layout.file, layout.path)
    path = layout.path[1:] if SAFE_PATH and root is None else layout.path
    return Program("script", typed, layout.name, os.path.abspath(file), path)


def check_readable(file: str) -> None:
    try:
        open(file, "rb").close()
    except FileNotFoundError:
        from portent._launch.nearest import missing_file

        raise missing_file(file) from None
    except OSError as error:
        raise UsageError(f"cannot read {file!r}: {error.strerror}") from None


def _is_archive(file: str) -> bool:
    import zipimport

    try:
        zipimport.zipimporter(file)
    except zipimport.ZipImportError:
        return False
    return True
