"""What the running program sees, and how it ends."""

import json
import os
import shlex
import shutil
import signal

import pytest

from launching import ENVIRONMENT, portent, printed, refusal, started

ONCE = """
import pickle, sys
print("body")
class Point: pass
if __name__ == "__main__":
    import pkg.a
    from pkg.a import Point as same
    print(pkg.a is sys.modules["__main__"], type(pickle.loads(pickle.dumps(Point()))) is same)
"""


@pytest.mark.parametrize("init", ["", "from .a import Point"])
@pytest.mark.parametrize("words", ["pkg/a.py", "-m pkg.a"])
def test_the_main_module_runs_once(python, project, init, words):
    root = project({"pkg/__init__.py": init, "pkg/a.py": ONCE})
    done = portent(python, "run", *words.split(), cwd=root)
    assert (printed(done), done.stderr) == (["body", "True True"], "")


def test_a_script_that_is_imported_back_runs_once(python, project):
    root = project({"app.py": "print('body'); X = 1; import b", "b.py": "from app import X"})
    assert printed(portent(python, "run", root / "app.py")) == ["body"]


def test_spawned_children_load_the_main_module_once_each(python, project):
    source = """
    import multiprocessing
    from . import b
    print("body", flush=True)
    class Box: pass
    def work(box):
        import pkg.a
        return Box() if type(box) is pkg.a.Box else None
    if __name__ == "__main__":
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            print(type(pool.apply(work, [Box()])) is Box)
    """
    root = project({"pkg/__init__.py": "", "pkg/b.py": "", "pkg/a.py": source})
    assert printed(portent(python, "run", root / "pkg/a.py", cwd="/")) == ["body", "body", "True"]


USAGE = "import argparse; print(argparse.ArgumentParser().prog)"


def test_argv0_names_the_program(python, project):
    root = project({"pkg/__init__.py": "", "pkg/a.py": USAGE})
    for words in (["pkg/a.py"], ["-m", "pkg.a"]):
        assert printed(portent(python, "run", "--argv0", "my tool", *words, cwd=root)) == [
            "my tool"
        ]


def test_links_to_one_wrapper_each_start_their_own_module(python, project):
    files = {f"libexec/util_{n}.py": f"from . import shared\n{USAGE}; print({n!r})" for n in "ab"}
    root = project({**files, "libexec/shared.py": "", "bin/tool": ""})

    def start(name):
        (root / "bin" / name).symlink_to("tool")
        return portent(python, "run", "--multi-call", "../libexec", root / "bin" / name)

    assert printed(start("tool-util-a")) == ["tool-util-a", "a"]
    assert printed(start("tool-util-b")) == ["tool-util-b", "b"]
    assert "would run nothing.py" in refusal(start("tool-nothing"))


def test_original_argv_has_the_interpreters_flags(python, project):
    source = (
        "import portent, sys; sys.argv.clear(); print(sys.flags.optimize, *portent.original_argv())"
    )
    root = project({"a.py": source})
    for words in ("-O -X utf8 -m portent run a.py x", "-m portent run -O a.py x", "-O a.py x"):
        assert printed(python.run(*words.split(), cwd=root)) == [f"1 {python.executable} {words}"]


def test_odd_names_stdin_and_the_exit_code_pass_through(python, project):
    name = '-it\'s "é" $x.py'
    source = "import json, sys; print(json.dumps([*sys.argv, input()])); sys.exit(7)"
    args = ["a b", "", "--", "-h", "--trace", "*", "$(x)", "日本", "\udcff"]
    done = portent(python, "run", "--", name, *args, cwd=project({name: source}), input="typed\n")
    assert (json.loads(done.stdout), done.returncode, done.stderr) == (
        [name, *args, "typed"],
        7,
        "",
    )


def test_a_crash_shows_only_the_programs_frames_and_how_to_repeat_it(python, project):
    root = project({"a b.py": "def f():\n    raise ValueError('no')\nf()"})
    done = portent(python, "run", "a b.py", "it's", cwd=root)
    *traceback, last = done.stderr.splitlines()
    assert (done.returncode, traceback) == (1, python.run("a b.py", cwd=root).stderr.splitlines())
    words = shlex.split(last.removeprefix("portent: reproduce with: "))
    assert words == [python.executable, "-m", "portent", "run", "a b.py", "it's"]


def test_no_more_of_portents_frames_lie_under_the_program_than_runpy_has(python, project):
    root = project({"a.py": "import traceback; print(len(traceback.extract_stack()))"})
    (plain,) = printed(python.run("-m", "a", cwd=root))
    (ours,) = printed(portent(python, "run", "a.py", cwd=root))
    assert int(ours) - int(plain) <= 2


def test_a_syntax_error_is_shown_as_python_shows_it(python, project):
    root = project({"a.py": "x = 1\nx = = 2\n"})
    lines = portent(python, "run", "a.py", cwd=root).stderr.splitlines()
    assert lines[:-1] == python.run("a.py", cwd=root).stderr.splitlines()


def test_an_import_crash_is_explained_under_the_traceback(python, project):
    root = project({"app.py": "import colorsys\ncolorsys.hls_to_rgb", "colorsys.py": ""})
    done = portent(python, "run", "app.py", cwd=root)
    after = done.stderr.partition("AttributeError")[2].splitlines()[1:-1]
    assert "colorsys.py" in "".join(after)


def test_the_launcher_loads_nothing_that_the_project_could_hide(python, project):
    names = ["json", "ast", "shlex", "re", "types", "typing", "argparse", "threading", "enum"]
    source = f"import {', '.join(names)}\nprint({', '.join(name + '.OURS' for name in names)})\n1/0"
    root = project({"app/go.py": source, **{f"app/{name}.py": "OURS = 1" for name in names}})
    for words in ([], ["--trace", "t.json"]):
        done = python.run("-S", "-m", "portent", "run", *words, "app/go.py", cwd=root)
        assert done.stdout.split() == ["1"] * len(names), done.stderr
        assert "ZeroDivisionError" in done.stderr and "reproduce with" in done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_the_process_dies_by_its_signal(python, project, number):
    root = project({"a.py": "import time; print('ready'); time.sleep(30)"})
    with started(python, "run", root / "a.py") as process:
        process.stdout.readline()
        os.kill(process.pid, number)
        assert process.wait(20) == -number
        assert "portent" not in process.stderr.read().replace(str(root), "")


def test_path_syntax_can_be_turned_on_for_a_run(python, project):
    root = project({"a.py": "import ./lib/tools.py as t\nprint(t.X)", "lib/tools.py": "X = 1"})
    assert printed(portent(python, "run", "--path-syntax", root / "a.py")) == ["1"]


def test_the_launchers_bytecode_is_cached_elsewhere_and_may_be_damaged(python, project):
    root = project({"a.py": "import b, sys; print(sys.dont_write_bytecode)", "b.py": ""})
    shutil.copytree(
        ENVIRONMENT["PYTHONPATH"] + "/portent",
        root / "installed/portent",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    env = {"PYTHONPATH": f"{root}/installed", "PORTENT_CACHE_DIR": f"{root}/cache"}
    for _ in range(2):
        done = python.run("-B", "-m", "portent", "run", "a.py", cwd=root, env=env)
        assert printed(done) == ["True"]
        written = list(root.rglob("*.pyc"))
        assert written and all(root / "cache" in file.parents for file in written)
        for file in written:
            file.write_bytes(file.read_bytes()[:20])
