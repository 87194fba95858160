"""Which modules hold copies of which others' names."""

from __future__ import annotations

import _ast
import sys

from portent._imports.callers import namespace_of
from portent._imports.exports import resolve
from portent._imports.from_import import taken_from
from portent._imports.importlib_bootstrap import redirected
from portent._imports.path_scanner import statements
from portent._imports.places import file_of
from portent._imports.sources import parse_source, read

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from types import ModuleType

    from portent._imports.callers import Namespace


def from_imports(holder: ModuleType) -> Iterator[tuple[ModuleType, str, str]]:
    """The source, name and local name of each copy that a from-import made as the module loaded.

    They are read from the file, because nothing at run time tells where a number came from.
    """
    namespace = namespace_of(holder)
    file = file_of(holder)
    try:
        tree = parse_source(read(file), file) if file else None
    except (OSError, SyntaxError, ValueError):
        return
    for node in statements(tree, enters_functions=False):
        source = _source_of(node, namespace) if isinstance(node, _ast.ImportFrom) else None
        if source is None or source is holder:
            continue
        for alias in node.names:
            pairs = [(alias.name, alias.asname or alias.name)]
            if alias.name == "*":
                public = [name for name in namespace_of(source) if not name.startswith("_")]
                pairs = [(name, name) for name in getattr(source, "__all__", public)]
            for name, local in pairs:
                # A name that is not bound was imported under `TYPE_CHECKING`, or the like.
                if local in namespace and not isinstance(namespace[local], type(sys)):
                    yield source, name, local


def _source_of(node: _ast.ImportFrom, namespace: Namespace) -> ModuleType | None:
    try:
        if node.level:
            return sys.modules.get(resolve("." * node.level + (node.module or ""), namespace))
        top, dot, rest = str(node.module).partition(".")
        return sys.modules.get((redirected(top, namespace) or top) + dot + rest)
    except ImportError:
        return None


def sources_of(holder: ModuleType) -> list[ModuleType]:
    taken = [sys.modules.get(name) for name in sorted(taken_from.get(holder.__name__, ()))]
    imported = [source for source, _, _ in from_imports(holder)]
    return list(dict.fromkeys([*imported, *filter(None, taken)]))
