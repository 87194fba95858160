"""What the project's files say about pytest."""

from __future__ import annotations

import os
import re
from typing import NamedTuple

# In pytest's order, each with the heading of its section. A file named for pytest counts if empty.
_SECTIONS = {
    "pytest.toml": "pytest",
    ".pytest.toml": "pytest",
    "pytest.ini": "pytest",
    ".pytest.ini": "pytest",
    "pyproject.toml": r"tool\.pytest(?:\.ini_options)?",
    "tox.ini": "pytest",
    "setup.cfg": "tool:pytest",
}
_LISTS_OF_NEEDS = r"pyproject\.toml|setup\.(py|cfg)|tox\.ini|Pipfile|.*requirements.*\.(txt|in)"


class Naming(NamedTuple):
    """The names that a runner collects: prefixes or globs."""

    files: list[str]
    classes: list[str]
    functions: list[str]
    only_test_cases: bool


class Settings(NamedTuple):
    folder: str
    section: str


UNITTEST_NAMING = Naming(["test*.py"], [], ["test"], only_test_cases=True)


def find_settings(folders: list[str]) -> Settings | None:
    for folder in folders:
        for name, heading in _SECTIONS.items():
            file = os.path.join(folder, name)
            found = re.search(rf"(?ms)^\[{heading}\](.*?)(?=^\[|\Z)", _text(file))
            if found or ("pytest" in name and os.path.isfile(file)):
                return Settings(folder, found[1] if found else "")
    return None


def pytest_naming(settings: Settings | None) -> Naming:
    def patterns(key: str, *default: str) -> list[str]:
        # One reading for TOML and INI, since 3.9 and 3.10 have no TOML parser.
        text = re.sub(r"(?m)[#;].*", "", settings.section if settings else "")
        found = re.search(rf"(?m)^{key}[ \t]*[=:](.*(?:\n[ \t\"'].*)*)", text)
        words = re.sub(r"^\s*\[|\]\s*$|[\"',]", " ", found[1]).split() if found else []
        return words or list(default)

    return Naming(
        patterns("python_files", "test_*.py", "*_test.py"),
        patterns("python_classes", "Test"),
        patterns("python_functions", "test"),
        only_test_cases=False,
    )


def depends_on_pytest(project: str) -> bool:
    names = [name for name in os.listdir(project) if re.fullmatch(_LISTS_OF_NEEDS, name)]
    return any(re.search(r"\bpytest\b", _text(os.path.join(project, name))) for name in names)


def _text(file: str) -> str:
    if not os.path.isfile(file) or not os.access(file, os.R_OK):
        return ""
    with open(file, encoding="utf-8-sig", errors="replace") as stream:
        return stream.read()
