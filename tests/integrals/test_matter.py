"""A boson with matter: the integral against the skeletons and against published series."""

import os
import random
from collections import defaultdict

import pytest
from reference import arguments, expected, label, rows, share

from feyncount import Field, Model, breakdown, count, count_table, forecast, load_model
from feyncount._counting.methods import integrals

OPTIONS = ["onepi", "notadpole", "onshell", "floop", "onepr", "tadpole", "offshell", "notfloop"]


def random_case(rng):
    fields = [
        Field(n, n.upper(), fermion=n == "e" or rng.random() < 0.5)
        for n in "ems"[: rng.randint(1, 3)]
    ]
    vertices = ["a " * rng.randint(3, 5) for _ in range(rng.randint(0, 2))]
    for field in fields:
        bosons = rng.choice([[1], [1], [1], [1, 2], [2], [1, 1], [3, 1], []])
        vertices += [f"{field.antiname} {field.name}" + " a" * n for n in bosons]
    model = Model([*fields, Field("a", notadpole=rng.random() < 0.1)], vertices or ["E e a"])
    lines = " ".join(f.name for f in rng.choices(fields, k=rng.choice([0, 0, 1, 1, 2, 3])))
    return model, f"{lines} > {lines}" + " a" * rng.randint(0, 3 - len(lines) // 2)


@pytest.mark.parametrize("seed", share(range(int(os.environ.get("FEYNCOUNT_TEST_SEEDS", "30"))), 2))
def test_the_integral_agrees_with_the_skeletons(seed, monkeypatch):
    rng = random.Random(seed)
    model, process = random_case(rng)
    more = {
        "options": rng.sample(OPTIONS, rng.randint(0, 2)),
        "weighted": rng.random() < 0.25,
        "jobs": 1,
    }
    top, found = 3 if len(process) < 12 else 2, []
    for handicap, method in ((-1e9, "integral"), (1e9, "skeletons")):
        monkeypatch.setattr(integrals, "_LOADING", handicap)
        parts = breakdown(model, process, loops=top, by="fermion-loops:e", **more)
        found.append((count_table(model, process, loops=range(top + 1), **more), parts))
        assert forecast(model, process, loops=1, **more)[0].method == method
    assert found[0] == found[1]


@pytest.mark.parametrize("row", rows("few_fields"), ids=label)
def test_far_beyond_the_skeletons(row):
    model = load_model(row["model"], flavours=row.get("flavours"))
    for weighted, value in expected(row).items():
        assert count(model, row["process"], loops=row["loops"], weighted=weighted) == value


def _series():
    found = defaultdict(list)
    for row in (row for row in rows("published") if "process" in row):
        found[row["source"]].append(row)
    return found


@pytest.mark.parametrize("series", _series().values(), ids=_series())
def test_the_published_series_of_qed(series):
    table = count_table(**arguments(series[0]) | {"loops": [row["loops"] for row in series]})
    assert [*table.values()] == [int(row["diagrams"]) for row in series]


def test_each_flavour_can_run_in_each_quark_loop():
    more = {"loops": 6, "by": "fermion-loops", "weighted": True, "options": "onepi"}
    one, five = (breakdown(load_model("qcd", flavours=n), "g > g", **more) for n in (1, 5))
    assert five == {loops: 5 ** int(loops) * n for loops, n in one.items()}
    assert one["0"] == count(
        load_model("qcd", flavours=0), "g > g", loops=6, weighted=True, options="onepi"
    )
