"""The cores and the memory that this process may use, within a container too."""

import os
from contextlib import suppress
from math import ceil

_GROUP = "/sys/fs/cgroup"


def _words(path: str) -> list[str]:
    try:
        with open(path, encoding="ascii", errors="replace") as file:
            return file.read().split()
    except OSError:
        return []


def _after(words: list[str], key: str) -> int:
    return int(words[words.index(key) + 1])


def cores() -> int:
    """How many processes can work at once."""
    found = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    old = [f"{_GROUP}/cpu/cpu.cfs_{name}_us" for name in ("quota", "period")]
    with suppress(ValueError):  # no limit, or no such files
        quota, period = map(int, _words(f"{_GROUP}/cpu.max") or [w for f in old for w in _words(f)])
        found = min(found, ceil(quota / period)) if quota > 0 else found
    return found


def free_memory() -> int | None:
    """The bytes that can still be had without swapping or being killed; None where unknown."""
    room = []
    with suppress(ValueError):
        room.append(_after(_words("/proc/meminfo"), "MemAvailable:") * 1024)
    for folder, limit, used in _groups():
        with suppress(ValueError, IndexError):
            most = int(_words(f"{folder}/{limit}")[0])
            room.append(most - _after(_words(f"{folder}/memory.stat"), used))
    with suppress(ValueError, ImportError):
        import resource

        most = resource.getrlimit(resource.RLIMIT_AS)[0]
        if most != resource.RLIM_INFINITY:
            room.append(most - _after(_words("/proc/self/status"), "VmSize:") * 1024)
    if not room:
        with suppress(ImportError):
            import psutil

            room.append(psutil.virtual_memory().available)
    return min(room, default=None)


def _groups() -> list[tuple[str, str, str]]:
    """This process's control groups, as a batch system sets them: a folder and two names in it."""
    found = []
    for line in ["0::/", "1:memory:/", *_words("/proc/self/cgroup")]:
        kind, _, path = line.partition(":")[2].partition(":")
        while kind in ("", "memory") and path:
            names = ("memory.limit_in_bytes", "total_rss") if kind else ("memory.max", "anon")
            found.append((f"{_GROUP}/{kind}{path}", *names))
            path = path.rpartition("/")[0]
    return found
