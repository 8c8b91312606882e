"""The options on whole diagrams: reference rows, and random models against the oracle."""

import os
import random
from collections import Counter, defaultdict
from fractions import Fraction
from math import comb

import naive
import naive_whole
import pytest
import toy
from cases import random_case, random_selection
from reference import label, load, rows, slow

from feyncount import FeyncountError, Model, breakdown, count, load_model, sample, survey

SEEDS = range(int(os.environ.get("FEYNCOUNT_TEST_SEEDS", "12")))
ROWS = [row if int(row["diagrams"]) < 40 else slow(row) for row in rows("vanishing")]
DUALS = {
    "nocolourzero": "colourzero",
    "noscaleless": "scaleless",
    "nozerosnail": "zerosnail",
    "nofurry": "furry",
    "planar": "nonplanar",
    "ordered": "unordered",
}


@pytest.mark.parametrize("row", ROWS, ids=label)
def test_reference(row):
    case = load_model(row["model"], flavours=row.get("flavours")), row["process"]

    def counted(*options, **more):
        return count(*case, loops=row["loops"], options=[*row["options"], *options], **more)

    assert {option: str(counted(option)) for option in row["with"]} == row["with"]
    assert counted("nonzero", weighted=True) == Fraction(row["nonzero_weighted"])
    option = random.Random(label(row)).choice(sorted(DUALS.keys() & row["with"]))
    assert counted(DUALS[option]) == int(row["diagrams"]) - int(row["with"][option])
    found = survey(*case, loops=row["loops"], options=row["options"])
    expected = {
        "all": row["diagrams"],
        "nocolourzero": row["with"]["nocolourzero"],
        "nofurry": row["with"]["nonzero"],
        "planar": row["with"]["nonzero,planar"],
        "undirected": row["undirected"],
        "topologies": row["topologies"],
    }
    assert {step: str(found[step].count) for step in expected} == expected


@pytest.mark.parametrize("seed", SEEDS)
def test_random_models(seed):
    rng = random.Random(f"whole {seed}")
    model, process, loops, diagrams = random_case(rng)
    massless = {field.name for field in model.fields if rng.random() < 0.6}
    model = load_model(model, massless=massless)
    massless |= {field.name for field in model.fields if field.functions["m"] == 0}
    sides = [side.split() for side in process.split(">")]
    legs = [(name.rstrip("~"), len(side)) for side in sides for name in side]
    light = [n for n, (name, size) in enumerate(legs) if name in massless and size > 1]
    tests = {
        "planar": lambda d: naive_whole.drawable(d, in_order=False),
        "ordered": lambda d: naive_whole.drawable(d, in_order=True),
        "nozerosnail": lambda d: not naive_whole.scaleless(d, massless, []),
        "noscaleless": lambda d: not naive_whole.scaleless(d, massless, light),
    }
    for option, test in tests.items():
        selection, kept = {"symmetrize": "?"}, []
        while selection["symmetrize"] in {
            "ordered": ("?", "in", "out", "both", "all"),
            "noscaleless": ("?", "all"),
        }.get(option, ("?",)):
            sizes = rng.choice([(0, 0), (0, 0), (1, 0), (0, 1)])
            selection, kept = random_selection(rng, model, process, diagrams, *sizes)
        holds, weighted = rng.random() < 0.7, rng.random() < 0.4
        selection["options"].append(option if holds else DUALS[option])
        kept, expected = [d for d in kept if test(d) == holds], defaultdict(int)
        for d in kept:
            expected[f"g=={d.order('g')} y=={d.order('y')}"] += naive.total([d], weighted)
        found = breakdown(model, process, loops=loops, by="order", weighted=weighted, **selection)
        assert found == expected, (process, loops, selection)
        if kept:
            assert len({*sample(model, process, loops=loops, all=True, **selection)}) == len(kept)


