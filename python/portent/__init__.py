"""The import helpers that Python lacks, each understood by `portent explain` and `portent check`.

Importing this package imports nothing else and installs no hook.
"""

# Type checkers take this name as true, and importing it from `typing` would cost milliseconds.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from portent._imports.by_path import import_file as import_file
    from portent._imports.errors import ExplicitImportError as ExplicitImportError
    from portent._imports.excepthook import install_excepthook as install_excepthook
    from portent._imports.exports import export as export
    from portent._imports.from_import import import_from as import_from
    from portent._imports.hooks import Hook as Hook
    from portent._imports.hooks import remove_hooks as remove_hooks
    from portent._imports.importers import importer as importer
    from portent._imports.importers import on_import as on_import
    from portent._imports.lazy import submodules as submodules
    from portent._imports.path_syntax import enable_path_syntax as enable_path_syntax
    from portent._imports.reloading import reload as reload
    from portent._imports.search_path import enable_search_path as enable_search_path
    from portent._launch.original_argv import original_argv as original_argv
    from portent._testing.api import run_tests as run_tests

_HOMES = {
    "ExplicitImportError": "_imports.errors",
    "Hook": "_imports.hooks",
    "enable_path_syntax": "_imports.path_syntax",
    "enable_search_path": "_imports.search_path",
    "export": "_imports.exports",
    "import_file": "_imports.by_path",
    "import_from": "_imports.from_import",
    "importer": "_imports.importers",
    "install_excepthook": "_imports.excepthook",
    "on_import": "_imports.importers",
    "reload": "_imports.reloading",
    "remove_hooks": "_imports.hooks",
    "submodules": "_imports.lazy",
    "original_argv": "_launch.original_argv",
    "run_tests": "_testing.api",
}

_SCOPES = ("LIBS", "LOCALS", "STDLIB")

__all__ = [
    "ExplicitImportError",
    "Hook",
    "enable_path_syntax",
    "enable_search_path",
    "export",
    "import_file",
    "import_from",
    "importer",
    "install_excepthook",
    "on_import",
    "original_argv",
    "reload",
    "remove_hooks",
    "run_tests",
    "submodules",
]

if not TYPE_CHECKING:

    def __getattr__(name):
        if name in _SCOPES:
            return __import__(f"portent.{name}", fromlist=["__name__"])
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = getattr(__import__(f"portent.{_HOMES[name]}", fromlist=[name]), name)
        globals()[name] = value
        return value

    def __dir__():
        return sorted({*globals(), *__all__} - {"TYPE_CHECKING"})
