from math import factorial

import pytest
import sympy
from sympy.parsing.mathematica import parse_mathematica

from feyncount import FeyncountError, Model, breakdown, formula

v, V3, V4, c3, x, phi = sympy.symbols("v V3 V4 c3 x phi")
G = 1 / (1 - v)
# The paper's terms. Its V'''(0) is 0 or 1, and so equal to its square.
FIGURE_EIGHT = V4 * ((1 + v + G) ** 2 + 4) / 8
SUNSET = (V3**2 * (2 + 3 * G + G**3) + c3 * (2 + 3 * (1 + v) + (1 + v) ** 3)) / 12
DUMBBELL = (V3**2 * G * (1 + v + G) ** 2 + 4 * c3 * (1 + v)) / 8


@pytest.mark.parametrize(
    ("arguments", "paper"),
    [
        ({"loops": 1}, v / 2 + v**2 / 4 - sympy.log(1 - v) / 2),
        ({"loops": 1, "weighted": True}, -sympy.log(1 - v) / 2),
        ({"loops": 2}, FIGURE_EIGHT + SUNSET + DUMBBELL),
        ({"loops": 2, "options": "onepi"}, FIGURE_EIGHT + SUNSET),
        ({"loops": 2, "weighted": True}, V4 * G**2 / 8 + 5 * V3**2 * G**3 / 24),
        ({"loops": 2, "weighted": True, "options": "onepi"}, V4 * G**2 / 8 + V3**2 * G**3 / 12),
    ],
)
def test_the_formulas_of_the_paper(arguments, paper):
    assert sympy.cancel(sympy.sympify(formula(**arguments)) - paper) == 0
    assert sympy.cancel(parse_mathematica(formula(**arguments, syntax="mathematica")) - paper) == 0


def taylor(expression, potential, onepi, legs=3):
    """The counts in a formula: its derivatives at 0, with d/dx = G d/dphi."""
    names = {"v": potential.diff(phi, 2), "x": phi}
    for k in range(12):
        names |= {f"V{k}": potential.diff(phi, k), f"c{k}": potential.diff(phi, k).subs(phi, 0)}
    function, values = sympy.sympify(expression, names), []
    for _ in range(legs + 1):
        values.append(function.subs(phi, 0))
        function = function.diff(phi) / (1 if onepi else 1 - names["v"])
    return values


@pytest.mark.parametrize("options", ["", "onepi"])
@pytest.mark.parametrize("loops", [0, 1, 3])
def test_formulas_give_the_counts_of_the_skeletons(loops, options):
    degrees = [3, 3, 4, 5, 5, 5]
    model = Model(["p"], [["p"] * k for k in degrees])
    potential, legs = sum(phi**k / factorial(k) for k in degrees), 1 if loops == 3 else 4
    effective = sympy.exp(phi) - 1 - phi - phi**2 / 2
    for given, own, counted in (
        (None, potential, model),
        (model, potential, model),
        ("effective", effective, "effective"),
    ):
        parts = (
            breakdown(counted, legs=n, loops=loops, options=options, by="skeleton")
            for n in range(legs + 1)
        )
        text = formula(given, loops=loops, options=options)
        assert taylor(text, own, options, legs) == [sum(part.values()) for part in parts]


def test_latex_has_the_notation_of_the_paper():
    assert formula(loops=2, weighted=True, options="onepi", syntax="latex") == (
        r"V^{(4)}(x)\,\left(\frac{1}{8\left(1 - v\right)^{2}}\right) + "
        r"V^{(3)}(x)^{2}\,\left(\frac{1}{12\left(1 - v\right)^{3}}\right)"
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": "qed"}, "several fields"),
        ({"options": "onshell"}, "no option but onepi"),
        ({"syntax": "maple"}, "unknown syntax"),
        ({"loops": 99}, "feasible"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(FeyncountError, match=message):
        formula(**{"loops": 2} | arguments)
