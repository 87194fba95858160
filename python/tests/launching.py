"""What the tests of run, call and test share."""

import contextlib
import os
import subprocess
from pathlib import Path

ENVIRONMENT = {
    **{key: value for key, value in os.environ.items() if not key.startswith("PYTHON")},
    "PYTHONPATH": str(Path(__file__).resolve().parents[1]),
}


def portent(python, *args, **options):
    return python.run("-m", "portent", *args, **options)


def printed(done):
    """The lines on stdout of a command that must have succeeded."""
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def refusal(done, code=2):
    """The one line of a command that portent must have refused."""
    assert (done.returncode, done.stdout) == (code, ""), done.stderr
    (line,) = done.stderr.splitlines()
    return line.removeprefix("portent: ")


@contextlib.contextmanager
def started(python, *args, **options):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    command = [python.executable, "-u", "-m", "portent", *map(str, args)]
    with subprocess.Popen(command, env=ENVIRONMENT, text=True, **streams) as process:
        try:
            yield process
        finally:
            process.kill()
