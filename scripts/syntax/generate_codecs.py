"""Writes src/syntax/codecs.generated.json from the running CPython's `encodings` package."""

import codecs
import encodings
import encodings.aliases
import importlib
import json
import pkgutil
from pathlib import Path

TARGET = Path(__file__).parents[2] / "src/syntax/codecs.generated.json"
ASCII = "".join(map(chr, range(128)))


def single_byte_table(name: str) -> str:
    """Each byte's character, or U+FFFD. A first half that is ASCII is left out."""
    table = "".join(bytes([byte]).decode(name, "replace") for byte in range(256))
    return table.removeprefix(ASCII)


def main() -> None:
    tables: dict[str, str] = {}
    names: dict[str, str] = {}
    for module in pkgutil.iter_modules(encodings.__path__):
        name = module.name
        try:
            "".encode(name)
            codecs.lookup(name)
        except (LookupError, UnicodeError):
            continue
        names[name] = " ".join(
            sorted(alias for alias, to in encodings.aliases.aliases.items() if to == name)
        )
        source = importlib.import_module(f"encodings.{name}")
        if name in ("ascii", "latin_1", "charmap") or hasattr(source, "decoding_table"):
            tables[name] = single_byte_table(name)
    TARGET.write_text(json.dumps({"aliases": names, "tables": tables}, indent=0) + "\n")


if __name__ == "__main__":
    main()
