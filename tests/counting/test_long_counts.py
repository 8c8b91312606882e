"""Forecasts, warnings, time-outs and memory. No test here depends on how fast the machine is."""

import json
import random

import pytest

import feyncount
from feyncount import FeyncountError, Model, count, count_card, count_table, forecast
from feyncount._counting import run
from feyncount._counting.forecasts import need, report
from feyncount._counting.methods.skeletons import SkeletonJob
from feyncount._runtime import machine
from feyncount._tensors import joins

ENDLESS = ["count", "e+ e- > Z H", "--model", "sm", "--jobs", 1, "--loops"]

pytestmark = pytest.mark.usefixtures("clock")


def test_a_dry_run_counts_nothing(cli, monkeypatch):
    monkeypatch.setattr(SkeletonJob, "run", None)
    small, large = json.loads(cli(*ENDLESS, "0,6", "--dry-run")[1])
    assert (small["method"], large["method"]) == ("trees", "skeletons")
    assert large["seconds_high"] > large["seconds"] > large["seconds_low"] > small["seconds"]
    assert large["bytes"] > small["bytes"] > 0
    assert "memory" in cli(*ENDLESS, 1, "--dry-run", "--format", "table")[1]


@pytest.mark.parametrize(
    "request_",
    [
        {"loops": 24, "legs": 0},
        {"loops": 3, "legs": 9000},
        {"loops": 300, "legs": 50, "weighted": True},
    ],
    ids=str,
)
def test_the_forecast_of_an_integral_grows_with_it(request_, monkeypatch, integrals_first):
    monkeypatch.setattr(report, "SECONDS", 0.3)
    (large,), (small,) = forecast("effective", **request_), forecast("effective", legs=3, loops=1)
    assert (large.method, large.seconds > small.seconds) == ("integral", True)


@pytest.mark.parametrize(
    ("process", "loops", "method"),
    [("g g > g g", 1, "skeletons"), ("g g > g g", 4, "integral"), ("g > g / q", 5, "skeletons")],
)
def test_the_cheapest_method_is_chosen(process, loops, method):
    assert forecast("qcd", process, loops=loops)[0].method == method


def test_a_long_count_warns_and_a_timeout_keeps_its_rows(cli, monkeypatch):
    monkeypatch.setattr(report, "LONG", 0)
    monkeypatch.setattr(report, "_AT_START", 0.2)
    monkeypatch.setattr(run, "_LAST_LOOK", 0.1)
    status, output, errors = cli(*ENDLESS, "0,6", "--timeout", 1.5)
    assert (status, output) == (2, "")
    assert "Cheaper: a loop fewer" in errors
    assert "finished:\n  legs  loops  count\n     4      0      4\n" in errors
    assert "error: stopped at the timeout of 1.5 s" in errors


def test_timeouts_in_python(notes):
    with pytest.raises(TimeoutError):
        count_table("effective", legs=0, loops=[2, 24], timeout=0.5)
    assert notes().split()[-3:] == ["0", "2", "3"]
    with pytest.raises(FeyncountError, match="timeout"):
        count_card(["generate p p > t t~", "add process e+ e- > all all j j j j"], timeout=0.5)
    assert notes().split()[-3:] == ["t", "t~", "7"]
    with pytest.raises(FeyncountError, match="above 0"):
        count("phi3", legs=3, timeout=0)


@pytest.mark.parametrize(
    "call",
    [
        lambda **limit: feyncount.formula(loops=9, **limit),
        lambda **limit: feyncount.asymptotics("gluon", loops=12, **limit),
        lambda **limit: feyncount.cost("gluon", legs=300, loops=8, **limit),
        lambda **limit: feyncount.paper(**limit),
        lambda **limit: feyncount.load_model(
            "ufo_mssm", restrict="default", loop_order="QED", **limit
        ),
        lambda **limit: feyncount.unit_amplitude("phi3", legs=15, **limit),
    ],
)
def test_whatever_has_the_flag_has_the_argument(call):
    with pytest.raises(TimeoutError):
        call(timeout=0.01)


def test_too_little_memory_gives_one_message(cli, monkeypatch):
    assert (machine.free_memory() or 1) > 0
    monkeypatch.setattr(machine, "free_memory", lambda: 1000)
    monkeypatch.setattr(joins, "_LARGE", 100)
    status, output, errors = cli(*ENDLESS, 3)
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert "out of memory" in errors


def test_a_dense_model_gets_a_range_and_a_note(notes, monkeypatch):
    """Its tensors of three open lines have 60^3 sets of fields for each of 16 sets of legs."""
    monkeypatch.setattr(report, "SECONDS", 0.02)
    monkeypatch.setattr(need, "_SHORTEST", 0.01)
    rng, names = random.Random(0), [f"f{n}" for n in range(60)]
    model = Model(names, [rng.choices(names, k=3) for _ in range(20_000)])
    (row,) = forecast(model, "f0 f1 > f2 f3", loops=2, jobs=1)
    assert (row.unsure, "is unsure" in notes()) == (True, True)
    assert row.bytes_range[0] < 60**3 * 16 * 16 < row.bytes < row.bytes_range[1]
    assert not forecast("qcd", "g g > g g", loops=0)[0].unsure
