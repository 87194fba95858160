"""Asks portent. Anything but a JSON answer counts as `unknown`."""

from __future__ import annotations

import json
import select
import subprocess
import threading
from typing import Protocol

from launch import REPOSITORY, TIME_LIMIT, Answer, Launch

SERVER = ["node", "--stack-size=3900", str(REPOSITORY / "scripts/conform/serve.mjs")]


class Portent(Protocol):
    def predict(self, launch: Launch) -> Answer: ...

    def close(self) -> None: ...


class Program:
    """A `portent` executable, started once for each question."""

    def __init__(self, argv: list[str]) -> None:
        self.argv = argv

    def predict(self, launch: Launch) -> Answer:
        try:
            done = launch.run([*self.argv, "explain", "--json", "--", *launch.argv], {})
        except subprocess.TimeoutExpired:
            return unknown(f"no answer in {TIME_LIMIT} s")
        return read_answer(done.stdout, done.stderr.strip()[-200:])

    def close(self) -> None:
        pass


class Library:
    """The library API, built from the source and kept in one process for every question."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.server: subprocess.Popen[str] | None = None

    def predict(self, launch: Launch) -> Answer:
        cwd = str(launch.root / launch.cwd)
        question = json.dumps({"command": launch.argv, "cwd": cwd, "env": launch.environment})
        with self.lock:
            server = self.server = self.server or start_server()
            assert server.stdin and server.stdout
            print(question, file=server.stdin, flush=True)
            ready, _, _ = select.select([server.stdout], [], [], TIME_LIMIT)
            line = server.stdout.readline() if ready else ""
            if not line:
                self.close()
        return read_answer(line, "portent ended" if ready else f"no answer in {TIME_LIMIT} s")

    def close(self) -> None:
        if self.server:
            self.server.kill()
            self.server.wait()
            self.server = None


def start_server() -> subprocess.Popen[str]:
    pipe = subprocess.PIPE
    server = subprocess.Popen(SERVER, stdin=pipe, stdout=pipe, encoding="utf-8")
    if not (server.stdout and server.stdout.readline()):
        raise SystemExit("portent does not build")
    return server


def read_answer(text: str, failure: str) -> Answer:
    try:
        answer: Answer = json.loads(text)
    except ValueError:
        return unknown(f"no JSON: {failure}")
    return answer


def unknown(reason: str) -> Answer:
    return {"outcome": "unknown", "doubts": [{"reason": reason}]}
