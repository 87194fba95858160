"""`export`, `submodules` and `import_from`."""

import pytest

CORE = '''
    import os
    from collections import OrderedDict
    LIMIT = 3
    class Engine:
        class Part:
            pass
        def go(self):
            """
            >>> 1
            1
            """
    def start():
        pass
    other_name = start
    def _hidden():
        pass
'''


@pytest.mark.parametrize("before", ["pass", "import inspect"])
def test_export_shows_the_public_path_and_keeps_the_source(run, before):
    code = f"""
        {before}
        import pkg
        import doctest, inspect, pickle, pydoc
        print(pkg.__all__)
        print(pkg.Engine, pkg.Engine.Part, pkg.start.__module__, pkg.OrderedDict.__module__)
        for value in [pkg.Engine, pkg.Engine.Part, pkg.start]:
            assert b"_core" not in pickle.dumps(value)
            assert pickle.loads(pickle.dumps(value)) is value
            print(inspect.getsource(value).split()[1], inspect.getsourcelines(value)[1])
        print(pydoc.render_doc(pkg.Engine).splitlines()[0], doctest.testmod(pkg).attempted)
    """
    init = "import portent\n__all__ = ['own']\nown = 1\n"
    init += "portent.export('._core', 'start')\nportent.export('._core')"
    assert run(code, {"pkg/__init__.py": init, "pkg/_core.py": CORE}) == [
        "['own', 'start', 'OrderedDict', 'LIMIT', 'Engine', 'other_name']",
        "<class 'pkg.Engine'> <class 'pkg.Engine.Part'> pkg collections",
        "Engine: 4",
        "Part: 5",
        "start(): 12",
        "Python Library Documentation: class Engine in module pkg 1",
    ]


def test_wrong_names_and_places_are_import_errors(run):
    code = """
        import portent, pkg, sys
        for call in [
            lambda: portent.export("pkg._core", "start", "nope"),
            lambda: portent.export("._core"),
            lambda: portent.import_from(pkg, "nope"),
            lambda: portent.import_from(sys, "nope"),
            lambda: portent.import_from(pkg, "needy"),
            lambda: portent.submodules(),
        ]:
            try:
                call()
            except ImportError as error:
                print(error)
        assert "start" not in globals()
    """
    files = {"pkg/__init__.py": "", "pkg/_core.py": CORE, "pkg/needy.py": "import absent"}
    assert run(code, files) == [
        "cannot import name 'nope' from 'pkg._core'; looked in ROOT/pkg/_core.py",
        "attempted relative import with no known parent package",
        "cannot import name 'nope' from 'pkg'; looked in ROOT/pkg/__init__.py, ROOT/pkg",
        "cannot import name 'nope' from 'sys'; looked in a module without a file",
        "No module named 'absent'",
        "submodules() belongs in an __init__.py, and '__main__' is not a package",
    ]


def test_submodules_load_at_first_use_and_at_any_depth(run):
    code = """
        import pkg
        print([name for name in dir(pkg) if not name.startswith("__")])
        print(pkg.magic, hasattr(pkg, "nope"), hasattr(pkg, "__main__"), hasattr(pkg, "notes"))
        import pkg.sub
        pkg.sub.bare.leaf, pkg.sub.bare.leaf
        try:
            hasattr(pkg, "bad")
        except ImportError as error:
            print(error)
        pkg.hook.remove()
        print(hasattr(pkg, "bad"), type(pkg) is type(pkg.sub) is type(__builtins__))
    """
    files = {
        "pkg/__init__.py": """
            hook = __import__("portent").submodules()
            def __getattr__(name):
                if name == "magic":
                    return 42
                raise AttributeError(name)
        """,
        "pkg/__main__.py": "print('main ran')",
        "pkg/notes.txt": "",
        "pkg/bad.py": "None.x",
        "pkg/sub/__init__.py": "print('sub ran')",
        "pkg/sub/bare/leaf.py": "print('leaf ran')",
    }
    assert run(code, files) == [
        "['bad', 'hook', 'sub']",
        "42 False False False",
        "sub ran",
        "leaf ran",
        "'pkg.bad' failed to load: 'NoneType' object has no attribute 'x'",
        "False True",
    ]
