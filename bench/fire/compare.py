"""Runs the same commands through `portent call` and Python Fire, and compares stdout and exit code.

ENV/bin/python bench/fire/compare.py      ENV needs `pip install fire`
"""

from __future__ import annotations

import os
import shlex
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
COMMANDS = """
sample add 1 2
sample add 1
sample add --b=2.5 --a -4
sample add [1] [2,3]
sample.py add a b - upper
sample show '"10"'
sample show 1,2
sample show '{a: [1, b], 2: None}'
sample show 007
sample show 1e3
sample show 'two words é'
sample greet ann --loud
sample greet ann --noloud --end-mark !
sample greet -n ann -l
sample gather 1 x --key=3 --flag
sample gather - X upper -- --separator=X
sample count 3
sample point 1 2
sample point 1 2 - y
sample adder 1 - 2
sample nothing
sample later 21
sample LIMITS
sample LIMITS high night
sample Cart --total 5 put 2 - put 3 - doubled
sample Cart put --price=4 total
sample add
sample absent
sample fail
textwrap wrap 'one two three four' --width 9
calendar isleap 2024
os.path splitext a/b.txt
base64 b64encode "b'hi'"
urllib.parse urlparse http://example.test/a?b=1 - query
"""


def run(tool: list[str], words: list[str]) -> tuple[int, str]:
    done = subprocess.run(
        [sys.executable, "-B", "-m", *tool, *words],
        cwd=HERE,
        env={**os.environ, "PYTHONPATH": str(HERE.parents[1] / "python")},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        check=False,
    )
    return done.returncode, done.stdout


def main() -> int:
    if run(["fire"], ["sample", "add", "1"])[0] != 0:
        sys.exit(f"{sys.executable} cannot run Fire; install it with `pip install fire`")
    commands = COMMANDS.strip().splitlines()
    same = 0
    for command in commands:
        ours, theirs = (run(tool, shlex.split(command)) for tool in (["portent", "call"], ["fire"]))
        same += ours == theirs
        print(f"same     {command}" if ours == theirs else f"DIFFERS  {command}\n{ours}\n{theirs}")
    print(f"{same} of {len(commands)} commands give the same output and exit code")
    return int(same != len(commands))


if __name__ == "__main__":
    sys.exit(main())
