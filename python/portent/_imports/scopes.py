"""`portent.STDLIB`, `portent.LIBS` and `portent.LOCALS`: imports from one part of `sys.path`."""

from __future__ import annotations

from portent._imports.aliases import alias_spec
from portent._imports.by_path import top_level_name_of
from portent._imports.errors import not_in_folders
from portent._imports.finders import Finder
from portent._imports.hooks import lock
from portent._imports.importlib_bootstrap import load, redirecting, watch
from portent._imports.places import find_in, owner_of, owner_of_reach, path_entries, reach

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from importlib.machinery import ModuleSpec
    from types import ModuleType

    from portent._imports.callers import Namespace

_TITLES = {
    "STDLIB": "the standard library",
    "LIBS": "the installed packages",
    "LOCALS": "the project",
}
_PREFIXES = tuple(f"portent.{scope}." for scope in _TITLES)

# Top-level library modules that were taken from a scope, or imported by such a module. No project
# file hides anything from them: the standard `tempfile` is of no use with the project's `random`.
# Each name ends in a dot, so that one call of `startswith` finds a submodule too.
_sheltered: tuple[str, ...] = ()


def open_scope(module_name: str) -> Callable[[str], ModuleType]:
    """Install the finder, and return the `__getattr__` of a scope's module."""
    _finder.switch.keep_on()
    scope = module_name.rpartition(".")[2]

    def __getattr__(top: str) -> ModuleType:
        _finder.switch.keep_on()
        if top.startswith("__") or _name_in(scope, top) is None:
            # `hasattr` needs this class. A from-import goes on to the finder, and gets its error.
            raise AttributeError(f"module {module_name!r} has no attribute {top!r}")
        return load(f"{module_name}.{top}")

    return __getattr__


def _folders_of(scope: str) -> list[str]:
    return list(dict.fromkeys(entry for entry in path_entries() if owner_of(entry) == scope))


def _name_in(scope: str, top: str) -> str | None:
    plain = reach(top)
    if plain and owner_of_reach(plain) == scope:
        name = top
    else:
        place = find_in(_folders_of(scope), top)
        if place is None:
            return None
        name = top_level_name_of(place)
    if scope != "LOCALS":
        _give_shelter(name)
    return name


def _give_shelter(name: str) -> None:
    global _sheltered
    with lock:
        if name + "." not in _sheltered:
            _sheltered += (name + ".",)
            watch(name)
        _shelter.keep_on()


class _ScopeFinder(Finder):
    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith(_PREFIXES):
            return None
        _, scope, top, *rest = name.split(".")
        found = _name_in(scope, top)
        if found is None:
            raise not_in_folders(top, _TITLES[scope], _folders_of(scope))
        return alias_spec(name, ".".join([found, *rest]))


def _redirect_past_project(top: str, namespace: Namespace) -> str | None:
    importer = namespace.get("__name__")
    if type(importer) is not str or not (importer + ".").startswith(_sheltered):
        return None
    plain = reach(top)
    if plain is None:
        return None
    if owner_of_reach(plain) == "LOCALS":
        return _name_in("STDLIB", top) or _name_in("LIBS", top)
    _give_shelter(top)
    return None


_finder = _ScopeFinder()
_shelter = redirecting(_redirect_past_project, rank=3)
