FILES = {
    "util.py": "WHO = 'top'",
    "one/util.py": "WHO = 'one'",
    "two/util/__init__.py": "WHO = 'two'\nimport json",
    "two/util/deep.py": "import util\nWHO = 'deep in ' + util.WHO",
    "other.py": "import util",
}


def test_the_list_is_read_at_each_import_and_binds_only_its_file(run):
    code = """
        import portent, sys, time
        __search_path__ = ["one"]
        import util
        print(util.WHO)
        hook = portent.enable_search_path()
        import util
        print(util.WHO)
        __search_path__.insert(0, "two")
        import util.deep
        import util.deep as deep
        from util.deep import WHO
        print(util.WHO, WHO, deep is util.deep)
        time.strptime("1", "%H")  # C code imports a module here.
        __search_path__ = sys.path
        import os.path, time, other
        print(other.util.WHO, os is sys.modules["os"])
        __search_path__ = []
        hook.remove()
        import util
        print(util.WHO)
    """
    assert run(code, FILES) == ["top", "one", "two deep in two True", "top True", "top"]


def test_a_miss_lists_the_folders(run):
    code = """
        import portent
        portent.enable_search_path()
        for __search_path__ in [["one", "nowhere/.."], [], "one", [1]]:
            try:
                import sys
            except ImportError as error:
                print(type(error) is portent.ExplicitImportError and error.folders, error)
    """
    assert run(code, FILES) == [
        "('ROOT/one', 'ROOT') No module named 'sys' in __search_path__; looked in ROOT/one, ROOT",
        "() No module named 'sys' in __search_path__; there is no folder to look in",
        *["False __search_path__ must be a list of folders"] * 2,
    ]
