from textwrap import dedent

import pytest


@pytest.fixture
def run(python, project):
    """Run `code` as main.py among these files. It must succeed; its output is returned."""

    def run(code, files=None, env=None):
        root = project({**(files or {}), "main.py": dedent(code)})
        # Without `site`, whose .pth files may load the modules that a test hides.
        result = python.run("-S", root / "main.py", cwd=root.parent, env=env)
        assert (result.returncode, result.stderr) == (0, "")
        return result.stdout.replace(str(root), "ROOT").splitlines()

    return run
