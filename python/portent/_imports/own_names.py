"""Inside a top-level package that was loaded under a longer name, its own name still means it."""

from __future__ import annotations

import os

from portent._imports.importlib_bootstrap import redirecting, watch
from portent._imports.places import init_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from portent._imports.callers import Namespace

# By a package's own name, the names that such packages have in `sys.modules`.
_renamed: dict[str, tuple[str, ...]] = {}


def keep_own_name(name: str, place: str) -> None:
    folder = os.path.dirname(place)
    own = os.path.basename(folder)
    if name != own and init_of(folder) == place:
        if name not in _renamed.get(own, ()):
            _renamed[own] = (*_renamed.get(own, ()), name)
        watch(name)
        _own_names.keep_on()


def _redirect(top: str, namespace: Namespace) -> str | None:
    for name in _renamed.get(top, ()):
        if f"{namespace.get('__name__')}.".startswith(name + "."):
            return name
    return None


_own_names = redirecting(_redirect, rank=2)
