"""One command line in one project, and the shape of an answer about it."""

from __future__ import annotations

import os
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

REPOSITORY = Path(__file__).resolve().parents[2]
TIME_LIMIT = 60

# The JSON of `portent explain`, or what CPython did in the same shape.
Answer = dict[str, Any]


@dataclass(frozen=True)
class Launch:
    """A command as a user types it, in a project, with `bin` first on PATH."""

    root: Path
    bin: Path
    argv: tuple[str, ...]
    cwd: str = "."
    env: dict[str, str] = field(default_factory=dict)

    @property
    def environment(self) -> dict[str, str]:
        ours = ("PYTHON", "PYTEST", "VIRTUAL_ENV", "CONDA_")
        base = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        return {**base, "PATH": f"{self.bin}{os.pathsep}{base['PATH']}", **self.env}

    def run(self, argv: list[str], env: dict[str, str]) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            argv,
            cwd=self.root / self.cwd,
            env={**self.environment, **env},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=TIME_LIMIT,
            check=False,
        )
