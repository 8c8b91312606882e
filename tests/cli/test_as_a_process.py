"""What needs a real process: a terminal, Ctrl-C and a cluster."""

import os
import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest

COUNT = [sys.executable, "-m", "feyncount", "count", "g g > g g", "--model=qcd", "--by=skeleton"]
EAGER = (  # the command, with helpers from the start however fast the machine is
    "from feyncount._runtime import sharing; sharing._TRIAL = sharing.WORTHWHILE = 0; "
    "from feyncount._cli.main import run; run()"
)
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_progress_bar_and_a_clean_end_on_ctrl_c():
    terminal, device = os.openpty()
    with subprocess.Popen(
        [*COUNT, "--loops", "6", "--jobs", "2"],
        stdout=subprocess.PIPE,
        stderr=device,
        start_new_session=True,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(device)
        shown = b""
        while b" left" not in shown:
            shown += os.read(terminal, 4096)
        helpers = wait_for(psutil.Process(process.pid).children)
        os.killpg(process.pid, signal.SIGINT)
        try:
            while chunk := os.read(terminal, 4096):
                shown += chunk
        except OSError:  # all writers are gone
            os.close(terminal)
        assert (process.stdout.read(), process.wait()) == (b"", 130)
    assert b"Traceback" not in shown, shown.decode()
    assert shown.rstrip().endswith(b"feyncount: interrupted")
    wait_for(lambda: not any(map(alive, helpers)))


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_that_a_finaliser_swallows_still_ends_the_command(ending):
    code = f"""if True:
        import signal
        from feyncount._cli import count, main

        class Unlucky:
            def __del__(self):
                signal.raise_signal({int(ending)})

        count.run = lambda args, run=count.run: (bool(Unlucky()), run(args))[1]
        signal.signal(signal.SIGINT, signal.default_int_handler)
        main.run()"""
    done = subprocess.run([sys.executable, "-c", code, *COUNT[3:], "--loops", "4"], **PIPES)
    assert (done.returncode, done.stdout) == (128 + ending, "")


@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_helpers_end_with_the_command(ending):
    with subprocess.Popen([*COUNT, "--loops", "6", "--jobs", "3"], **PIPES) as process:
        wait_for(lambda: len(psutil.Process(process.pid).children()) == 2)
        helpers = psutil.Process(process.pid).children()
        getattr(process, ending)()
        output, errors = process.communicate()
    assert (output, "Traceback" in errors) == ("", False)
    wait_for(lambda: not any(map(alive, helpers)))


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_batch_system_ends_the_job_and_the_finished_rows_are_kept(name):
    ending = getattr(signal, name)
    command = [sys.executable, "-c", EAGER, *COUNT[3:], "--loops", "0,6", "--jobs", "2"]
    default = {"preexec_fn": lambda: signal.signal(ending, signal.SIG_DFL)}
    with subprocess.Popen(command, **default, **PIPES) as process:
        wait_for(psutil.Process(process.pid).children)
        process.send_signal(ending)
        output, errors = process.communicate()
    assert (process.returncode, output) == (128 + ending, "")
    assert errors.split()[-8:] == ["4", "0", "total", "4", "feyncount:", "ended", "by", name]


def test_a_lost_helper_in_a_slim_container(tmp_path):
    (tmp_path / "psutil.py").write_text("raise ImportError")
    slim = os.environ | {"PATH": "", "PYTHONPATH": str(tmp_path)}
    command = [sys.executable, "-c", EAGER, *COUNT[3:], "--loops", "5", "--jobs", "3"]
    with subprocess.Popen(command, env=slim, **PIPES) as process:
        wait_for(psutil.Process(process.pid).children)[0].kill()
        output, errors = process.communicate(timeout=240)
    assert (process.returncode, output.split()[-1], errors) == (0, "741,325,494", "")


@pytest.mark.filterwarnings("ignore")
def test_a_cluster_of_another_version_without_workers_and_gone():
    from distributed import Client, LocalCluster

    with LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        command = [*COUNT, "--loops", "2", "--scheduler", cluster.scheduler_address]
        with Client(cluster) as client:
            client.run(exec, "import feyncount; feyncount.__version__ = '0.9'", {})
        done = subprocess.run(command, **PIPES)
        assert (done.returncode, done.stderr.count("\n")) == (2, 1)
        assert "a worker has feyncount 0.9" in done.stderr
        cluster.scale(0)
        wait_for(lambda: not cluster.scheduler.workers)
        process = subprocess.Popen(command, **PIPES)
        assert "has no workers" in process.stderr.readline()
    output, errors = process.communicate(timeout=120)
    assert (process.returncode, output, errors.count("\n")) == (2, "", 1)
    assert "did not finish" in errors


@pytest.mark.filterwarnings("ignore")  # Dask's own, as the worker dies
def test_a_cluster_that_loses_a_worker():
    from distributed import Client, LocalCluster

    with (
        LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        address = cluster.scheduler_address
        worker = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        worker += ["--nthreads", "1", "--host", "127.0.0.1", "--no-dashboard"]
        workers = [
            subprocess.Popen([*worker, "--name", n], stderr=subprocess.DEVNULL) for n in "ab"
        ]
        try:
            client.wait_for_workers(2, timeout=120)
            command = [*COUNT, "--loops", "5", "--scheduler", address]
            with subprocess.Popen(command, **PIPES) as process:
                victim = next(w for w in cluster.scheduler.workers.values() if w.name == "a")
                wait_for(lambda: victim.has_what and victim.processing)
                workers[0].kill()
                output, errors = process.communicate(timeout=240)
            assert (process.returncode, output.split()[-1], errors) == (0, "741,325,494", "")
            assert len(cluster.scheduler.workers) == 1
        finally:
            for each in workers:
                each.kill()
                each.wait()


def test_an_unreachable_scheduler():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        done = subprocess.run([*COUNT, "--loops", "2", "--scheduler", address], **PIPES)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "cannot reach a Dask scheduler" in done.stderr


@pytest.mark.parametrize("loops", [0, 1])
def test_a_small_count_loads_no_large_library(loops):
    command = ["-X", "importtime", "-m", "feyncount", "count", "g g > g g", "--model=qcd"]
    done = subprocess.run([sys.executable, *command, f"--loops={loops}"], capture_output=True)
    loaded = {line.split()[-1].decode() for line in done.stderr.splitlines()}
    assert "feyncount" in loaded
    assert not loaded & {"numpy", "scipy", "flint", "igraph", "networkx", "matplotlib"}
