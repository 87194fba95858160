"""`portent test`."""

import json
from textwrap import dedent, indent

import pytest

import portent as library
from launching import portent, printed, refusal

CASES = """
    import unittest
    from shop import cart
    from .base import Base, Shared

    class Mixin:
        def test_mixed(self):
            pass  # mixin
    class One(Mixin, Base):
        def setUp(self):
            pass  # helper
        @unittest.skip("later")  # decorator
        def test_skipped(self): pass
        def test_fails(self):
            def inner():
                self.assertEqual(cart.TOTAL, 2)  # inner
            inner()
        def test_raises(self): raise KeyError("k")
        @unittest.expectedFailure
        def test_known(self): self.fail()
        def test_parts(self):
            for n in (1, 2):
                with self.subTest(n=n): self.assertEqual(n, 2)
    class Two(Mixin, Shared, Base):  # heir
        pass
    class Three(Mixin, Base):
        def test_mixed(self): pass
    class Outer:
        class Inner(Base):
            def test_deep(self): pass  # nested
"""
BASE = """
    from unittest import TestCase as Case
    class Base(Case): pass
    class Shared:
        def test_shared(self): pass  # shared
"""
FUNCTIONS = """
    import pytest
    @pytest.fixture
    def test_broken():
        raise OSError("no disk")  # fixture
    @pytest.mark.parametrize("n", [
        1,  # parameter
        2,
    ])
    def test_n(n):
        print("noise")
        assert n == 1  # assertion
    def test_n_too(test_broken): pass
    class Checks:
        def test_shared(self): pytest.skip("later")  # base
    class TestOuter(Checks):
        class TestInner:
            @pytest.mark.xfail(reason="known")
            def test_deep(self): assert False  # nested
"""
FILES = {
    "pyproject.toml": "",
    "src/shop/__init__.py": "",
    "src/shop/cart.py": "TOTAL = 1",
    "tests/__init__.py": "",
    "tests/base.py": BASE,
    "tests/test_cases.py": CASES,
    "tests/test_functions.py": FUNCTIONS,
}


def line_of(source, mark):
    lines = dedent(source).removeprefix("\n").splitlines()
    return next(n for n, line in enumerate(lines, 1) if line.endswith(f"# {mark}"))


def place(root, name, mark):
    return f"{root}/tests/{name}.py:{line_of(FILES[f'tests/{name}.py'], mark)}"


def results(done):
    tests = json.loads(done.stdout)["tests"]
    return {
        test["id"].partition(".py::")[2] or test["id"].split(".", 2)[-1]: test for test in tests
    }


@pytest.mark.parametrize(
    ("name", "mark", "ids"),
    [
        ("test_cases", "inner", ["One.test_fails"]),
        ("test_cases", "decorator", ["One.test_skipped"]),
        ("test_cases", "helper", ["One"]),
        ("test_cases", "heir", ["Two"]),
        ("test_cases", "nested", ["Outer.Inner.test_deep"]),
        ("test_cases", "mixin", ["One.test_mixed", "Two.test_mixed"]),
        ("base", "shared", ["Two.test_shared"]),
    ],
)
def test_unittest_ids(any_python, project, name, mark, ids):
    done = portent(any_python, "test", place(project(FILES), name, mark), "--id", cwd="/")
    assert printed(done) == [f"tests.test_cases.{one}" for one in ids]


@pytest.mark.parametrize(
    ("mark", "tail"),
    [
        ("parameter", "::test_n"),
        ("base", "::TestOuter::test_shared"),
        ("nested", "::TestOuter::TestInner::test_deep"),
        ("fixture", ""),
    ],
)
def test_pytest_ids(any_python, project, mark, tail):
    done = portent(any_python, "test", "--id", place(project(FILES), "test_functions", mark))
    assert printed(done) == [f"tests/test_functions.py{tail}"]


@pytest.mark.parametrize(
    ("above", "body", "heir"),
    [
        ("", "", "class T(B): pass\ndel B"),
        ("", "    @abc.abstractmethod\n    def make(self): ...", "class T(B): make = list"),
        ("class Hidden:", "", "class T(Hidden.B): pass"),
    ],
)
def test_a_base_kept_from_discovery_stands_for_its_heirs(any_python, project, above, body, heir):
    base = f"class B(unittest.TestCase):\n    def test_a(self): pass\n{body}"
    source = f"import abc, unittest\n{above}\n{indent(base, '    ' * bool(above))}\n{heir}"
    done = portent(any_python, "test", "--id", "test_x.py:4", cwd=project({"test_x.py": source}))
    assert printed(done) == ["test_x.T.test_a"]


def test_id_imports_nothing(python, project):
    root = project({**FILES, "tests/__init__.py": "raise SystemExit('imported')"})
    done = portent(python, "test", "--id", "--json", place(root, "test_cases", "nested"))
    ids = ["tests.test_cases.Outer.Inner.test_deep"]
    assert json.loads(done.stdout) == {
        "version": 1,
        "runner": "unittest",
        "root": str(root),
        "ids": ids,
    }


def test_only_the_tests_at_the_line_run(python, project):
    root = project(FILES)
    done = portent(python, "test", place(root, "test_cases", "mixin"), "-v", cwd="/")
    assert (done.returncode, done.stderr.count("... ok")) == (0, 2)


