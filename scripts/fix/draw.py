"""Prints a package's mutants as JSON lines: python draw.py PACKAGE_FOLDER COUNT SEED."""

from __future__ import annotations

import ast
import json
import sys
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "conform"))

from mutants import IMPORTS, Mutant, draw, last_line  # type: ignore[import-not-found]


def moved(mutant: Mutant) -> Mutant:
    """A hoist that also takes the import from where it stood, which leaves no hint of the cure."""
    original = mutant.file.read_text(encoding="utf-8")
    nodes = (node for node in ast.walk(ast.parse(original)) if isinstance(node, IMPORTS))
    node = next(node for node in nodes if node.lineno == mutant.line)
    old, lines = original.split("\n"), mutant.text.split("\n")
    added = next(index for index, line in enumerate(old) if line != lines[index])
    shift = int(added < node.lineno)
    lines[node.lineno - 1 + shift : last_line(node) + shift] = [" " * node.col_offset + "pass"]
    return replace(mutant, kind="move", text="\n".join(lines))


def main() -> None:
    hoists = 0
    for mutant in draw(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])):
        hoists += mutant.kind == "hoist"
        chosen = moved(mutant) if mutant.kind == "hoist" and hoists % 2 else mutant
        print(json.dumps({**vars(chosen), "file": str(chosen.file)}))


if __name__ == "__main__":
    main()
