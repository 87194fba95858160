"""Imports one standard module, and writes what it holds to stdout with marshal.

Only built-in modules may be imported before it is, or it would seem to have loaded the others.
"""

import builtins
import marshal
import sys

LONGEST_CONSTANT = 100
ModuleType = type(sys)


def import_and_watch(target: str) -> "list[str]":
    """Imports `target`, and gives the modules that it imports directly."""
    bootstrap = sys.modules["_frozen_importlib"]
    real_import, real_load = builtins.__import__, bootstrap._load_unlocked
    loading = [""]
    seen: list[str] = []

    def load(spec):  # type: ignore[no-untyped-def]
        if loading[-1] == target:
            seen.append(spec.name)
        loading.append(spec.name)
        try:
            return real_load(spec)
        finally:
            loading.pop()

    def watched_import(name, globals=None, locals=None, fromlist=(), level=0):  # type: ignore[no-untyped-def]
        module = real_import(name, globals, locals, fromlist, level)
        # The loader's own imports, made to read the file, are not the module's.
        by_loader = sys._getframe(1).f_code.co_filename.endswith("_bootstrap_external>")
        if loading[-1] == target and not by_loader:
            full = bootstrap._resolve_name(name, globals["__package__"], level) if level else name
            seen.append(full)
            seen.extend(f"{full}.{item}" for item in fromlist or ())
        return module

    started = sys.modules.get(target)
    spec = getattr(started, "__spec__", None)
    code = spec.loader.get_code(spec.name) if spec and not target.startswith("_frozen") else None
    vars(builtins)["__import__"], vars(bootstrap)["_load_unlocked"] = watched_import, load
    try:
        if code is None:
            real_import(target)
        else:
            # Start-up has loaded it unwatched, so a copy is run.
            loading.append(target)
            exec(code, dict(vars(started)))
    finally:
        vars(builtins)["__import__"], vars(bootstrap)["_load_unlocked"] = real_import, real_load
    return [name for name in dict.fromkeys(seen) if name in sys.modules and name != target]


def literal_names(file: str) -> "set[str]":
    """The names bound once, unconditionally, from literals alone: the same on every machine."""
    import ast

    with open(file, "rb") as source:
        tree = ast.parse(source.read())
    rebound = {
        name for node in ast.walk(tree) if isinstance(node, ast.Global) for name in node.names
    }
    stores = [
        node.id
        for statement in tree.body
        if not isinstance(statement, (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef))
        for node in ast.walk(statement)
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    ]
    found: set[str] = set()
    for statement in tree.body:
        if not isinstance(statement, ast.Assign):
            continue
        if all(
            node.id in found for node in ast.walk(statement.value) if isinstance(node, ast.Name)
        ):
            names = [node.id for node in statement.targets if isinstance(node, ast.Name)]
            found.update(name for name in names if stores.count(name) == 1 and name not in rebound)
    return found


def home(cls: type) -> str:
    return f"{cls.__module__}.{cls.__qualname__}"


def classify(value: object, fixed: bool) -> "tuple[object, ...]":
    kind = type(value)
    if issubclass(kind, ModuleType):
        name = vars(value)["__name__"]
        if sys.modules.get(name) is not value:
            name = next((key for key, module in sys.modules.items() if module is value), None)
        return ("module", name) if name else ("object",)
    if issubclass(kind, type) and isinstance(value, type):
        bases = (
            [home(base) for base in value.__mro__[1:]] if issubclass(value, BaseException) else []
        )
        return ("class", home(value), bases)
    if kind.__name__ in ("function", "builtin_function_or_method", "method", "_lru_cache_wrapper"):
        return ("function",)
    if fixed and kind in (str, int, bool, type(None)):
        too_large = isinstance(value, int) and abs(value) >= 2**53
        too_long = isinstance(value, str) and len(value) > LONGEST_CONSTANT
        if not too_large and not too_long:
            return ("constant", value)
    return ("object",)


def spec_name(name: str) -> "str | None":
    return getattr(vars(sys.modules[name]).get("__spec__"), "name", None)


def describe(target: str) -> "dict[str, object]":
    if target == "genericpath":
        __import__("os")  # It cannot be the first of the three that import each other.
    imports = import_and_watch(target)
    namespace = dict(vars(sys.modules[target]))
    children = [name for name in sys.modules if name.rpartition(".")[0] == target]
    file = namespace.get("__file__") or ""
    spec = namespace.get("__spec__")
    is_source = (
        file.endswith(".py")
        or getattr(spec, "origin", None) == "frozen"
        or target.startswith("_frozen")
    )
    fixed = {"__name__", "__package__", "True", "False", "None"}
    if file.endswith(".py"):
        fixed |= literal_names(file)
    exported = namespace.get("__all__")
    return {
        "form": "package" if "__path__" in namespace else "source" if is_source else "native",
        "names": {
            name: classify(value, name in fixed)
            for name, value in namespace.items()
            if name.isidentifier()
        },
        "all": None if exported is None else list(exported),
        "imports": imports,
        "children": children,
        "registers": [name for name in children if spec_name(name) != name],
    }


if __name__ == "__main__":
    output = sys.stdout.buffer
    sys.stdout = sys.stderr
    output.write(marshal.dumps(describe(sys.argv[1]), 4))
