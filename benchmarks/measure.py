"""Time whole processes."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import psutil

REPEATS = 15
PATIENCE = 3.0  # seconds: a command is not repeated beyond this


class Run(NamedTuple):
    """What a command printed, its median time, and the peak memory of all its processes."""

    output: str
    seconds: float
    megabytes: float

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The JSON that feyncount printed."""
        return json.loads(self.output)

    @property
    def count(self) -> str:
        """feyncount's last count."""
        return self.rows[-1]["count"]

    def cells(self) -> list[str]:
        """The time and the memory, for a table."""
        return [f"{self.seconds:.3g} s", f"{self.megabytes:.0f} MB"]


def _once(command: list[str], folder: os.PathLike[str] | None, cache: str) -> Run:
    peak, over = 0, threading.Event()

    def watch(pid: int) -> None:
        nonlocal peak
        while not over.wait(0.5):
            try:
                family = [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            except psutil.Error:
                continue  # a process has just ended

    names = os.environ | {"FEYNCOUNT_CACHE": cache}
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors, cwd=folder, env=names)
        threading.Thread(target=watch, args=[process.pid], daemon=True).start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        over.set()
        process.returncode = status
        if status:
            errors.seek(0)
            sys.exit(f"failed: {command}\n{errors.read()}")
        output.seek(0)
        own = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Run(output.read(), seconds, max(peak, own) / 2**20)


def side_by_side(
    commands: Sequence[list[str]], folder: os.PathLike[str] | None = None, repeats: int = REPEATS
) -> list[Run]:
    """Run commands in turn, several times if they are short. Each turn starts with no cache."""
    runs: list[list[Run]] = [[] for _ in commands]
    for _ in range(repeats):
        wanted = [sum(run.seconds for run in own) < PATIENCE for own in runs]
        with tempfile.TemporaryDirectory() as cache:
            for place, command in enumerate(commands):
                if any(own for own, same in zip(wanted, commands, strict=True) if same == command):
                    runs[place].append(_once(command, folder, cache))
    return [
        Run(own[0].output, statistics.median(r.seconds for r in own), max(r.megabytes for r in own))
        for own in runs
    ]


def measure(
    command: list[str], folder: os.PathLike[str] | None = None, repeats: int = REPEATS
) -> Run:
    """Run one command."""
    return side_by_side([command], folder, repeats)[0]


def command_line(*arguments: object) -> list[str]:
    """That of feyncount."""
    return [sys.executable, "-m", "feyncount", *map(str, arguments), "--format", "json"]


def feyncount(*arguments: object, repeats: int = REPEATS) -> Run:
    """Run the command for the first time: with an empty cache."""
    return measure(command_line(*arguments), repeats=repeats)


def table_row(*cells: object) -> None:
    """Print a line of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table_head(*names: str) -> None:
    """Start a Markdown table."""
    print()
    table_row(*names)
    print("|---" + "|--:" * (len(names) - 1) + "|")
