"""Many links to one wrapper: the link's name chooses the module."""

from __future__ import annotations

import os

from portent._launch import UsageError


def choose_file(link: str, folder: str) -> str:
    """For `bin/tool-util-one`, the `util_one` in a folder that is relative to the wrapper."""
    wrapper = os.path.realpath(link)
    folder = os.path.normpath(os.path.join(os.path.dirname(wrapper), folder))
    if not os.path.isdir(folder):
        raise UsageError(f"--multi-call: there is no folder {folder!r}")
    typed = os.path.basename(link)
    prefix = os.path.splitext(os.path.basename(wrapper))[0] + "-"
    short = typed[len(prefix) :] if typed.startswith(prefix) else typed.partition("-")[2]
    names = [name.replace("-", "_") for name in (short, typed) if name]
    for name in names:
        for file in (name + ".py", os.path.join(name, "__main__.py")):
            if os.path.isfile(os.path.join(folder, file)):
                return os.path.join(folder, file)

    from portent._launch.nearest import did_you_mean

    advice = did_you_mean(names[0] + ".py", os.listdir(folder), cutoff=0.75)
    raise UsageError(f"{typed!r} would run {names[0]}.py, which is not in {folder!r}{advice}")
