from textwrap import dedent

START = """
    import portent, pathlib, bystander, a_top, pkg, base
    from base import N
    def edit(name, text):
        pathlib.Path(__file__).with_name(name).write_text(text)
"""
FILES = {
    "base.py": "N = 1",
    "z_middle.py": "from base import N\nM = N * 10",
    "a_top.py": "from z_middle import *\nfrom base import N as n\nTOTAL = M + n",
    "pkg/__init__.py": "import portent\nportent.export('base', 'N')",
    "bystander.py": "import base\nif 0:\n    from base import N\ndef f():\n    from base import N",
}


def program(code):
    return dedent(START) + dedent(code)


def test_dependants_run_after_their_sources(run):
    code = """
        edit("base.py", "N = 2")  # The same size, within the same second.
        print([module.__name__ for module in portent.reload(base)], a_top.TOTAL, pkg.N, N)
    """
    assert run(program(code), FILES) == ["['base', 'z_middle', 'a_top', 'pkg'] 22 2 2"]


def test_a_failed_reload_leaves_the_old_state(run):
    code = """
        before = [dict(vars(module)) for module in (base, a_top, pkg)]
        for text in ["N = (", "N = 2; NEW = 1; 1 / 0", "RENAMED = 2", "N = None"]:
            edit("base.py", text)
            try:
                portent.reload(base)
            except Exception as error:
                print(type(error).__name__)
            assert [vars(module) for module in (base, a_top, pkg)] == before and N == 1
    """
    kinds = ["SyntaxError", "ZeroDivisionError", "ImportError", "TypeError"]
    assert run(program(code), FILES) == kinds


def test_cycles_end_and_listeners_do_not_pile_up(run):
    code = """
        import portent, a
        print([module.__name__ for module in portent.reload(a)])
        import late
    """
    files = {
        "a.py": """
            import portent
            A = 1
            portent.on_import(lambda module: module.__name__ == "late" and print("told"))
            from b import B
        """,
        "b.py": "from a import A\nB = 2",
        "late.py": "import a",
    }
    assert run(code, files) == ["['a', 'b']", "told"]
