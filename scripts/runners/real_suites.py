"""Holds `explain pytest` against `pytest --collect-only` on real projects' source distributions.

    python scripts/runners/real_suites.py [--folder DIR] [--prepare] [--check] [PROJECT ...]

Run `npm run build` first. Each project is unpacked into DIR and installed, editable, into an
environment of its own. `--check` also prints what `portent check` says under the three rules about
tests, for a reader to judge.
"""

from __future__ import annotations

import argparse
import json
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

PORTENT = Path(__file__).resolve().parents[2] / "dist" / "portent.cjs"
RULES = ("patch-target", "stale-binding", "undiscovered-tests")
# Each project's version, and what its tests need beside pytest.
PROJECTS = {
    "flask": ("3.1.2", "python-dotenv asgiref"),  # src/, tests without packages, testpaths
    "requests": ("2.32.5", "pytest-httpbin trustme PySocks"),  # a tests package, --doctest-modules
    "attrs": ("25.3.0", "hypothesis cloudpickle pympler"),  # src/, hypothesis
    "toolz": ("1.0.0", ""),  # tests inside the package
    "schedule": ("1.2.2", "pytz"),  # one module and one test file at the top
    "oauthlib": ("3.3.1", "blinker cryptography pyjwt"),  # nested unittest packages, mock.patch
    "cookiecutter": (
        "2.6.0",
        "pytest-mock pytest-cov freezegun",
    ),  # mocker, templates among the tests
    "twine": ("6.1.0", "pretend pytest-socket build"),  # pytest.ini, monkeypatch
    "platformdirs": ("4.4.0", "pytest-mock appdirs"),  # src/, mocker
    "networkx": ("3.5", ""),  # thousands of tests, a conftest inside the package, importorskip
}
# A plugin that writes down which files pytest takes for test modules.
RECORDER = """
import json, os, sys, pytest
files = set()
def pytest_collectstart(collector):
    if isinstance(collector, pytest.Module):
        files.add(str(collector.path))
def pytest_collection_finish(session):
    with open(os.environ["RECORD"], "w") as out:
        counts = {"tests": len(session.items), "errors": session.testsfailed}
        json.dump({"files": sorted(files), **counts}, out)
"""


def prepare(name: str, folder: Path) -> tuple[Path, Path]:
    """The project's source and its environment's bin folder."""
    version, needs = PROJECTS[name]
    home = folder / name
    source, env = home / f"{name}-{version}", home / "env"
    if not (home / "ready").exists():
        pip = [sys.executable, "-m", "pip", "-q", "--disable-pip-version-check"]
        wanted = ["--no-deps", "--no-binary", name, "-d", str(home), f"{name}=={version}"]
        subprocess.run([*pip, "download", *wanted], check=True)
        with tarfile.open(next(home.glob("*.tar.gz"))) as archive:
            archive.extractall(home, filter="data")
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", env], check=True)
        install = [
            "--python",
            str(env / "bin" / "python"),
            "install",
            "--no-compile",
            "-e",
            str(source),
        ]
        subprocess.run([*pip, *install, "pytest==8.4.2", *needs.split()], check=True)
        (home / "ready").touch()
    return source, env / "bin"


def run(words: list[str], source: Path, bin_folder: Path, **env: str) -> tuple[str, float]:
    """The output, and the seconds of processor time."""
    path = f"{bin_folder}{os.pathsep}{os.environ['PATH']}"
    variables = {**os.environ, "PATH": path, "VIRTUAL_ENV": str(bin_folder.parent), **env}
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(
        words, cwd=source, env=variables, stdout=subprocess.PIPE, text=True, check=False
    )
    return done.stdout, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def compare(name: str, source: Path, bin_folder: Path) -> bool:
    home = source.parent
    (home / "plugin").mkdir(exist_ok=True)
    (home / "plugin" / "recorder.py").write_text(RECORDER)
    record = home / "record.json"
    collect = ["pytest", "--collect-only", "-q", "-p", "recorder"]
    _, theirs = run(
        collect, source, bin_folder, PYTHONPATH=str(home / "plugin"), RECORD=str(record)
    )
    real = json.loads(record.read_text())
    output, ours = run(["node", str(PORTENT), "explain", "--json", "pytest"], source, bin_folder)
    said = json.loads(output)
    differing = sorted(set(real["files"]) ^ set(said["tests"]["files"]))
    is_right = not differing and (said["outcome"] == "error") == (real["errors"] > 0)
    print(
        f"{name}: {len(real['files'])} test modules, {real['tests']} tests, "
        f"{len(differing)} modules differ, outcome {said['outcome']}, "
        f"{ours / theirs:.2f} of pytest's time to collect ({ours:.1f} s)"
    )
    for line in [*differing, *([said["error"]] if said["error"] else []), *said["doubts"][:5]]:
        print(f"  {line}"[:300])
    show(said["findings"], source)
    return is_right


def show(findings: list[dict[str, str]], source: Path) -> None:
    for each in findings:
        file = os.path.relpath(source / each["file"], source)
        print(f"  {file}:{each['line']}: {each['rule']}: {each['message']}")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("projects", nargs="*", metavar="PROJECT", help=", ".join(PROJECTS))
    parser.add_argument(
        "--folder", type=Path, default=Path(tempfile.gettempdir()) / "portent-real-suites"
    )
    parser.add_argument("--prepare", action="store_true", help="only download and install")
    parser.add_argument("--check", action="store_true", help="also run portent check")
    options = parser.parse_args()
    results = []
    for name in options.projects or PROJECTS:
        if name not in PROJECTS:
            parser.error(f"no such project: {name}")
        source, bin_folder = prepare(name, options.folder.resolve())
        if options.prepare:
            continue
        results.append(compare(name, source, bin_folder))
        if options.check:
            output, _ = run(["node", str(PORTENT), "check", "--format", "json"], source, bin_folder)
            findings = [each for each in json.loads(output)["findings"] if each["rule"] in RULES]
            print(f"  check: {len(findings)} findings about tests")
            show(findings, source)
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
