import pytest

HOOK = "import portent\nportent.install_excepthook()\n"
CASES = {
    "shadow": (
        {"main.py": HOOK + "import tempfile", "random.py": ""},
        "shadowed-module: random.py hides the standard module 'random'",
    ),
    "own name": (
        {"main.py": HOOK + "import csv", "csv.py": "import csv\ncsv.reader"},
        "shadowed-module: csv.py hides the standard module 'csv'",
    ),
    "cycle": (
        {"main.py": HOOK + "import a", "a.py": "import b\nX = 1", "b.py": "import a\na.X"},
        "circular-import: a.py:1 -> b.py:2 -> a.py.",
    ),
    "script": (
        {"pkg/main.py": HOOK + "from . import a", "pkg/__init__.py": ""},
        "pkg/main.py was run as a script, so it is in no package.\n  fix: run `python -m pkg.main`",
    ),
    "sibling": (
        {"main.py": HOOK + "import pkg.a", "pkg/a.py": "import b", "pkg/b.py": ""},
        "sibling-import: pkg/b.py lies beside pkg/a.py",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_an_import_crash_names_its_cause(python, project, case):
    files, cause = CASES[case]
    result = python.run("-S", next(iter(files)), cwd=project(files))
    traceback, _, explanation = result.stderr.partition("\nportent: ")
    assert result.returncode == 1
    assert traceback.startswith("Traceback")
    assert cause in explanation


@pytest.mark.parametrize("crash", ["1 / 0", "import absent", "sys.nope", "raise ImportError"])
def test_other_crashes_reach_the_earlier_hook_and_get_nothing_added(any_python, crash):
    earlier = "import sys\nsys.excepthook = lambda *error: print('earlier')\n"
    result = any_python.run("-c", earlier + HOOK + HOOK + crash)
    assert (result.stdout, result.stderr) == ("earlier\n", "")
