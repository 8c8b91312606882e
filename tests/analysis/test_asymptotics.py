from fractions import Fraction
from math import lgamma, log

import pytest
import sympy

from feyncount import FeyncountError, asymptotics, count

CONSTANTS = {  # the paper's table
    "phi3": ("1", "1/2", "sqrt(2)"),
    "phi4": ("sqrt(2)", "sqrt(8/9)", "2^(1/4)"),
    "gluon": ("sqrt(3) - 1", "sqrt(3) - 4/3", "(4/3)^(1/4)"),
    "effective": ("log(2)", "2*log(2) - 1", "1"),
}
W = "5/48 5/64 1105/9216 565/2048 82825/98304 19675/6144 1282031525/88080384 80727925/1048576"
W += " 1683480621875/3623878656 13209845125/4194304"


@pytest.mark.parametrize("model", CONSTANTS)
def test_the_constants_to_300_digits(model):
    law = asymptotics(model, digits=300)
    for value, exact in zip((law.phi_c, law.x_c, law.C), CONSTANTS[model], strict=True):
        assert abs(sympy.Rational(str(value)) - sympy.sympify(exact).n(320)) < 1e-298


def test_w():
    found = [asymptotics("phi3", loops=loops, terms=0).w for loops in range(2, 12)]
    assert found == [*map(Fraction, W.split())]


def test_the_leading_term_is_a_quarter_off():
    law = asymptotics("gluon", loops=2)
    ratios = [count("gluon", legs=n, loops=2) / Fraction(law.leading(n)) for n in (100, 400)]
    assert [float(ratio) for ratio in ratios] == pytest.approx([1.250, 1.122], abs=1e-3)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("loops", range(4))
@pytest.mark.parametrize("model", [*CONSTANTS, "phi5", "phi4+phi6", "phi4+phi7", "phi6+phi7"])
def test_the_estimate(model, loops, weighted):
    """The last two models have further branch points almost as near as the first."""
    law = asymptotics(model, loops=loops, weighted=weighted)
    for legs in (100, 101, 102):
        exact = count(model, legs=legs, loops=loops, weighted=weighted)
        assert abs(Fraction(law.estimate(legs)) - exact) <= exact * Fraction(1, 10**6)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("loops", range(4))
@pytest.mark.parametrize("model", ["gluon", "phi4"])
def test_the_corrections_are_powers_of_one_over_root_n(model, loops, weighted):
    law = asymptotics(model, loops=loops, weighted=weighted, terms=8)
    series = 1 + sum(float(c) / 20**j for j, c in enumerate(law.corrections, 1))
    exact = count(model, legs=400, loops=loops, weighted=weighted)
    assert float(exact / Fraction(law.leading(400))) == pytest.approx(series, rel=1e-7)


def test_a_million_legs():
    """The weighted one-loop diagrams of phi^3 are 2^(N-2) (N - 1)!."""
    estimate = asymptotics("phi3", loops=1, weighted=True).estimate(10**6)
    exact = (lgamma(10**6) + (10**6 - 2) * log(2)) / log(10)
    assert float(estimate.log10()) == pytest.approx(exact, abs=1e-6)
    assert asymptotics("phi4", loops=40).estimate(10**7 + 1) == 0


def test_the_symmetry_factor_tends_to_one():
    law = asymptotics("phi3", loops=2)
    assert law.symmetry_factor(4) == Fraction(1575, 8) / 465  # the paper's tables
    assert law.symmetry_factor(40) < law.symmetry_factor(400) < 1 < 1.2 * law.symmetry_factor(400)


def test_refusals():
    with pytest.raises(FeyncountError, match="several fields"):
        asymptotics("qcd")
    with pytest.raises(FeyncountError, match="with corrections"):
        asymptotics("phi3", loops=50, terms=2)
