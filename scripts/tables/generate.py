"""Makes src/python/stdlib.generated.json from real interpreters: generate.py PYTHON...

A version whose interpreter is not given keeps what the file has.
src/python/table-format.ts describes the format.
"""

from __future__ import annotations

import difflib
import json
import marshal
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
OUTPUT = HERE.parents[1] / "src" / "python" / "stdlib.generated.json"
OLDEST_MINOR = 9
# These exist, but are not imported: they open windows, print, or are CPython's own tests.
UNDESCRIBED = ("test", "tests", "idlelib", "turtledemo", "antigravity", "this", "__main__")
UNDESCRIBED_PREFIXES = (
    "_test",
    "_xxtest",
    "_ctypes_test",
    "xx",
    "__hello",
    "__phello",
    "lib2to3.fixes.",
)

Table = dict[str, list[str]]


def run(python: str, script: str, *args: str) -> subprocess.CompletedProcess[bytes]:
    command = [python, "-I", "-S", str(HERE / script), *args]
    with tempfile.TemporaryDirectory() as folder:
        return subprocess.run(
            command, capture_output=True, stdin=subprocess.DEVNULL, cwd=folder, timeout=120
        )


def describe(python: str, name: str) -> dict[str, Any] | None:
    if name.startswith(UNDESCRIBED_PREFIXES) or any(
        part in UNDESCRIBED for part in name.split(".")
    ):
        return None
    result = run(python, "describe_module.py", name)
    if result.returncode != 0:
        print(f"{name}: {result.stderr.decode().strip().splitlines()[-1]}", file=sys.stderr)
        return None
    description: dict[str, Any] = marshal.loads(result.stdout)
    return description


def name_token(module: str, name: str, kind: str, *details: Any) -> str:
    if kind == "module":
        return f"{name}>{'' if details[0] == name else details[0]}"
    if kind == "class":
        home, bases = details
        short = home.removesuffix(name) if home.endswith(f".{name}") else home
        if short == f"{module}.":
            short = ""
        return ",".join([f"{name}:{short}", *(base.replace("builtins.", ".") for base in bases)])
    if kind == "constant":
        return name + "=" + json.dumps(details[0]).replace(" ", "\\u0020")
    return name if kind == "function" else f"{name}."


def tokens(module: str, description: dict[str, Any] | None) -> list[str]:
    if description is None:
        return ["!"]
    names = [name_token(module, name, *value) for name, value in description["names"].items()]
    exported = (
        [] if description["all"] is None else ["*", *(f"*{name}" for name in description["all"])]
    )
    imports = [f"<{name}" for name in description["imports"]]
    registers = [f"+{name}" for name in description["registers"]]
    return [f"!{description['form']}", *imports, *registers, *exported, *names]


def read_interpreter(python: str) -> tuple[int, Table]:
    listing = json.loads(run(python, "list_modules.py").stdout)
    table: Table = {}
    pending: list[str] = listing["names"]
    with ThreadPoolExecutor(2) as pool:
        while pending:
            descriptions = list(pool.map(lambda name: describe(python, name), pending))
            table.update({name: tokens(name, found) for name, found in zip(pending, descriptions)})
            # Some modules, as os.path, have no file: their parent puts them in sys.modules.
            pending = sorted(
                {child for found in descriptions if found for child in found["children"]}
                - set(table)
            )
    return listing["minor"], table


def merge(versions: dict[int, list[str]]) -> str:
    """One text for all versions: each keeps its own order, and what they share stands once."""
    merged: list[tuple[str, int]] = []
    for minor, own in sorted(versions.items()):
        bit = 1 << (minor - OLDEST_MINOR)
        matcher = difflib.SequenceMatcher(None, [token for token, _ in merged], own, autojunk=False)
        previous, merged = merged, []
        for tag, start, end, own_start, own_end in matcher.get_opcodes():
            merged += [
                (token, mask | bit if tag == "equal" else mask)
                for token, mask in previous[start:end]
            ]
            if tag != "equal":
                merged += [(token, bit) for token in own[own_start:own_end]]
    words, current = [], 0
    for token, mask in merged:
        if mask != current:
            words.append(f"#{mask:x}")
        words.append(token)
        current = mask
    return " ".join(words)


def read_output() -> dict[int, Table]:
    tables: dict[int, Table] = {}
    for name, text in (json.loads(OUTPUT.read_text()) if OUTPUT.exists() else {}).items():
        mask = 0
        for word in text.split(" "):
            if word.startswith("#"):
                mask = int(word[1:], 16)
                continue
            for bit in range(mask.bit_length()):
                if mask >> bit & 1:
                    tables.setdefault(OLDEST_MINOR + bit, {}).setdefault(name, []).append(word)
    return tables


def main(pythons: list[str]) -> None:
    if not pythons:
        sys.exit(__doc__)
    fresh = dict(read_interpreter(python) for python in pythons)
    tables = {**read_output(), **fresh}
    names = sorted({name for table in tables.values() for name in table})
    modules = {
        name: merge({minor: table[name] for minor, table in tables.items() if name in table})
        for name in names
    }
    OUTPUT.write_text(json.dumps(modules, indent=0) + "\n")


if __name__ == "__main__":
    main(sys.argv[1:])