def test_unittest_outcomes_as_data(python, project):
    root = project(FILES)
    done = portent(python, "test", "--json", place(root, "test_cases", "helper"), cwd="/")
    tests = {name.removeprefix("One.test_"): test for name, test in results(done).items()}
    assert {name: test["outcome"] for name, test in tests.items()} == {
        "mixed": "passed",
        "skipped": "skipped",
        "fails": "failed",
        "raises": "error",
        "known": "xfailed",
        "parts": "failed",
    }
    failure = tests["fails"]["failure"]
    assert (failure["type"], failure["message"]) == ("AssertionError", "1 != 2")
    assert f"{failure['file']}:{failure['line']}" == place(root, "test_cases", "inner")
    assert tests["skipped"]["reason"] == "later" and tests["fails"]["seconds"] > 0
    assert done.returncode == 1


def test_pytest_outcomes_as_data(any_python, project):
    root = project(FILES)
    done = portent(any_python, "test", root / "tests/test_functions.py", "--json", "-s", cwd="/")
    tests = results(done)
    assert {name: (test["outcome"], test["reason"]) for name, test in tests.items()} == {
        "test_n[1]": ("passed", None),
        "test_n[2]": ("failed", None),
        "test_n_too": ("error", None),
        "TestOuter::test_shared": ("skipped", "later"),
        "TestOuter::TestInner::test_deep": ("xfailed", "known"),
    }
    failure = tests["test_n[2]"]["failure"]
    assert (failure["type"], failure["message"]) == ("AssertionError", "assert 2 == 1")
    assert f"{failure['file']}:{failure['line']}" == place(root, "test_functions", "assertion")
    assert tests["test_n_too"]["failure"]["type"] == "OSError"
    assert done.returncode == 1 and "noise" in done.stderr


@pytest.mark.parametrize("runner", ["pytest", "unittest"])
def test_a_module_that_cannot_be_imported_is_an_error_with_its_cause(any_python, project, runner):
    root = project({**FILES, "src/shop/cart.py": "\nimport absent"})
    run = library.run_tests(root / "tests/test_cases.py", line_of(CASES, "inner"), runner=runner)
    (test,) = run["tests"]
    failure = test["failure"]
    assert (test["outcome"], failure["type"]) == ("error", "ModuleNotFoundError")
    assert (failure["file"], failure["line"]) == (f"{root}/src/shop/cart.py", 1)
    assert run["exitCode"] != 0 and "absent" in run["output"]


def test_the_projects_settings_choose_the_runner_the_root_and_the_names(any_python, project):
    settings = (
        '[tool.pytest.ini_options]\npython_classes = [\n  "*Spec",\n]\npython_functions = "it_"'
    )
    source = "class CartSpec:\n    def it_adds(self): pass"
    root = project({**FILES, "pyproject.toml": settings, "tests/test_spec.py": source})
    done = portent(any_python, "test", "test_spec.py:2", "--json", cwd=root / "tests")
    assert list(results(done)) == ["CartSpec::it_adds"]
    done = portent(any_python, "test", "--id", place(root, "test_cases", "inner"))
    assert printed(done) == ["tests/test_cases.py::One::test_fails"]


PLAIN = "import unittest\nclass T(unittest.TestCase):\n    def test_é(self): pass"


@pytest.mark.parametrize(
    ("name", "first", "expected"),
    [
        ("tests/unit/test_a.py", "", "tests.unit.test_a"),
        ("tests/test_a.py", "import helper; ", "test_a"),
        ("src/shop/test_a.py", "from . import cart; ", "shop.test_a"),
        ("my tests/-it's.py", "", "-it's"),
    ],
)
def test_the_dotted_id_fits_the_layout(any_python, project, name, first, expected):
    files = {"setup.py": "", "tests/helper.py": "", "src/shop/cart.py": "", name: first + PLAIN}
    run = library.run_tests(project(files) / name, 3)
    assert [(one["id"], one["outcome"]) for one in run["tests"]] == [
        (f"{expected}.T.test_é", "passed")
    ]


@pytest.mark.parametrize("runner", ["pytest", "unittest"])
def test_a_method_that_is_expanded_into_cases_runs_them_all(project, runner):
    source = """
    import sys, unittest
    def expand(method):
        sys._getframe(1).f_locals.update({f"{method.__name__}_{n}": method for n in (0, 1)})
    class T(unittest.TestCase):
        @expand
        def test_a(self): pass
        def test_a_b(self): pass
    """
    run = library.run_tests(project({"test_x.py": source}) / "test_x.py", 6, runner=runner)
    assert [test["id"][-8:] for test in run["tests"]] == ["test_a_0", "test_a_1"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "test needs a FILE"),
        ("test_a.py:9", "has no line 9; it has 3"),
        ("test_a.py:x", "'x' is not a line number"),
        ("test_b.py:1", "did you mean 'test_a.py'?"),
        (".", "is a folder"),
        ("broken.py:1", "broken.py:1: SyntaxError"),
        ("orphan.py:2", "no test class was found that has or inherits Mixin.test_a"),
        ("test_a.py --runner nose", "pytest or unittest"),
    ],
)
def test_bad_input_is_named(any_python, project, words, cause):
    orphan = "class Mixin:\n    def test_a(self): pass"
    root = project({"test_a.py": PLAIN, "broken.py": "def (", "orphan.py": orphan})
    assert cause in refusal(portent(any_python, "test", *words.split(), cwd=root))


def test_a_missing_pytest_is_named(python, project):
    root = project({"test_a.py": "def test_a(): pass"})
    done = python.run("-S", "-m", "portent", "test", "test_a.py:1", cwd=root)
    assert "needs pytest" in refusal(done)


def test_the_library_raises_for_bad_input_and_for_a_process_that_dies(project):
    root = project({"test_a.py": "import os; os._exit(5)"})
    with pytest.raises(ValueError, match="has no line 2"):
        library.run_tests(root / "test_a.py", 2)
    with pytest.raises(RuntimeError, match="ended with 5"):
        library.run_tests(root / "test_a.py")
