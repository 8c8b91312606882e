"""The cores and the memory that this process may use, within a container or a batch job too."""

import gc
import os
from collections.abc import Iterator
from contextlib import suppress
from math import ceil

_PROC = "/proc"
# In each version of control groups: the file with a limit on memory, and what counts against it.
_MEMORY_LIMITS = (
    ("memory.max", "anon"),
    ("memory.high", "anon"),
    ("memory.limit_in_bytes", "total_rss"),
)


def _text(path: str) -> str:
    try:
        with open(path, encoding="utf-8", errors="replace") as file:
            return file.read()
    except OSError:
        return ""


def _after(key: str, path: str) -> int:
    """The number that follows a word in a file."""
    words = _text(path).split()
    return int(words[words.index(key) + 1])


def _groups(controller: str) -> Iterator[str]:
    """The folders of this process's control group and of all above it: each may set a limit."""
    own: dict[str, str] = {}  # by controller; version 2 of control groups has the one name ""
    for line in _text(f"{_PROC}/self/cgroup").splitlines():
        names, _, path = line.partition(":")[2].partition(":")
        own |= dict.fromkeys(names.split(","), path)
    for line in _text(f"{_PROC}/self/mountinfo").splitlines():
        mount, _, system = (part.split() for part in line.partition(" - "))
        if system[:1] == ["cgroup2"]:
            path = own.get("", "")
        elif system[:1] == ["cgroup"] and controller in system[-1].split(","):
            path = own.get(controller, "")
        else:
            continue
        root, folder = mount[3:5]  # a container sees only the groups below some root
        steps = path.removeprefix(root).strip("/").split("/")
        yield from (os.path.join(folder, *steps[:depth]) for depth in range(len(steps) + 1))


def cores() -> int:
    """How many processes can work at once."""
    if hasattr(os, "sched_getaffinity"):
        limits = [len(os.sched_getaffinity(0))]
    else:
        limits = [os.cpu_count() or 1]
    for folder in _groups("cpu"):
        files = ("cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
        with suppress(ValueError):  # no limit, or no such files
            quota, period = map(int, " ".join(_text(f"{folder}/{name}") for name in files).split())
            if quota > 0:
                limits.append(ceil(quota / period))
    return min(limits)


def free_memory() -> int | None:
    """The bytes that can still be had without swapping or being killed; None where unknown."""
    room = []
    with suppress(ValueError):
        room.append(_after("MemAvailable:", f"{_PROC}/meminfo") * 1024)
    for folder in _groups("memory"):
        for limit, used in _MEMORY_LIMITS:
            with suppress(ValueError):
                room.append(int(_text(f"{folder}/{limit}")) - _after(used, f"{folder}/memory.stat"))
    with suppress(ValueError, ImportError):
        import resource  # Windows has none

        most = resource.getrlimit(resource.RLIMIT_AS)[0]
        if most != resource.RLIM_INFINITY:
            room.append(most - _after("VmSize:", f"{_PROC}/self/status") * 1024)
    if not room:
        with suppress(ImportError):
            import psutil

            room.append(psutil.virtual_memory().available)
    return min(room, default=None)


def collect_rarely() -> None:
    """For processes of our own. Tensors are many objects, and hold no cycles to be found."""
    gc.set_threshold(200_000)
