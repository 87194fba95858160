"""A second name in `sys.modules` for a module, without a second run."""

from __future__ import annotations

import sys
from _frozen_importlib import ModuleSpec

from portent._imports.callers import namespace_of
from portent._imports.importlib_bootstrap import load, watch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any

_targets: dict[str, str] = {}


class AliasLoader:
    """Hands importlib the module itself, so that no thread ever sees a stand-in."""

    def __init__(self, target: str, plain_loader: object) -> None:
        self._target = target
        self._plain_loader = plain_loader
        self._own: dict[str, Any] = {}

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        try:
            module = load(self._target)
        except BaseException:
            # A cycle may have given the half-run module an alias already.
            for alias, target in _targets.copy().items():
                if target == self._target:
                    sys.modules.pop(alias, None)
            raise
        _targets[spec.name] = self._target
        watch(spec.name)
        namespace = namespace_of(module)
        if "__path__" not in namespace:
            # importlib looks for no child of such a module, yet `os` has `os.path`.
            for name, child in sys.modules.copy().items():
                if name.startswith(self._target + "."):
                    sys.modules[spec.name + name[len(self._target) :]] = child
        self._own = {key: namespace.get(key) for key in ("__spec__", "__package__")}
        racing = getattr(self._own["__spec__"], "loader", None)
        if isinstance(racing, AliasLoader):
            self._own = racing._own
        return module

    def exec_module(self, module: ModuleType) -> None:
        """Take back what importlib has just written over."""
        namespace_of(module).update(self._own)

    def __getattr__(self, name: str) -> Any:
        """`runpy` and `pkgutil` ask a spec's loader for code and data."""
        return getattr(vars(self).get("_plain_loader"), name)


def alias_spec(name: str, target: str, plain: ModuleSpec | None = None) -> ModuleSpec:
    loader: Any = AliasLoader(target, plain and plain.loader)
    spec = ModuleSpec(name, loader, origin=plain.origin if plain else None)
    if plain:
        spec.has_location = plain.has_location
        spec.submodule_search_locations = plain.submodule_search_locations
    return spec
