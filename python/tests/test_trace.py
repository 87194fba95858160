"""`run --trace` and `run --trace-imports`."""

import json
import os
import re
import signal
import urllib.request

import pytest

from launching import portent, printed, refusal, started

PROGRAM = {
    "app.py": """
        import threading
        import lib
        def outer():
            try:
                lib.Shop().fail()
            except KeyError:
                return list(lib.numbers())
        thread = threading.Thread(target=lib.work, name="worker")
        thread.start()
        thread.join()
        outer()
    """,
    "lib.py": """
        import time
        import slow
        class Shop:
            def fail(self):
                raise KeyError
        def numbers():
            yield 1
        def work():
            time.sleep(0.01)
    """,
    "slow.py": "import time; time.sleep(0.03)\ntry: import absent\nexcept ImportError: pass",
}


def spans_in(file):
    trace = json.loads(file.read_text())
    assert trace["otherData"] == {"format": "portent-trace", "version": 1}
    return [event for event in trace["traceEvents"] if event["ph"] == "X"]


def traced(python, root, *options):
    printed(portent(python, "run", "--trace", *options, "app.py", cwd=root))
    return {span["name"]: span for span in spans_in(root / "portent-trace.json")}


def holds(outer, inner):
    ends = [span["ts"] + span["dur"] for span in (inner, outer)]
    return outer["tid"] == inner["tid"] and outer["ts"] <= inner["ts"] and ends[0] <= ends[1] + 0.01


def test_nesting_time_thread_and_exception_are_recorded(python, project):
    root = project(PROGRAM)
    spans = traced(python, root)
    chain = ["__main__.<module>", "import lib", "lib.<module>", "import slow", "import absent"]
    assert all(holds(spans[outer], spans[inner]) for outer, inner in zip(chain, chain[1:]))
    assert holds(spans["__main__.outer"], spans["lib.Shop.fail"])
    assert spans["lib.Shop.fail"]["args"] == {"at": f"{root}/lib.py:4", "exception": "KeyError"}
    assert spans["import absent"]["args"]["exception"] == "ModuleNotFoundError"
    assert "exception" not in {**spans["__main__.outer"]["args"], **spans["lib.numbers"]["args"]}
    assert spans["lib.work"]["dur"] >= 10_000
    events = json.loads((root / "portent-trace.json").read_text())["traceEvents"]
    threads = {one["tid"]: one["args"]["name"] for one in events if one["name"] == "thread_name"}
    assert threads[spans["lib.work"]["tid"]] == "worker"


def test_the_launchers_own_work_is_left_out(python, project):
    root = project({"pkg/__init__.py": "", "pkg/a.py": ""})
    printed(python.run("-S", "-m", "portent", "run", "--trace", "t.json", "pkg/a.py", cwd=root))
    names = {span["name"] for span in spans_in(root / "t.json")}
    expected = {"import pkg", "pkg.<module>", "__main__.<module>"}
    # At exit, the interpreter itself calls into threading if that is loaded.
    assert {name for name in names if not name.startswith("threading.")} == expected


def test_filters_and_depth(python, project):
    root = project(PROGRAM)
    spans = traced(python, root, "--trace-include", "lib", "--trace-exclude", "*.work")
    assert set(spans) == {"import lib"} | {
        f"lib.{name}" for name in ("<module>", "Shop", "Shop.fail", "numbers")
    }
    spans = traced(python, root, "--trace-include", ".", "--trace-depth", "2")
    assert {"__main__.outer", "import slow"} <= set(spans)
    assert not {"lib.Shop.fail", "import absent", "threading.Thread.start"} & set(spans)


def test_sys_monitoring_is_used_where_there_is_one(python, project):
    root = project({"app.py": "import sys; print(sys.gettrace() is None)"})
    done = portent(python, "run", "--trace", "app.py", cwd=root)
    assert printed(done) == [str(python.version >= (3, 12))]


def test_imports_alone_are_ranked_by_self_time(python, project):
    root = project(PROGRAM)
    done = portent(python, "run", "--trace-imports", "i.json", "app.py", cwd=root)
    found = re.findall(r"(?m)^ +([\d.]+) +([\d.]+)  (\S+)$", done.stderr)
    rows = {name: (float(own), float(total)) for own, total, name in found}
    assert list(rows.values()) == sorted(rows.values(), key=lambda row: -row[0])
    assert rows["slow"][0] >= 30
    assert rows["lib"][1] - rows["lib"][0] == pytest.approx(rows["slow"][1], abs=0.02)
    spans = {span["name"]: span for span in spans_in(root / "i.json")}
    assert {span["cat"] for span in spans.values()} == {"import"}
    assert spans["import slow"]["args"]["self"] / 1000 == pytest.approx(rows["slow"][0], abs=0.01)


