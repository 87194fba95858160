import pytest

HIDERS = {f"{name}.py": "WHO = 'local'" for name in ["random", "json", "time", "types", "lib"]}


@pytest.mark.parametrize("before", ["pass", "import random, json, email"])
def test_standard_modules_work_beside_files_that_hide_them(run, before):
    code = f"""
        {before}
        from portent.STDLIB import random, json, tempfile, sys, os
        from portent.STDLIB.json.decoder import JSONDecoder
        import portent.STDLIB.os.path as path
        from portent.STDLIB.email.generator import random as its_random
        assert its_random is random
        from portent import LOCALS
        assert JSONDecoder is json.JSONDecoder and path is os.path
        assert tempfile._Random is random.Random
        import random as plain
        print(json.loads("[1]"), plain.WHO, LOCALS.random is plain, LOCALS.time.WHO)
    """
    assert run(code, HIDERS) == ["[1] local True local"]


def test_libs_gives_only_what_is_installed(run):
    code = """
        import sys
        sys.path.append(sys.path[0] + "/site-packages")
        from portent.LIBS import lib
        import portent.LIBS
        print(lib.part.WHO, hasattr(portent.LIBS, "os"))
        for statement in ["LIBS import os", "LOCALS import os", "STDLIB import lib"]:
            try:
                exec("from portent." + statement)
            except portent.ExplicitImportError as error:
                assert all(folder in str(error) for folder in error.folders) and error.folders
                print(str(error).partition(";")[0])
    """
    files = {
        **HIDERS,
        "site-packages/lib/__init__.py": "import lib.part\nfrom random import Random",
        "site-packages/lib/part.py": "WHO = 'installed'",
    }
    assert run(code, files) == [
        "installed False",
        "No module named 'os' in the installed packages",
        "No module named 'os' in the project",
        "No module named 'lib' in the standard library",
    ]
