WATCHED = """
    import portent
    def ask():
        return portent.importer()
    print("importer", ask() and ask().__name__)
    hook = portent.on_import(lambda module: print("told", module.__name__))
"""


def test_every_importer_is_told_once_by_whatever_route(run):
    routes = {
        "a": "from importlib import import_module\nimport_module('pkg.watched')",
        "b": "import pkg.watched\nimport pkg.watched",
        "c": "from pkg import watched",
        "d": "from pkg.watched import ask",
        "e": "from importlib import import_module\nimport_module('.watched', 'pkg')",
        "f": "import portent\nportent.import_file('pkg/watched.py')",
        "g": "def late():\n    __import__('pkg.watched')\nlate()",
        "h": "from pkg import *",
        "pkg/i": "from . import watched",
        "pkg/j": "from .watched import ask",
    }
    code = """
        import a, b, c, d, e, f, g, h, pkg.i, pkg.j, only_package
        print(c.watched.ask())
        c.watched.hook.remove()
        import pkg.watched
    """
    files = {f"{name}.py": text for name, text in routes.items()}
    files["pkg/__init__.py"] = "__all__ = ['watched']"
    files |= {"pkg/watched.py": WATCHED, "only_package.py": "import pkg"}
    told = [f"told {name.replace('/', '.')}" for name in routes]
    assert run(code, files) == ["importer a", *told, "None"]


def test_a_main_module_and_its_package_have_no_importer(python, project):
    root = project({"pkg/__init__.py": WATCHED, "pkg/__main__.py": WATCHED})
    assert python.run("-m", "pkg", cwd=root).stdout == "importer None\n" * 2


def test_threads_are_each_told_of_their_own_importer(run):
    code = """
        import sys, watched
        from concurrent.futures import ThreadPoolExecutor
        sys.setswitchinterval(1e-6)
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(__import__, [f"user{n}" for n in range(100)]))
        print(sorted(watched.seen) == sorted(["__main__"] + [f"user{n}" for n in range(100)]))
    """
    files = {f"user{n}.py": "import watched" for n in range(100)}
    files["watched.py"] = (
        "import portent\nseen = []\nportent.on_import(lambda m: seen.append(m.__name__))"
    )
    assert run(code, files) == ["True"]
