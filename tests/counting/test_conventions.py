"""What papers select by: gauges, counterterms by order, fermion loops and several breakdowns."""

import os
import random
from collections import Counter
from math import prod

import pytest
import toy
from cases import random_case, random_selection
from reference import label, rows

from feyncount import FeyncountError, breakdown, count, load_model

SEEDS = range(int(os.environ.get("FEYNCOUNT_TEST_SEEDS", "15")))


@pytest.mark.parametrize("row", rows("conventions"), ids=label)
def test_reference(row):
    variants = {key: row[key] for key in ("gauge", "renormalise", "flavours") if key in row}
    more = {key: row[key] for key in ("loops", "options", "where", "only") if key in row}
    model = load_model(row["model"], **variants)
    assert count(model, row["process"], **more) == int(row["diagrams"])


@pytest.mark.parametrize("seed", SEEDS)
def test_floops_and_several_breakdowns_equal_the_listed_diagrams(seed):
    rng = random.Random(f"floops {seed}")
    model, process, loops, diagrams = random_case(rng, with_fermion_loops=True)
    fermions = [field.name for field in model.fields if field.fermion]
    bounded, split = (rng.sample(fermions, rng.randint(1, len(fermions))) for _ in range(2))
    selection, kept = random_selection(rng, model, process, diagrams, rng.randint(0, 1), 0)
    number, holds = rng.choice(diagrams).fermion_loops(bounded), rng.random() < 0.7
    selection["where"] = [f"{holds}=floops[{','.join(bounded)},{number},{number}]"]
    columns = {
        f"fermion-loops:{','.join(split)}": lambda d: d.fermion_loops(split),
        "chord": lambda d: len(d.lines("chord")),
        "iprop:a": lambda d: sum(field.name == "a" for field in d.lines("iprop")),
        "sbridge": lambda d: len(d.lines("sbridge")),
        "vsum:g": lambda d: d.order("g"),
        "psum:m": lambda d: sum(field.functions["m"] for field in d.lines("iprop")),
        "partition:4": lambda d: d.degrees[4],
    }
    by = [next(iter(columns)), *rng.sample([*columns][1:], 2)]
    kept = [d for d in kept if (d.fermion_loops(bounded) == number) == holds]
    expected = Counter(tuple(str(columns[kind](d)) for kind in by) for d in kept)
    assert breakdown(model, process, loops=loops, by=by, **selection) == expected
    if rng.random() < 0.5:  # the same from a list
        options = selection.pop("options")
        parts = Counter()
        for option in ("planar", "nonplanar"):
            more = selection | {"options": [*options, option]}
            parts.update(breakdown(model, process, loops=loops, by=by, **more))
        assert parts == expected


def test_floops_by_the_integral():
    """Without electron loops, a diagram is a way to pair 2L points on the electron's line."""
    found = count("qed", "e- > e-", loops=20, where="true=floops[0,0]")
    assert found == prod(range(1, 40, 2))


def test_missing_counterterms_are_named(notes):
    count(load_model("sm", renormalise="QED"), "e+ e- > mu+ mu-", loops=1)
    assert "mixing of a with Z" in notes()
    count(load_model("sm", renormalise="QCD"), "g g > t t~ QED==0", loops=1)
    assert "no counterterm" not in notes()


def test_a_users_own_heft_wins(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert count("heft", "g g > H") == 1
    with pytest.raises(FeyncountError, match="unknown model"):
        load_model(tmp_path / "heft")
    toy.write(tmp_path / "heft", toy.UFO)
    assert {field.name for field in load_model("heft").fields} == {"f", "h", "j"}
    assert {field.name for field in load_model("heft-plain").fields} == {"f", "h", "j"}
