"""The cost of processes, against a recursion that runs over the subsets of labelled legs."""

import random
from contextlib import suppress
from functools import cache
from itertools import product
from math import prod

import naive
import pytest
from cases import random_model
from reference import share
from sympy.utilities.iterables import multiset_partitions

from feyncount import FeyncountError, Model, cost, cost_table, count, load_model, plot_cost


def recursion(model, legs, loops):
    """Its steps, those that the amplitude's value depends on, and that value at tree level."""
    anti = {n: m for f in model.fields for n, m in ((f.name, f.antiname), (f.antiname, f.name))}
    lines = [n for f in model.fields if not f.external for n in {f.name, f.antiname}]

    @cache
    def graphs(fields, order):
        listed = naive.generate(model, fields, order, patience=20_000)
        inner = (d for d in listed if not any(f.external for f in d.lines("iprop")))
        return sum(d.passes("onepi") for d in inner)

    everything = tuple(range(len(legs) - 1))
    values = {((n,), legs[n], 0): 1 for n in everything}
    steps = []  # the current that each makes, those that it takes, and its graphs
    subsets = (
        tuple(n for n in everything if mask >> n & 1) for mask in range(1, 2 ** len(everything))
    )
    for subset in subsets:
        for split in (s for s in multiset_partitions([*subset]) if len(s) > 1):
            for taken in product(*([c for c in values if c[0] == (*part,)] for part in split)):
                fields = [anti[legs[-1]]] if subset == everything else lines
                spent = sum(order for _, _, order in taken)
                for field, more in product(fields, range(loops + 1 - spent)):
                    if n := graphs((*sorted([anti[field], *(c[1] for c in taken)]),), more):
                        made = subset, field, spent + more
                        values[made] = values.get(made, 0) + n * prod(map(values.get, taken))
                        steps.append((made, taken, n))
    needed = {current for current in values if current[0] == everything}
    for made, taken, _ in reversed(steps):
        needed |= {*taken} if made in needed else set()
    total = sum(n for *_, n in steps) if needed else 0
    value = values.get((everything, anti[legs[-1]], 0), 0)
    return total, sum(n for made, _, n in steps if made in needed), value


@pytest.mark.parametrize("seed", share(range(45), 3))
def test_random_models(seed):
    rng, steps = random.Random(f"needed {seed}"), 0
    while not steps:
        model, anti = random_model(rng)
        loops = rng.choice([0, 0, 1, 1, 2])
        legs = rng.choices([*anti], k=rng.randint(4, 6 - loops))
        if not any(v.loops for v in model.vertices) and not any(f.notadpole for f in model.fields):
            with suppress(naive.TooMany):
                steps, needed, value = recursion(model, legs, loops)
    result = cost(model, f"{' '.join(legs)} >", loops=loops)
    assert (result.steps, result.needed) == (steps, needed)
    assert count(model, f"{' '.join(legs)} >") == value


@pytest.mark.parametrize("degrees", [[4], [5], [6], [4, 7], [5, 6]], ids=str)
@pytest.mark.parametrize(("legs", "loops"), [(8, 0), (7, 0), (6, 1), (5, 1), (4, 2)])
def test_one_field_has_the_steps_of_several(degrees, legs, loops):
    vertices = [["p"] * k for k in degrees]
    one = cost(Model(["p"], vertices), legs=legs, loops=loops)
    several = cost(Model(["p", "unused"], vertices), f"{legs}p >", loops=loops)
    assert (one.steps, one.needed) == (several.steps, several.needed)


def test_currents_that_never_reach_the_amplitude():
    whole = cost("sm", "g g > t t~ 4g")
    assert (whole.steps, whole.needed) == (2160, 1316)
    for process, only in (
        ("QED==0", None),
        ("QED=0", None),
        ("", "g t"),
        ("/ a Z H G0 W+ G+", None),
    ):
        own = cost("sm", f"g g > t t~ 4g {process}", only=only)
        assert (own.steps, own.needed, own.diagrams) == (1316, 1316, whole.diagrams)
    unitary = cost(load_model("sm", gauge="unitary"), "e+ e- > Z H")
    assert unitary == cost("sm", "e+ e- > Z H / G0")


def test_a_range_has_the_costs_of_its_rows():
    costs = cost_table("sm", "g g > t t~ 0..12g QED==0", loops=[0, 1, 2])
    for (legs, loops), own in costs.items():
        if legs in (4, 5, 9, 16):
            alone = cost("sm", f"g g > t t~ {legs - 4}g QED==0", loops=loops)
            assert (own.steps, own.needed, own.diagrams) == (
                alone.steps,
                alone.needed,
                alone.diagrams,
            )
        assert (own.ratio < 1) == (legs >= own.wins_from)
    assert cost_table("sm", "g g > t t~ 3..4g QED==0")[8, 0].wins_from == costs[8, 0].wins_from


def test_gluons_alone_cost_what_the_paper_says():
    several = cost_table("qcd", "g g > 2..10g", loops=[0, 1, 2], only="g")
    one = cost_table("gluon", legs=range(4, 13), loops=[0, 1, 2])
    for cell, own in several.items():
        assert (own.steps, own.diagrams, own.wins_from) == (
            one[cell].steps,
            one[cell].diagrams,
            one[cell].wins_from,
        )


def test_multiparticles_add_up():
    parts = [cost("qcd", f"{beams} > q q~ g") for beams in ("g g", "q q~")]
    both = cost("qcd", "x y > q q~ g", define=["x = g q", "y = g q~"])
    assert (both.steps, both.diagrams) == (
        sum(p.steps for p in parts),
        sum(p.diagrams for p in parts),
    )


def test_the_plot():
    ratios, _ = plot_cost("qcd", "g g > q q~ 0..4g").axes
    assert ratios.lines[0].get_xydata()[-1] == pytest.approx([8, 1316 / 15495])
    with pytest.raises(FeyncountError, match="range"):
        plot_cost("qcd", "g g > q q~")
    with pytest.raises(FeyncountError, match="not both"):
        plot_cost("qcd", "g g > q q~ 0..4g", legs=12)


@pytest.mark.parametrize(
    ("process", "loops", "message"),
    [
        ("g g > t t~ 900g QED==0", 2, "splits of its legs"),
        ("e+ e- > W+ W- Z Z H H a a", 4, "1PI graphs"),
        ("p p > 14j", 0, "subprocesses"),
        ("e+ e- > Z > mu+ mu-", 0, "s-channels"),
        ("e+ e- > mu+ mu- QED<=2", 0, "remove vertices"),
    ],
)
def test_refusals(process, loops, message):
    with pytest.raises(FeyncountError, match=message):
        cost("sm", process, loops=loops)
