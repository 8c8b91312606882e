"""Unlabelled legs and counterterms: the integral against the skeletons and the OEIS."""

import random

import pytest

from feyncount import Model, Vertex, breakdown, count, count_table

pytestmark = pytest.mark.usefixtures("integrals_first")

OPTIONS = ["onepi", "notadpole", "onshell", "nosnail", "noselfloop", "onepr", "tadpole", "snail"]
DECLARED = Model(
    ["phi"],
    [
        "phi phi phi",
        "phi phi phi phi",
        *(Vertex(["phi"] * n, loops=k) for n, k in ((1, 1), (1, 2), (2, 1), (5, 1))),
    ],
)


@pytest.mark.parametrize("seed", range(25, 60))
def test_the_integral_agrees_with_the_skeletons(seed):
    rng = random.Random(seed)
    model = rng.choice(["phi3", "gluon", "phi4", "effective", DECLARED, DECLARED])
    process = "phi " * rng.randint(0, 3) + ">" + " phi" * rng.randint(0, 2)
    arguments = {
        "loops": 3,
        "options": rng.sample(OPTIONS, rng.choice([0, 1, 1, 2])),
        "symmetrize": rng.choice([None, "in", "both", "all", "all"]),
        "counterterms": rng.random() < 0.4,
        "weighted": rng.random() < 0.2,
    }
    for (_, loops), whole in count_table(model, process, **arguments | {"loops": range(4)}).items():
        parts = breakdown(model, process, by="skeleton", jobs=1, **arguments | {"loops": loops})
        assert whole == sum(parts.values()), (process, loops, arguments)


def test_trees_without_labels():
    cubic = [count("phi3", legs=n, symmetrize="all") for n in range(3, 16)]
    assert cubic == [1, 1, 1, 2, 2, 4, 6, 11, 18, 37, 66, 135, 265]  # OEIS A000672
    any_degree = [count("effective", legs=n, options="topol") for n in range(3, 13)]
    assert any_degree == [1, 2, 3, 7, 13, 32, 73, 190, 488, 1350]  # OEIS A007827


def test_two_unlabelled_legs_to_fifteen_loops():
    cubic = count_table("phi3", legs=2, loops=range(1, 16), symmetrize="all")
    assert [cubic[2, n] for n in (1, 2, 3, 10, 15)] == [
        2,
        9,
        49,
        718618117,
        2004237153640098,
    ]  # A361447
    quartic = count_table("phi4", legs=2, loops=range(1, 16), symmetrize="all")
    assert [quartic[2, n] for n in (1, 2, 3, 10, 15)] == [1, 3, 8, 706572, 38711834576]  # A361135


def test_a_one_point_counterterm_is_an_unlabelled_leg():
    plain, marked = Model(["p"], ["p p p"]), Model(["p"], ["p p p", Vertex("p", loops=1)])
    legs = sum(count(plain, legs=n, loops=9 - n, symmetrize="all") for n in range(10))
    assert count(marked, legs=0, loops=9) == legs