@pytest.mark.parametrize(
    ("ending", "code", "mark"),
    [
        ("1/0", 1, "exception"),
        ("os._exit(3)", 3, "unfinished"),
        ("os.kill(os.getpid(), 2); time.sleep(30)", -signal.SIGINT, "exception"),
        ("os.kill(os.getpid(), 15); time.sleep(30)", -signal.SIGTERM, "unfinished"),
    ],
)
def test_the_trace_is_whole_however_the_program_ends(python, project, ending, code, mark):
    root = project({"app.py": f"import os, time\ndef last(): {ending}\nlast()"})
    assert portent(python, "run", "--trace", "t.json", "app.py", cwd=root).returncode == code
    (last,) = [span for span in spans_in(root / "t.json") if span["name"] == "__main__.last"]
    assert mark in last["args"]


def test_memory_stays_bounded_and_the_file_survives_sigkill(python, project):
    source = """
    import os, sys
    def step(): pass
    before = sys.getallocatedblocks()
    for _ in range(60_000): step()
    print(sys.getallocatedblocks() - before, flush=True)
    os.kill(os.getpid(), 9)
    """
    root = project({"app.py": source})
    assert int(portent(python, "run", "--trace", "t.json", "app.py", cwd=root).stdout) < 15_000
    assert len(spans_in(root / "t.json")) > 55_000


def test_the_limit_stops_calls_and_says_so(python, project):
    root = project({"app.py": "def step(): pass\nfor _ in range(999): step()\nimport colorsys"})
    done = portent(python, "run", "--trace", "t.json", "--trace-limit", "50", "app.py", cwd=root)
    names = [span["name"] for span in spans_in(root / "t.json")]
    assert (names.count("__main__.step"), names[-1]) == (50, "import colorsys")
    assert "--trace-limit" in done.stderr


def test_a_fork_and_deep_recursion_do_not_spoil_the_trace(python, project):
    source = """
    import os, sys
    def down(): down()
    def in_child(): pass
    def after(): pass
    try: down()
    except RecursionError: pass
    if os.fork() == 0:
        for _ in range(5000): in_child()
        sys.exit()
    os.wait()
    after()
    """
    spans = traced(python, project({"app.py": source}))
    assert "__main__.down" in spans and "__main__.in_child" not in spans
    assert "__main__.after" in spans or python.version < (3, 12)


def test_http_server_is_traced_until_ctrl_c(python, project):
    root = project({"page.txt": "hello"})
    words = ["--trace", "t.json", "--trace-include", "http.server", "-m", "http.server"]
    with started(python, "run", *words, "--bind", "127.0.0.1", "0", cwd=root) as server:
        port = re.search(r"port (\d+)", server.stdout.readline())[1]
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert direct.open(f"http://127.0.0.1:{port}/page.txt", timeout=20).read() == b"hello"
        os.kill(server.pid, signal.SIGINT)
        assert server.wait(20) == 0
    assert any(span["name"].endswith("Handler.do_GET") for span in spans_in(root / "t.json"))


def test_pytest_is_traced(any_python, project):
    root = project({"test_a.py": "def test_one(): pass"})
    words = ["--trace", "t.json", "--trace-include", "test_a", "-m", "pytest"]
    assert "1 passed" in printed(portent(any_python, "run", *words, cwd=root))[-1]
    assert "test_a.test_one" in {span["name"] for span in spans_in(root / "t.json")}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--trace=app.py", "would overwrite Python code"),
        ("--trace no/t.json", "cannot write the trace"),
        ("--trace --trace-depth 0", "a whole number from 1 up"),
        ("--trace out.txt", "--trace=NAME"),
        ("--trace-depth 2", "needs --trace"),
    ],
)
def test_bad_options_stop_the_run(any_python, project, words, cause):
    root = project({"app.py": "print('ran')"})
    assert cause in refusal(portent(any_python, "run", *words.split(), "app.py", cwd=root))
