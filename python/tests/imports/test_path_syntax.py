MARK = "# portent: path-syntax\n"
ENABLE = "import portent\nportent.enable_path_syntax()\n"


def test_every_form_of_the_statement(run):
    user = MARK + (
        "import os, ./v-1/a.py as first, ./v-1/é.py; import ./v-1/pkg/\n"
        "from ./v-1/a import (A,  # import ./comment\n    A as B)\n"
        "from \\\n  ./v-1/pkg import child\n"
        "if os: from ./v-1/é.py import *\n"
        "def late():\n    from ./ import user\n    return user.__name__\n"
        "TEXT = '''\nimport ./text.py\n''', 1./2\n"
        "print(first.A, é.E, pkg.child is child, B, E, late(), TEXT)\n"
    )
    files = {
        "user.py": user,
        "v-1/a.py": "A = 1",
        "v-1/é.py": "E = 2",
        "v-1/pkg/__init__.py": "",
        "v-1/pkg/child.py": "",
    }
    assert run(ENABLE + "import user", files) == [
        r"1 2 True 1 2 user ('\nimport ./text.py\n', 0.5)"
    ]


def test_faults_keep_their_line_and_text(run):
    code = """
        import portent, traceback
        portent.enable_path_syntax()
        for name in ["late", "missing", "unmarked", "nameless", "broken"]:
            try:
                __import__(name)
            except SyntaxError as error:
                print(name, error.lineno, error.text.strip())
            except Exception as error:
                frames = traceback.extract_tb(error.__traceback__)
                [own] = [frame for frame in frames if frame.filename.endswith(f"/{name}.py")]
                print(own.lineno, own.line, type(error).__name__)
    """
    files = {
        "a.py": "",
        "late.py": MARK + "import ./a.py\n\n1 / 0",
        "missing.py": MARK + "from ../no/where import x",
        "unmarked.py": "import ./a.py",
        "nameless.py": MARK + "import ./a-b.py",
        "broken.py": MARK + "\nimport ./a.py as",
    }
    assert run(code, files) == [
        "4 1 / 0 ZeroDivisionError",
        "2 from ../no/where import x ModuleNotFoundError",
        "unmarked 1 import ./a.py",
        "nameless 2 import ./a-b.py",
        "broken 3 import ./a.py as",
    ]


def test_a_run_with_the_hook_leaves_no_bytecode_for_one_without(python, project):
    root = project({"user.py": MARK + "import ./a.py", "a.py": ""})
    assert python.run("-c", ENABLE + "import user", cwd=root).returncode == 0
    assert "SyntaxError" in python.run("-c", "import user", cwd=root).stderr


def test_a_whole_run_needs_no_marker(python, project):
    root = project(
        {"app.py": "import ./v.1/a.py", "v.1/a.py": "import ../b.py", "b.py": "print('b')"}
    )
    assert python.run("-m", "portent", "run", "--path-syntax", "app.py", cwd=root).stdout == "b\n"


def test_the_files_encoding_and_line_ends_are_kept(run, tmp_path):
    text = "# coding: latin-1\r\n# portent: path-syntax\r\nimport ./a.py\r\nprint(ascii('é'))\r\n"
    (tmp_path / "user.py").write_bytes(text.encode("latin-1"))
    assert run(ENABLE + "import user", {"a.py": ""}) == [r"'\xe9'"]
