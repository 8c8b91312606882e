"""The limits of a job's own control group, in made-up copies of /proc and /sys."""

import os

import pytest

from feyncount._runtime import machine

GB = 1 << 30
LAYOUTS = {
    "version 2": {
        "proc/self/cgroup": "0::/slurm/job 7/step\n",
        "proc/self/mountinfo": "30 1 0:2 / {}/sys rw - cgroup2 cgroup2 rw\n",
        "sys/cpu.max": "max 100000",
        "sys/slurm/job 7/cpu.max": "250000 100000",
        "sys/slurm/job 7/memory.max": f"{3 * GB}",
        "sys/slurm/job 7/memory.stat": f"anon {GB}\nfile {GB}",
        "sys/slurm/job 7/step/memory.max": "max",
    },
    "version 1": {
        "proc/self/cgroup": "4:memory:/job\n3:cpu,cpuacct:/job\n",
        "proc/self/mountinfo": "30 1 0:2 / {0}/c rw - cgroup cgroup rw,cpu,cpuacct\n"
        "31 1 0:3 /job {0}/m rw shared:1 - cgroup cgroup rw,memory\n",
        "c/cpu.cfs_quota_us": "-1",
        "c/cpu.cfs_period_us": "100000",
        "c/job/cpu.cfs_quota_us": "300000",
        "c/job/cpu.cfs_period_us": "100000",
        "m/memory.limit_in_bytes": f"{3 * GB}",
        "m/memory.stat": f"rss 5\ntotal_rss {GB}",
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_limits_are_those_of_the_job(layout, tmp_path, monkeypatch):
    files = LAYOUTS[layout] | {"proc/meminfo": "MemAvailable: 99000000 kB"}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text.format(tmp_path))
    monkeypatch.setattr(machine, "_PROC", str(tmp_path / "proc"))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert (machine.cores(), machine.free_memory()) == (3, 2 * GB)
