"""CPython's side of each comparison: one JSON request a line in, one answer a line out.

`{"source": BASE64, "tree": BOOL}` gives the error's type, line and message, or the tree.
`{"snippets": PATH}` gives a file's strings and doctests: in CPython's tests, they are programs.
"""

from __future__ import annotations

import ast
import base64
import contextlib
import doctest
import json
import sys
import textwrap
import warnings
from pathlib import Path

from shapes import module_shape


def judge(source: bytes, wants_tree: bool) -> object:
    try:
        compile(source, "<source>", "exec", dont_inherit=True)
    except Exception as error:  # Whatever it is, it is the verdict.
        return {
            "error": type(error).__name__,
            "line": getattr(error, "lineno", None),
            "message": str(error),
        }
    return {"tree": module_shape(source) if wants_tree else None}


def snippets(path: str) -> list[str]:
    found: set[str] = set()
    for node in ast.walk(ast.parse(Path(path).read_bytes())):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            found.add(node.value)
            found.add(textwrap.dedent(node.value))
            with contextlib.suppress(ValueError):
                found.update(
                    example.source for example in doctest.DocTestParser().get_examples(node.value)
                )
    return sorted(text for text in found if ">>> " not in text)


def main() -> None:
    warnings.simplefilter("ignore")
    sys.setrecursionlimit(10_000)
    for line in sys.stdin:
        request = json.loads(line)
        if "snippets" in request:
            answer: object = snippets(request["snippets"])
        else:
            answer = judge(base64.b64decode(request["source"]), request["tree"])
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
