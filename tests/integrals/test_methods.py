"""The one-field methods against the skeletons, against each other and against closed formulas."""

from fractions import Fraction
from math import factorial, prod

import pytest

from feyncount import Model, breakdown, count, count_table
from feyncount._integrals.count import by_integral
from feyncount._integrals.moments import weighted_series
from feyncount._integrals.potential import Potential
from feyncount._readers.load import load_theory

pytestmark = pytest.mark.usefixtures("integrals_first")

DUPLICATES = Model(["p"], ["p p p"] * 2 + ["p p p p"] * 3 + ["p p p p p p"])
OPTIONS = ["", "onepi", "notadpole", "onshell", "onshell,notadpole", "amputated", "onepi,nosnail"]
OPTIONS += ["noselfloop", "noselfloop,onepi", "noselfloop,onshell", "tadpole,offshell"]


@pytest.mark.parametrize("options", OPTIONS)
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    ("model", "legs", "loops"),
    [(DUPLICATES, [0, 1, 2, 4], 3), ("effective", [3, 9], 2), ("phi3", [0, 2], 5)],
    ids=["duplicates", "effective", "phi3"],
)
def test_the_integral_agrees_with_the_skeletons(model, legs, loops, options, weighted):
    common = {"options": options, "weighted": weighted, "jobs": 1}
    table = count_table(model, legs=legs, loops=range(loops + 1), **common)
    for (n, order), value in table.items():
        assert sum(breakdown(model, legs=n, loops=order, by="skeleton", **common).values()) == value


@pytest.mark.parametrize("model", ["gluon", "effective", "phi4", "phi3+phi5"])
@pytest.mark.parametrize("options", [(), ("notadpole",), ("onepi", "notadpole")])
def test_the_moments_agree_with_the_integral(model, options):
    potential, options = Potential(load_theory(model)), frozenset(options)
    legs = range(2 if options == {"notadpole"} else 0, 6)
    series = weighted_series(potential, 5, 7, options)
    for n, row in by_integral(potential, legs, 7, options, True).items():
        assert [series[n][order] for order in range(8)] == row


def test_a_thousand_legs():
    """The trees of phi^3 are (2N - 5)!!, and its weighted one-loop diagrams 2^(N-2) (N - 1)!."""
    assert count("phi3", legs=1000) == prod(range(1, 2 * 1000 - 4, 2))
    assert count("phi3", legs=1000, loops=1, weighted=True) == 2**998 * factorial(999)


def test_a_hundred_loops():
    """The logarithm of the paper's series for Z."""
    z = [
        Fraction(factorial(6 * n), factorial(2 * n) * factorial(3 * n) * 288**n) for n in range(100)
    ]
    log = [0]
    for n in range(1, 100):
        log.append(z[n] - Fraction(sum(k * log[k] * z[n - k] for k in range(1, n))) / n)
    assert count("phi3", legs=0, loops=100, weighted=True) == log[99]


def test_a_table_is_one_computation(monkeypatch):
    from feyncount._integrals import generating

    runs, connected = [], generating.connected
    monkeypatch.setattr(generating, "connected", lambda *a: runs.append(a) or connected(*a))
    assert count_table("gluon", legs=range(11), loops=range(4))[10, 3] == 5939742835250
    assert len(runs) == 1
