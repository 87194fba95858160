"""Starts the user's program inside this interpreter.

What a plain `run` loads here imports only modules that Python's start-up has loaded already. That
keeps the launch quick, and leaves `sys.modules` as the program would find it without portent.
Anything else is imported under `isolation.StandardImports`.
"""

from portent._launch.bytecode import use_cache_if_needed

use_cache_if_needed()


class UsageError(Exception):
    """portent cannot do its job with this input. The message names the cause."""

    def __init__(self, message: str, exit_code: int = 2) -> None:
        super().__init__(message)
        self.exit_code = exit_code
