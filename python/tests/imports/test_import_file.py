COUNTED = "print('ran', __file__.rpartition('/')[2])\n"


def test_one_file_is_one_module_however_it_is_reached(run):
    code = """
        import os, pathlib, sys
        from portent import import_file
        here = os.path.dirname(__file__)
        import early
        assert import_file("early.py") is early
        late = import_file("far-away/late.py")
        os.symlink(here + "/far-away/late.py", here + "/link.py")
        assert import_file(pathlib.Path("x/../far-away/late")) is late
        assert import_file("link.py") is late
        sys.path.append(here + "/far-away")
        import late as plain, link
        assert plain is late is link
        assert late.__spec__.name == late.__name__
        near = import_file("lib/near.py")
        import lib.near
        assert lib.near is near and near.__name__ == "lib.near"
        assert import_file(__file__) is sys.modules["__main__"]
    """
    files = dict.fromkeys(["early.py", "far-away/late.py", "lib/near.py"], COUNTED)
    assert run(code, files) == ["ran early.py", "ran late.py", "ran near.py"]


def test_odd_and_equal_names_do_not_collide(run):
    names = ["a.b/x.py", "a/b/x.py", "a%2Eb/x.py", "x.y.py", "é t/x.py", "tool", "a.cfg", "a.py"]
    names += ["sys.py", "a/b.py", "both.py", "both/__init__.py"]
    code = f"""
        from portent import import_file
        for name in {names}:
            print(import_file(name).WHO)
        import sys
        assert not hasattr(sys, "WHO")
    """
    assert run(code, {name: f"WHO = {name!r}" for name in names}) == names


def test_relative_and_own_imports_work_inside(run):
    code = """
        from portent import import_file
        print(import_file("v.1/pkg/sub/leaf.py").ALL, import_file("loose.py").beside.__name__)
        print(import_file("v.1/scripts/job.py").UP)
    """
    files = {
        "v.1/pkg/__init__.py": "from pkg.base import B\nimport pkg.base\nfrom .bare import x\n",
        "v.1/pkg/base.py": "B = 1",
        "v.1/pkg/bare/x.py": "from .. import B",
        "v.1/pkg/sub/__init__.py": "",
        "v.1/pkg/sub/leaf.py": "from .. import pkg, x\nALL = pkg.base.B, x.B",
        "v.1/scripts/job.py": "from ..common import UP",
        "v.1/common.py": "UP = 'up'",
        "loose.py": "from . import beside",
        "beside.py": "",
    }
    assert run(code, files, env={"PYTHONWARNINGS": "error"}) == ["(1, 1) beside", "up"]


def test_a_stray_init_further_up_does_not_run(run):
    files = {"v.1/__init__.py": "1 / 0", "v.1/scripts/job.py": COUNTED}
    assert run("import portent; portent.import_file('v.1/scripts/job')", files) == ["ran job.py"]


def test_a_pickle_loads_in_a_fresh_process(run):
    code = """
        import pickle, subprocess, sys
        from portent import import_file
        Point = import_file("v.1/shapes.py").Point
        data = pickle.dumps(Point())
        assert type(pickle.loads(data)) is Point
        child = "import pickle, sys; print(pickle.load(sys.stdin.buffer).x)"
        subprocess.run([sys.executable, "-c", child], input=data, check=True)
    """
    assert run(code, {"v.1/shapes.py": "class Point:\n    x = 7"}) == ["7"]


def test_a_failure_shows_its_line_and_can_be_tried_again(run):
    code = """
        import traceback
        from portent import import_file
        for _ in range(2):
            try:
                import_file("v.1/bad.py")
            except ZeroDivisionError as error:
                last = traceback.extract_tb(error.__traceback__)[-1]
                print(last.filename, last.lineno, last.line)
    """
    files = {"v.1/bad.py": "from . import back\n1 / 0", "v.1/back.py": "from . import bad"}
    assert run(code, files) == ["ROOT/v.1/bad.py 2 1 / 0"] * 2


def test_a_wrong_path_says_where_it_looked(run):
    code = r"""
        from portent import import_file
        for path in ["lib/none", "", "a\0", b"x", 3]:
            try:
                import_file(path)
            except (ImportError, TypeError) as error:
                print(type(error).__name__, error)
    """
    assert run(code)[:4] == [
        "ModuleNotFoundError No module at 'lib/none'; looked for ROOT/lib/none, ROOT/lib/none.py",
        "ImportError '' is not a path",
        "ImportError 'a\\x00' is not a path",
        "TypeError a module's path must be text, not bytes",
    ]


def test_threads_get_one_finished_module_even_in_a_cycle(run):
    code = """
        import sys
        from concurrent.futures import ThreadPoolExecutor
        from portent import import_file
        sys.setswitchinterval(1e-6)
        with ThreadPoolExecutor(8) as pool:
            slow = list(pool.map(lambda _: (m := import_file("v.1/slow.py"), m.DONE), range(8)))
            a, b = pool.map(lambda p: import_file(p), ["v.1/a.py", "v.1/b.py"])
        assert len(set(slow)) == 1 and a.other is b and b.other is a
    """
    ring = "import portent, time\ntime.sleep(0.03)\nother = portent.import_file('{}.py')"
    files = {
        "v.1/slow.py": COUNTED + "import time\ntime.sleep(0.03)\nDONE = 1",
        "v.1/a.py": ring.format("b"),
        "v.1/b.py": ring.format("a"),
    }
    assert run(code, files) == ["ran slow.py"]