def test_ordered_trees_need_no_list(notes):
    def a001002(n):
        return sum(comb(n + k, k) * comb(k, n - k) for k in range(n + 1)) // (n + 1)

    found = [count("gluon", legs=legs, options="ordered") for legs in (4, 5, 6, 7, 60)]
    assert found == [3, 10, 38, 154, a001002(58)]
    assert count("phi3", legs=200, options="ordered") == comb(396, 198) // 199  # Catalan
    assert "listed" not in notes()


@pytest.mark.parametrize("process", ["u d~ > W+ g g g", "e+ e- > W+ W- Z H / G0", "g u > g u d d~"])
def test_ordered_trees_equal_the_listed_ones(process):
    listed = sample("sm-default", process, options="ordered", all=True)
    expected = Counter(f"QCD=={d.orders['QCD']} QED=={d.orders['QED']}" for d in listed)
    assert breakdown("sm-default", process, options="ordered", by="order") == expected


def test_a_sample_is_fair_among_those_that_pass():
    more = {"loops": 1, "options": "amputated,nonzero,ordered"}
    every = sample("qcd", "q q~ > g g", all=True, **more)
    drawn = Counter(sample("qcd", "q q~ > g g", n=100 * len(every), seed=1, **more))
    assert drawn.keys() == set(every)
    assert all(60 < times < 140 for times in drawn.values())  # four standard deviations


def test_a_ufo_model_agrees_with_the_built_in_one():
    more = {"loops": 2, "options": "onshell,notadpole,nonzero"}
    ufo = load("ufo_sm", restrict="no_b_mass")
    assert count(ufo, "g g > H H QED==2", **more) == 122


def test_the_list_is_announced_and_limited(notes):
    assert count("qcd", "g > g", loops=1, options="nocolorzero") == 4
    assert "7 diagrams at 1 loop: listed" in notes()
    with pytest.raises(FeyncountError, match=r"65,799,196 diagrams.*survey"):
        count("qcd", "g g > g g", loops=5, options="onshell,notadpole,nonzero")


def test_masses_and_colours_are_never_guessed(cli, tmp_path):
    lines = "[q, Q, -{}] [g, g, +{}] [Q, q, g] [g, g, g]"
    files = {"plain": lines.format("", ""), "told": lines.format(";m=1,colour=3", ";m=0,colour=8")}
    toy.write(tmp_path, files)
    command = "count", "q > q", "--loops=1", "--format=csv", "--model"
    for option, flag in (("noscaleless", "--massless"), ("nocolourzero", "--colour")):
        status, _, said = cli(*command, "plain", "--options", option)
        assert (status, flag in said) == (2, True)
    # The self-energy, and two tadpoles: both without colour, and that of gluons without a scale.
    for option, left in (("noscaleless", "2"), ("nocolourzero", "1")):
        for model in (["told"], ["plain", "--massless=g", "--colour=q=3 g=8"]):
            assert cli(*command, *model, "--options", option)[1].split(",")[-1].strip() == left


def test_a_vertex_without_a_usual_structure_is_refused():
    model = load_model(Model(["s"], ["s s s s s"]), colour={"s": 8})
    with pytest.raises(FeyncountError, match="'s s s s s' cannot be tested"):
        count(model, "s > s s", loops=1, options="nocolourzero")
    assert "nocolourzero" not in survey(model, "s > s s", loops=1)


def test_a_virtual_leg_is_swapped_only_with_its_like(notes):
    def counted(process, *options):
        return count("qcd", process, loops=2, symmetrize="all", options=options)

    assert counted("g > g", "scaleless") + counted("g > g", "noscaleless") == counted("g > g")
    assert "virtual" not in notes()
    both = counted("g > g g", "scaleless") + counted("g > g g", "noscaleless")
    assert both == count("qcd", "g > g g", loops=2, symmetrize="out")
    assert "virtual" in notes()


def test_a_sample_of_ordered_trees_has_its_total_or_is_refused_at_once():
    assert sample("gluon", legs=8, options="ordered", seed=1).total == 654  # OEIS A001002
    with pytest.raises(FeyncountError, match="only one candidate in"):
        sample("gluon", legs=20, options="ordered")
