"""`portent call`. bench/fire compares it with Fire itself."""

import json
import os
import pty
import shlex

import pytest

from launching import portent, printed, refusal, started

TOOLS = '''
    """Tools of the shop."""
    from __future__ import annotations
    import dataclasses, datetime, enum, pathlib
    from . import rates
    class Size(enum.Enum):
        SMALL = 1
    @dataclasses.dataclass
    class Item:
        name: str
        count: int = 1
    def add(a, b=10):
        """Add two things."""
        return a + b
    def show(*args, **named): return repr((args, named))
    def typed(code: str, n: float, on: bool = False, ids: list[int] | None = None):
        return repr((code, n, on, ids))
    def rich(size: Size, day: datetime.date, path: pathlib.Path, item: Item):
        print("noise")
        return {"size": size, "day": day, "name": path.name, "item": item}
    async def later(n: int):
        import asyncio
        await asyncio.sleep(0)
        return n * 2
    async def stream():
        yield 1
        yield 2
    def own(json=False): return f"json is {json}"
    def fail(): raise KeyError("gone")
    class Cart:
        def __init__(self, start=0): self.total = start
        def put(self, n):
            self.total += n
            return self
    if __name__ == "__main__":
        print("the guard ran")
'''


@pytest.fixture
def root(project):
    return project({"shop/__init__.py": "", "shop/rates.py": "VAT = 20", "shop/tools.py": TOOLS})


def call(python, root, words):
    return portent(python, "call", "shop.tools", *shlex.split(words), cwd=root, input="")


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (
            "show 1 '{a: [b, 2.5]}' -3 é --x-y=None",
            "((1, {'a': ['b', 2.5]}, -3, 'é'), {'x_y': None})",
        ),
        ("Cart --start 5 put 2 - put --n=3 - total", "10"),
        ("typed 007 2 --on --ids 1,2", "('007', 2.0, True, [1, 2])"),
        ("later 21", "42"),
    ],
)
def test_literals_chains_annotations_and_coroutines(python, root, words, expected):
    assert printed(call(python, root, words)) == [expected]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("add --b 2 1", ["3"]),
        ("add a b - upper", ["AB"]),
        ("add - + X upper -- --separator X", ["-+"]),
        ("add '[1]' '[2]'", ["1", "2"]),
        ("rates VAT", ["20"]),
        ("stream", ["1", "2"]),
        ("own --json", ["json is True"]),
        ("show 'a#b' '1+2' \"it's\"", ["(('a#b', '1+2', \"it's\"), {})"]),
    ],
)
def test_the_grammar(any_python, root, words, expected):
    assert printed(call(any_python, root, words)) == expected


def test_a_file_is_called_as_its_module_and_help_has_that_name(python, root):
    lines = printed(portent(python, "call", root / "shop/tools.py", "--help", cwd="/"))
    assert lines[1].strip() == "shop.tools - Tools of the shop."
    assert ["add", "Add", "two", "things."] in [line.split() for line in lines]


def test_help_does_not_call(any_python, root):
    assert "    portent call shop.tools add A [--b B]" in printed(call(any_python, root, "add -h"))
    assert "shop.tools.fail" in printed(call(any_python, root, "fail --help"))[1]


def test_json_is_alone_on_stdout(python, root):
    done = call(python, root, "rich small 2024-02-29 a/b.txt '{name: 007}' --json")
    item = {"name": "007", "count": 1}
    assert json.loads(done.stdout) == {
        "size": 1,
        "day": "2024-02-29",
        "name": "b.txt",
        "item": item,
    }
    assert done.stderr == "noise\n"


def test_a_missing_argument_is_asked_for_on_a_terminal_and_refused_elsewhere(python, root):
    assert refusal(call(python, root, "typed x")) == "typed needs a value for n (float)"
    ours, theirs = pty.openpty()
    words = ["call", "shop.tools", "typed", "x"]
    with started(python, *words, cwd=root, stdin=theirs, stderr=theirs) as process:
        os.write(ours, b"many\n4\n")
        assert process.communicate(timeout=30)[0] == "('x', 4.0, False, None)\n"
    assert b"n (float): 'many' does not fit" in os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("ad 1", "has no member 'ad'; did you mean 'add'?"),
        ("typed x 1 --idz 2", "has no parameter --idz; did you mean '--ids'?"),
        ("later many", "'many' does not fit n of later: expected int"),
        ("rich huge 2024-01-01 a '{name: a}'", "expected one of SMALL"),
    ],
)
def test_bad_words_are_named(any_python, root, words, cause):
    assert cause in refusal(call(any_python, root, words))


def test_an_exception_shows_only_the_functions_frames(python, root):
    done = call(python, root, "fail")
    frames = [line for line in done.stderr.splitlines() if line.startswith("  File")]
    assert done.returncode == 1 and [line.split()[-1] for line in frames] == ["fail"]
    assert "reproduce with" in done.stderr


def test_the_projects_modules_may_have_standard_names(python, project):
    files = {f"{name}.py": "OURS = True" for name in ("json", "inspect", "ast", "shlex")}
    root = project(
        {**files, "a.py": "import json\ndef f():\n import ast\n return [json.OURS, ast.OURS]"}
    )
    assert printed(portent(python, "call", "--json", "a", "f", cwd=root)) == ["[true, true]"]
