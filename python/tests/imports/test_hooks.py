from textwrap import dedent

ALL_ON = """
    import portent, pkg
    portent.enable_path_syntax()
    portent.enable_search_path()
    portent.install_excepthook()
    portent.on_import(print)
    portent.import_file("v.1/far")
    from portent.STDLIB import colorsys
"""
FILES = {
    "v.1/far/__init__.py": "",
    "pkg/__init__.py": "import portent\nportent.submodules()\nportent.export('._a', 'A')",
    "pkg/_a.py": "class A: pass",
}


def program(before, after):
    return dedent(before) + dedent(ALL_ON) + dedent(after)


def test_importing_portent_loads_and_changes_nothing(run):
    code = """
        import builtins, sys
        def state():
            return list(sys.meta_path), list(sys.path_hooks), builtins.__import__, sys.excepthook
        before, loaded = state(), set(sys.modules)
        import portent
        print(set(sys.modules) - loaded)
        helpers = [getattr(portent, name) for name in portent.__all__ if name != "run_tests"]
        assert state() == before
    """
    assert run(code) == ["{'portent'}"]


def test_every_hook_can_be_removed_and_installed_again(run):
    before = """
        import builtins, importlib, inspect, sys
        def state():
            hooks = builtins.__import__, importlib._bootstrap._gcd_import, inspect.getfile
            return list(sys.meta_path), sys.excepthook, hooks
        before = state()
    """
    after = """
        assert state() != before
        portent.remove_hooks()
        print(state() == before, type(pkg) is type(sys))
        with portent.enable_search_path() as first, portent.enable_search_path():
            first.remove()
            print(state() == before)
        print(state() == before)
        from portent.STDLIB import keyword
        portent.import_file("v.1/again.py")
    """
    files = {**FILES, "v.1/again.py": "print('again')"}
    assert run(program(before, after), files) == ["True True", "False", "True", "again"]


def test_a_later_wrapper_of_import_survives_removal(run):
    after = """
        import builtins
        ours = builtins.__import__
        theirs = builtins.__import__ = lambda *args, **named: ours(*args, **named)
        portent.remove_hooks()
        __search_path__ = []
        import keyword
        print(builtins.__import__ is theirs)
    """
    assert run(program("", after), FILES) == ["True"]


def test_a_modules_warning_still_points_at_its_importer(run):
    after = """
        import warnings
        with warnings.catch_warnings(record=True) as caught:
            import old
        print(caught[0].filename)
    """
    files = {**FILES, "old.py": "import warnings\nwarnings.warn('old', stacklevel=2)"}
    assert run(program("", after), files) == ["ROOT/main.py"]
