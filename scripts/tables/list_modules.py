"""Prints this interpreter's minor version and the dotted name of every standard module, as JSON."""

from __future__ import annotations

import json
import os
import pkgutil
import sys
from collections.abc import Iterator

# Added by a build or a distribution, and so no part of the version.
LOCAL = ("_sysconfig_vars", "_sysconfigdata", "sitecustomize", "_distutils_system_mod")


def walk(folders: list[str], prefix: str) -> Iterator[str]:
    for module in pkgutil.iter_modules(folders):
        if not module.name.isidentifier() or module.name.startswith(LOCAL):
            continue
        name = prefix + module.name
        yield name
        is_test_suite = module.name in ("test", "tests", "idle_test") and prefix != ""
        if (
            module.ispkg
            and not is_test_suite
            and (not name.startswith("test.") or name == "test.support")
        ):
            inside = [os.path.join(folder, module.name) for folder in folders]
            children = walk(inside, name + ".")
            yield from (
                child for child in children if name != "test" or child.startswith("test.support")
            )


if __name__ == "__main__":
    names = {
        *walk(sys.path, ""),
        *sys.builtin_module_names,
        *getattr(sys, "stdlib_module_names", ()),
    }
    names |= {"_frozen_importlib", "_frozen_importlib_external"}
    json.dump({"minor": sys.version_info.minor, "names": sorted(names)}, sys.stdout)
