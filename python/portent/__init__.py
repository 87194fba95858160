"""The import helpers that Python lacks, each understood by `portent explain` and `portent check`.

Importing this package imports nothing else and installs no hook.
"""

# Type checkers take this name as true, and importing it from `typing` would cost milliseconds.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from portent._launch.original_argv import original_argv as original_argv
    from portent._testing.api import run_tests as run_tests

_HOMES = {
    "original_argv": "_launch.original_argv",
    "run_tests": "_testing.api",
}

__all__ = ["original_argv", "run_tests"]

if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = getattr(__import__(f"portent.{_HOMES[name]}", fromlist=[name]), name)
        globals()[name] = value
        return value

    def __dir__():
        return sorted({*globals(), *__all__} - {"TYPE_CHECKING"})
