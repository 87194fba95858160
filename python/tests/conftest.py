"""Fixtures that start the real CPythons of this machine."""

from __future__ import annotations

import functools
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from textwrap import dedent

import pytest

PACKAGE_ROOT = Path(__file__).resolve().parents[1]
PROBE = "import sys; print(sys.implementation.name, *sys.version_info[:2], sys.executable)"


@dataclass(frozen=True)
class Python:
    """One real interpreter."""

    executable: str
    version: tuple[int, int]

    def run(self, *args, cwd=None, env=None, input=None, timeout=60):
        """Run it with portent importable, and capture its output as text."""
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
        return subprocess.run(
            [self.executable, *map(str, args)],
            cwd=cwd,
            env={**inherited, "PYTHONPATH": str(PACKAGE_ROOT), "PYTHONUTF8": "1", **(env or {})},
            input=input,
            capture_output=True,
            encoding="utf-8",
            timeout=timeout,
            check=False,
        )


def candidates():
    yield Path(sys.executable)
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    yield from sorted(pyenv.glob("versions/3.*/bin/python"))
    for folder in map(Path, os.get_exec_path()):
        if folder != pyenv / "shims":
            found = sorted(folder.glob("python3*"))
            yield from (path for path in found if re.fullmatch(r"python3(\.\d+)?", path.name))


@functools.cache
def find_pythons() -> list[Python]:
    """One CPython of each version from 3.9 on. PORTENT_TEST_PYTHONS=3.9,3.13 narrows the list."""
    found = {}
    for path in candidates():
        try:
            answer = subprocess.check_output(
                [path, "-ISc", PROBE], text=True, stderr=subprocess.PIPE
            )
        except (OSError, subprocess.CalledProcessError):
            continue
        name, major, minor, executable = answer.rstrip("\n").split(" ", 3)
        version = (int(major), int(minor))
        if name == "cpython" and version >= (3, 9):
            found.setdefault(version, Python(executable, version))
    wanted = os.environ.get("PORTENT_TEST_PYTHONS")
    return [
        found[version]
        for version in sorted(found)
        if not wanted or "{}.{}".format(*version) in wanted.split(",")
    ]


def pytest_generate_tests(metafunc):
    """A test that takes `python` runs once on each CPython."""
    if "python" in metafunc.fixturenames:
        metafunc.parametrize("python", find_pythons(), ids=lambda p: "{}.{}".format(*p.version))


@pytest.fixture
def any_python() -> Python:
    """The interpreter that runs the tests, for behaviour that no version changes."""
    return Python(sys.executable, sys.version_info[:2])


@pytest.fixture
def project(tmp_path):
    """Write `{relative path: text}`, dedented, into a fresh folder, and return the folder."""

    def write(files: dict[str, str]) -> Path:
        for name, text in files.items():
            path = tmp_path / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(dedent(text).removeprefix("\n"), encoding="utf-8")
        return tmp_path.resolve()

    return write
