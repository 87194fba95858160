"""The cause of an import crash: from the analyser if Node started us, else from the live error."""

from __future__ import annotations

import os
import sys

from portent._launch import run
from portent._launch.isolation import StandardImports
from portent._launch.original_argv import node_command

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MOST_SECONDS = 10


def explain(error: BaseException) -> str | None:
    with StandardImports():
        from portent._imports.diagnosis import diagnose

    return _from_analyser(error) or diagnose(error)


def _from_analyser(error: BaseException) -> str | None:
    if not node_command or run.plain_start is None or not _may_be_import_fault(error):
        return None
    folder, variables, words = run.plain_start
    with StandardImports():
        import json
        import subprocess

        try:
            answer = subprocess.run(
                [*node_command, "explain", "--json", "--", sys.executable, *words],
                cwd=folder,
                env={**os.environ, **variables},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_MOST_SECONDS,
                check=False,
            )
            report = json.loads(answer.stdout)
        except (OSError, ValueError, subprocess.TimeoutExpired):
            return None
    if not _is_same_crash(report.get("error"), error, folder):
        return None
    lines = [
        f"portent: {finding['rule']}: {finding['cause']}\n  fix: {finding['cure']}"
        for finding in report.get("findings", [])
        if finding["severity"] == "error"
    ]
    return "\n".join(lines) or None


def _may_be_import_fault(error: BaseException) -> bool:
    if isinstance(error, (AttributeError, TypeError)):
        return any(isinstance(text, str) and "module" in text for text in error.args)
    return isinstance(error, (ImportError, NameError))


def _is_same_crash(predicted: dict[str, Any] | None, error: BaseException, folder: str) -> bool:
    """The analyser saw the nearest plain command, which may fail elsewhere or not at all."""
    if not predicted or predicted.get("type") != type(error).__name__:
        return False
    file = os.path.realpath(os.path.join(folder, predicted.get("file") or ""))
    entry = error.__traceback__
    while entry is not None:
        here = os.path.realpath(entry.tb_frame.f_code.co_filename)
        if (here, entry.tb_lineno) == (file, predicted.get("line")):
            return True
        entry = entry.tb_next
    return False
