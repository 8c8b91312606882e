"""The cost model against the paper, and against the recursion that runs."""

import random
from fractions import Fraction
from math import prod

import naive
import pytest
import sympy
from reference import label, rows

from feyncount import (
    FeyncountError,
    Model,
    cost,
    count,
    load_model,
    tree_amplitude,
    unit_amplitude,
)

MODELS = ["phi3", "phi4", "gluon", "effective", "phi5", "phi3+phi5", "phi4+phi5"]


@pytest.mark.parametrize("row", [r for r in rows("paper") if "options" not in r], ids=label)
def test_paper_row(row):
    result = cost(row["model"], legs=row["legs"], loops=row["loops"])
    assert (result.steps if row["table"] == "cost" else result.ratio) == Fraction(row["correct"])


def test_where_recursion_wins():
    """Read off the corrected table of ratios."""
    found = {m: [cost(m, legs=4, loops=n).wins_from for n in range(3)] for m in MODELS[:4]}
    assert found == {
        "phi3": [6, 5, 4],
        "phi4": [10, 8, 8],
        "gluon": [6, 5, 4],
        "effective": [6, 5, 5],
    }


@pytest.mark.parametrize(
    ("model", "auxiliary"),
    [(m, False) for m in (*MODELS[:4], "phi3+phi5", "phi4+phi6")]
    + [(m, True) for m in ("phi4", "gluon", "effective", "phi4+phi6")],
)
def test_closed_forms(model, auxiliary):
    for legs in (4, 6, 12, 30):
        result = cost(model, legs=legs, auxiliary=auxiliary)
        assert sympy.sympify(result.closed_form, {"N": sympy.Integer(legs)}) == result.steps


def test_the_auxiliary_field_leaves_the_cubic_steps():
    for n in range(3, 12):
        assert 6 * cost("gluon", legs=n, auxiliary=True).steps == 3**n - 3 * 2**n + 3
    for model, loops in (("phi3", 0), ("gluon", 1)):
        with pytest.raises(FeyncountError, match="auxiliary"):
            cost(model, legs=5, loops=loops, auxiliary=True)


@pytest.mark.parametrize("loops", range(4))
@pytest.mark.parametrize("model", MODELS)
def test_the_recursion_takes_the_steps_of_the_model(model, loops):
    for legs in range(3, 8):
        assert unit_amplitude(model, legs=legs, loops=loops).steps == (
            cost(model, legs=legs, loops=loops).steps
        )
        assert unit_amplitude(model, legs=legs, loops=loops, self_energies=True).value == (
            count(model, legs=legs, loops=loops, options="onshell,notadpole")
        )


def test_several_fields():
    # e+ e- gives a photon; that and the third leg give the fourth.
    assert cost(load_model("qed", flavours=2), "e+ e- > mu+ mu-").steps == 2
    # Two pairs give a photon each, and each photon joins the remaining leg.
    assert cost("qed", "e+ e- > e+ e-").steps == 4
    # e+ e- gives a, Z, H or G0; e+ Z and e- Z an electron each; then four ways to the last leg.
    assert cost("sm", "e+ e- > Z H").steps == 4 + 2 + 4
    assert cost("sm", "e+ e- > Z H / G0").steps == 3 + 2 + 3
    assert cost("sm", "e+ e- > Z W+").steps == 0
    with pytest.raises(FeyncountError, match="coupling orders"):
        cost("sm", "e+ e- > Z H QED==2")


@pytest.mark.parametrize(
    "row", [r for r in rows("paper") if r["table"] == "cost" and r["legs"] == 6], ids=label
)
def test_the_currents_of_several_fields_reproduce_the_paper(row):
    degrees = {"phi3": [3], "phi4": [4], "gluon": [3, 4], "effective": range(3, 11)}[row["model"]]
    model = Model(["p", "unused"], [["p"] * k for k in degrees])
    assert cost(model, "p p > p p p p", loops=row["loops"]).steps == int(row["correct"])


@pytest.mark.parametrize("degrees", [[3], [4], [3, 4], [3, 5, 6]], ids=str)
@pytest.mark.parametrize("legs", [3, 4, 5, 6])
def test_the_tree_amplitude_is_the_sum_of_its_diagrams(legs, degrees):
    rng = random.Random(f"{legs} {degrees}")

    def number():
        return Fraction(rng.randint(1, 99), rng.randint(1, 9))

    momenta = [[number() - 20 for _ in range(4)] for _ in range(legs - 1)]
    momenta.append([-sum(column) for column in zip(*momenta, strict=True)])
    mass, couplings = number(), {k: number() for k in degrees}
    model = Model(["p"], [["p"] * k for k in degrees])
    expected = 0
    for diagram in naive.generate(model, ["p"] * legs, 0):
        value = prod(couplings[len(vertex.fields)] for vertex in diagram.vertices)
        for edge in diagram.edges:
            side = next(diagram.components(edges=[e for e in diagram.edges if e != edge]))
            inside = [momenta[leg] for leg, vertex in diagram.attached.items() if vertex in side]
            energy, *space = map(sum, zip(*inside, strict=True))
            value /= mass**2 - energy**2 + sum(p**2 for p in space)
        expected += value
    assert tree_amplitude(momenta, couplings, mass=mass) == (expected, cost(model, legs=legs).steps)
    rounded = tree_amplitude([[*map(float, p)] for p in momenta], couplings, mass=mass).value
    assert type(rounded) is float
    assert rounded == pytest.approx(float(expected))


@pytest.mark.parametrize(
    ("momenta", "message"),
    [
        ([(1, 0), (1, 0), (1, 0)], "not conserved"),
        ([(1.0, 0), (1, 0), (-2.001, 0)], "not conserved"),
        ([(3, 1), (1, 2), (-2, -1), (-2, -2)], r"p1 \+ p3 is on its pole"),
        ([(0.3, 1), (1, 2), (0.7, -1), (-2, -2)], r"p1 \+ p3 is on its pole"),
        ([(1, 0), (-1, 0)], "three or more"),
        ([(1, 0), (1,), (-2, 0)], "same number"),
        ([("1", 0), (1, 0), (-2, 0)], "not a finite real"),
        ([(0, 0)] * 40, "force"),
    ],
)
def test_bad_momenta(momenta, message):
    with pytest.raises(FeyncountError, match=message):
        tree_amplitude(momenta, {3: 1}, mass=1)
