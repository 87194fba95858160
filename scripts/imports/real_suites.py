"""Runs real packages' own test suites without the import hooks and with all of them, and compares.

    python scripts/imports/real_suites.py [REQUIREMENT ...]

Each package must ship its tests, and is installed with pip into a temporary environment.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import venv
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent
# Between them: a meta path finder, frame inspection, pickling, doctests and an extension module.
DEFAULTS = ["toolz==1.0.0", "zope.interface[test]==7.2"]
PYTEST = "import sys, pytest; sys.exit(pytest.main(sys.argv[1:]))"


def outcomes(python: Path, package: str, prelude: str, folder: Path) -> dict[str, str]:
    report = folder / "report.xml"
    report.unlink(missing_ok=True)
    options = ["-q", "-p", "no:cacheprovider", "--doctest-modules", f"--junitxml={report}"]
    options += ["-o", "consider_namespace_packages=true"]
    subprocess.run(
        [python, "-c", prelude + PYTEST, *options, "--pyargs", package],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": f"{HERE}{os.pathsep}{HERE.parents[1] / 'python'}"},
        stdout=subprocess.DEVNULL,
        check=False,
    )
    return {
        f"{case.get('classname')}::{case.get('name')}": next((part.tag for part in case), "passed")
        for case in ElementTree.parse(report).iter("testcase")
    }


def is_unchanged(python: Path, package: str, folder: Path) -> bool:
    plain = outcomes(python, package, "", folder)
    hooked = outcomes(python, package, "import all_hooks; ", folder)
    changed = sorted(test for test in {*plain, *hooked} if plain.get(test) != hooked.get(test))
    print(f"{package}: plain {dict(Counter(plain.values()))}", end=", ")
    print(f"with all hooks {dict(Counter(hooked.values()))}, {len(changed)} changed")
    for test in changed:
        print(f"  {test}: {plain.get(test)} -> {hooked.get(test)}")
    return "passed" in plain.values() and not changed


def main(requirements: list[str]) -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        venv.create(folder / "env", with_pip=True)
        python = folder / "env" / ("Scripts" if os.name == "nt" else "bin") / "python"
        subprocess.run([python, "-m", "pip", "-q", "install", "pytest", *requirements], check=True)
        packages = [each.partition("==")[0].partition("[")[0] for each in requirements]
        results = [is_unchanged(python, package, folder) for package in packages]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or DEFAULTS))
