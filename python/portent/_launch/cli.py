"""Chooses the command, and ends the process the way the program asks."""

from __future__ import annotations

import os
import sys

from portent._launch import UsageError, turns
from portent._launch.options import Options

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType

    # The program's code and its globals.
    Start = tuple[CodeType, dict[str, object]]

BOOT = os.path.join(os.path.dirname(__file__), "boot.py")
_COMMANDS = {
    "run": "portent._launch.run",
    "call": "portent._call.command",
    "test": "portent._testing.command",
}
# A flag that a variable has set need not be repeated.
_VARIABLES = {"-B": "PYTHONDONTWRITEBYTECODE", "-s": "PYTHONNOUSERSITE", "-P": "PYTHONSAFEPATH"}
_USAGE = """\
usage: python -m portent run|call|test [--help] ...

  run    run a file or a module
  call   call a function, a class or a method in a module
  test   run the test at a line of a file

The other commands come with the portent-cli wheel and with the npm package."""

# The program gets a new `__main__`. This one's functions are still running, so it has to live on.
_launcher_main = sys.modules["__main__"]


def main(args: list[str], interpreter_chosen: bool = False) -> None:
    try:
        start = _dispatch(args, interpreter_chosen)
        if start:
            turns.give_to_program()
            exec(*start)
    except UsageError as error:
        print(f"portent: {error}", file=sys.stderr)
        raise SystemExit(error.exit_code) from None
    except SystemExit:
        raise
    except BaseException:
        from portent._launch.crash import report_when_uncaught

        report_when_uncaught()
        raise


def _dispatch(args: list[str], interpreter_chosen: bool) -> Start | None:
    if args[:1] in (["-h"], ["--help"]):
        print(_USAGE)
        return None
    if not args or args[0] not in _COMMANDS:
        problem = f"{args[0]!r} is not a command here" if args else "a command is needed"
        raise UsageError(f"{problem}\n{_USAGE}")
    command = __import__(_COMMANDS[args[0]], fromlist=["main"])
    options: Options = command.read_options(args[1:])
    if "--help" in options:
        print(command.USAGE)
    elif not interpreter_chosen and (options.python_flags or "--python" in options):
        _restart(args, options)
    else:
        try:
            os.getcwd()
        except OSError as error:
            raise UsageError(f"the working folder cannot be read: {error.strerror}") from None
        start: Start | None = command.main(options)
        return start
    return None


def interpreter_flags() -> list[str]:
    """The flags that this interpreter was started with."""
    from portent._launch.isolation import StandardImports

    with StandardImports():
        import subprocess

    flags = vars(subprocess)["_args_from_interpreter_flags"]()
    is_heeded = not sys.flags.ignore_environment
    return [one for one in flags if not (is_heeded and os.environ.get(_VARIABLES.get(one, "")))]


def _restart(args: list[str], options: Options) -> None:
    """Another interpreter, or other flags, take a new process."""
    from portent._launch.original_argv import original_argv

    python = options.value("--python") or sys.executable
    if os.path.isdir(python):
        python = os.path.join(python, "Scripts/python.exe" if os.name == "nt" else "bin/python")
    starter = original_argv()[: -len(args)]
    flags = [*interpreter_flags(), *options.python_flags]
    command = [python, *flags, BOOT, "python", str(len(starter)), *starter, *args]
    try:
        if os.name == "nt":
            # There `exec` returns to the shell at once, and splits arguments at spaces.
            import subprocess

            raise SystemExit(subprocess.call(command))
        os.execvp(python, command)
    except OSError as error:
        raise UsageError(f"cannot start {python!r}: {error.strerror}") from None
