"""The error of an import that was told where to look."""

from __future__ import annotations


class ExplicitImportError(ImportError):
    """No module of that name is in the folders to which the import was confined."""

    __module__ = "portent"

    #: Where it looked, in order.
    folders: tuple[str, ...] = ()


def not_in_folders(name: str, place: str, folders: list[str]) -> ExplicitImportError:
    looked = f"looked in {', '.join(folders)}" if folders else "there is no folder to look in"
    error = ExplicitImportError(f"No module named {name!r} in {place}; {looked}", name=name)
    error.folders = tuple(folders)
    return error
