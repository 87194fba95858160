"""`reload`: run a module again, and then the modules that hold copies of its names."""

from __future__ import annotations

import sys
from _thread import RLock

from portent._imports.callers import module_of, namespace_of
from portent._imports.copies import from_imports, sources_of
from portent._imports.importers import hooks_of
from portent._imports.places import SUFFIXES, file_of, owner_of
from portent._imports.sources import compile_file

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from types import CodeType, ModuleType

    from portent._imports.callers import Namespace

_one_at_a_time = RLock()
_reloading: set[ModuleType] = set()
# Code that mentions one of these may bind names that it does not spell out.
_BINDS_UNSEEN = {"*", "globals", "locals", "vars", "exec", "setattr", "modules", "export"}


def reload(module: ModuleType) -> list[ModuleType]:
    """Run the module again, then each project module that copied names from it, sources first.

    Returns the modules that ran. If one fails, all get back the names that they had.
    """
    if not isinstance(module, type(sys)):
        raise TypeError(f"reload() needs a module, not {type(module).__name__}")
    with _one_at_a_time:
        obstacle = _obstacle(module)
        if obstacle:
            raise ImportError(
                f"cannot reload {module.__name__!r}: {obstacle}", name=module.__name__
            )
        sys.path_importer_cache.clear()
        project = _project_modules()
        order = _in_order(module, [other for other in project if not _obstacle(other)])
        codes = [compile_file(str(file_of(each))) for each in order]
        before = {each: dict(vars(each)) for each in order}
        _run_all(order, codes, before)
        for holder in project:
            if holder not in before:
                _refresh(holder, before)
        return order


def _obstacle(module: ModuleType) -> str | None:
    namespace = namespace_of(module)
    file = file_of(module)
    if namespace.get("__name__") in ("__main__", "__mp_main__"):
        return "it is the main module"
    if module_of(namespace) is not module:
        return "it is not in sys.modules"
    if file is None or (file.endswith(SUFFIXES) and not file.endswith((".py", ".pyw"))):
        return "it has no source file"
    if module in _reloading or getattr(namespace.get("__spec__"), "_initializing", False):
        return "it is still running"
    try:
        with open(file, "rb"):
            return None
    except OSError:
        return f"{file} cannot be read"


def _project_modules() -> list[ModuleType]:
    modules = [each for each in sys.modules.copy().values() if issubclass(type(each), type(sys))]
    return [
        each
        for each in dict.fromkeys(modules)
        if owner_of(file_of(each)) == "LOCALS" and not each.__name__.startswith("portent._")
    ]


def _in_order(changed: ModuleType, candidates: list[ModuleType]) -> list[ModuleType]:
    """Each comes after its sources, and otherwise in the order of the names."""
    sources = {each: sources_of(each) for each in sorted(candidates, key=lambda m: m.__name__)}
    affected = [changed]
    for source in affected:
        affected += [each for each in sources if source in sources[each] and each not in affected]
    order = [changed]
    seen = {changed}

    def visit(module: ModuleType) -> None:
        if module in affected and module not in seen:
            seen.add(module)
            for source in sources[module]:
                visit(source)
            order.append(module)

    for each in sources:
        visit(each)
    return order


def _run_all(
    order: list[ModuleType], codes: list[CodeType], before: dict[ModuleType, Namespace]
) -> None:
    old_hooks = [hook for module in order for hook in hooks_of(module)]
    _reloading.update(order)
    try:
        for module, code in zip(order, codes):
            # In place, so that other threads find a value for each name throughout.
            exec(code, vars(module))
            _drop_removed_names(module, code, before[module])
    except BaseException:
        for module in order:
            vars(module).update(before[module])
            for name in vars(module).keys() - before[module].keys():
                if not _is_submodule(module, name):
                    del vars(module)[name]
            for hook in hooks_of(module):
                if hook not in old_hooks:
                    hook.remove()
        raise
    finally:
        _reloading.difference_update(order)
    for hook in old_hooks:
        hook.remove()


def _drop_removed_names(module: ModuleType, code: CodeType, old: Namespace) -> None:
    """A name that the file no longer mentions must not go on satisfying from-imports."""
    mentioned = set(_names_in(code))
    if mentioned & _BINDS_UNSEEN:
        return
    namespace = vars(module)
    for name in old.keys() - mentioned:
        is_left_over = name in namespace and namespace[name] is old[name]
        if is_left_over and not name.startswith("__") and not _is_submodule(module, name):
            del namespace[name]


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, type(code)):
            yield from _names_in(constant)
        elif isinstance(constant, tuple) and constant == ("*",):
            yield "*"


def _is_submodule(package: ModuleType, name: str) -> bool:
    return f"{package.__name__}.{name}" in sys.modules


def _refresh(holder: ModuleType, before: dict[ModuleType, Namespace]) -> None:
    """A module that cannot run again, such as the main one, gets new copies for its old ones."""
    if not _obstacle(holder):
        return
    namespace = vars(holder)
    for source, name, local in from_imports(holder):
        old = before.get(source, {})
        if name in old and namespace[local] is old[name] and name in vars(source):
            namespace[local] = vars(source)[name]
