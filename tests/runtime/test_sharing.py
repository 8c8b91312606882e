"""Helpers and executors: what they return, and what they keep."""

import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import pytest

from feyncount import count
from feyncount._runtime import pool, sharing

TENSORS = "sum(type(o).__name__ == 'SparseTensor' for o in __import__('gc').get_objects())"
NOISE = "import os; print('This is the cluster Python', flush=True); os.write(2, b'hello')"


def test_a_helper_that_prints_at_start_up_gives_its_result(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(NOISE)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    results, deadline = [], time.monotonic() + 120
    with pool.helpers(1, lambda call: results.append(call(partial(pow, 2, 10)))):
        while not results and time.monotonic() < deadline:
            time.sleep(0.01)
    assert results == [1024]


def test_a_helper_that_is_stuck_holds_nothing_up(tmp_path):
    stuck = "import sys, time\nif len(sys.orig_argv) > 3: time.sleep(1000)"
    (tmp_path / "sitecustomize.py").write_text(stuck)
    code = (
        "from feyncount._runtime import sharing; sharing._TRIAL = sharing.WORTHWHILE = 0; "
        "import feyncount; print(feyncount.count('sm', 'e+ e- > Z H', loops=2, jobs=2))"
    )
    names = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", code], env=names, capture_output=True, timeout=240)
    assert done.stdout.split() == [b"1067188"]  # FORM


def test_a_worker_process_keeps_no_tensors():
    with ProcessPoolExecutor(1, get_context("spawn")) as workers:
        assert count("sm", "e+ e- > Z H", loops=2, executor=workers) == 1_067_188  # FORM
        workers.submit(exec, "import gc; gc.collect()").result()
        assert workers.submit(eval, TENSORS).result() == 0


@pytest.mark.parametrize("is_told", [True, False])
def test_a_worker_thread_drops_its_tool_even_if_it_is_not_told(is_told, monkeypatch):
    if not is_told:
        monkeypatch.setattr(sharing, "release", bool)
    with ThreadPoolExecutor(2) as workers:
        assert count("sm", "e+ e- > Z H", loops=2, executor=workers) == 1_067_188
        for _, alarm in [] if is_told else [*sharing._resting.values()]:
            alarm.join()
        assert not sharing._resting
