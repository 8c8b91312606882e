"""Formulas and growth for a process, against reference values and against direct counts."""

import json
import os
import random
from contextlib import suppress
from fractions import Fraction
from math import factorial

import pytest
import sympy
from cases import random_many_legs
from flint import fmpq, fmpq_poly
from reference import label, rows, share
from sympy.parsing.mathematica import parse_mathematica

from feyncount import (
    FeyncountError,
    Model,
    Vertex,
    asymptotics,
    count,
    count_table,
    formula,
    plot_asymptotics,
)
from feyncount._counting import choice
from feyncount._counting.closed_forms import ClosedForm

SEEDS = range(int(os.environ.get("FEYNCOUNT_TEST_SEEDS", "60")))
PHI = sympy.Symbol("phi")
ROWS = pytest.mark.parametrize("row", rows("many_legs"), ids=label)


def polynomial(expression):
    return fmpq_poly([fmpq(c.p, c.q) for c in reversed(sympy.Poly(expression, PHI).all_coeffs())])


def coefficient(text, n):
    """n! [x^n] of a formula, by Lagrange's inversion: [phi^n] of F x' (phi/x)^(n + 1)."""
    above, below = map(polynomial, sympy.fraction(sympy.sympify(str(text))))
    x = polynomial(sympy.sympify(text.x))
    above, below = above * x.derivative(), below * x.right_shift(1) ** (n + 1)
    series = []
    for k in range(n + 1):
        series.append((above[k] - sum(below[k - i] * c for i, c in enumerate(series))) / below[0])
    return Fraction(int(series[n].p), int(series[n].q)) * factorial(n)


def arguments_of(row):
    return {name: row[name] for name in ("model", "process", "loops", "options", "weighted")}


@ROWS
def test_the_formula_has_the_reference_counts(row):
    text = formula(**arguments_of(row))
    for n, value in row["counts"].items():
        assert coefficient(text, int(n)) == Fraction(value)


@ROWS
def test_the_growth_is_that_of_the_reference(row):
    law = asymptotics(**arguments_of(row))
    legs = 300 + len(row["process"].split("n*")[0].replace(">", "").split())
    exact = Fraction(row["counts"]["300"])
    assert (float(law.x_c), law.power) == (pytest.approx(row["x_c"], abs=1e-10), row["power"])
    assert law.exact(legs) == exact
    assert abs(Fraction(law.estimate(legs)) / exact - 1) < 1e-9
    plain = Fraction(law.constant) * factorial(300) / Fraction(law.x_c) ** 300
    assert float(Fraction(law.leading(legs)) / plain) == pytest.approx(300 ** row["power"])
    factor = 1 + sum(float(c) / 300 ** (j / 2) for j, c in enumerate(law.corrections[:12], 1))
    assert float(exact / Fraction(law.leading(legs))) == pytest.approx(factor, rel=1e-4)
    assert 0.01 < Fraction(law.estimate(legs - 294)) / Fraction(row["counts"]["6"]) < 10


@pytest.mark.parametrize("seed", share(SEEDS, 6))
def test_a_formula_gives_counts_that_it_was_not_found_from(seed, monkeypatch):
    rng, used, derive = random.Random(f"formula {seed}"), [], ClosedForm.jobs

    def watched(form, jobs_for):
        used[:] = [piece.first_rows.legs[-1] for piece in form.pieces]
        if max(used, default=0) > 45:
            raise FeyncountError("too long for a test")
        return derive(form, jobs_for)

    monkeypatch.setattr(ClosedForm, "jobs", watched)
    monkeypatch.setattr(choice.CLOSED, "seconds", lambda *_: None)
    text = "0"
    while text == "0":
        model, process, arguments = random_many_legs(rng)
        with suppress(FeyncountError):
            text = formula(model, process.format("n*"), **arguments)
    for n in (1, 2, max(used) + 1, max(used) + 2):
        expected = count(model, process.format(n), **arguments)
        assert coefficient(text, n) == expected, (model.vertices, process, arguments)


@pytest.mark.parametrize(
    ("model", "process", "arguments", "denominator"),
    [
        ("qcd", "g g > q q~ n*g", {}, "(1 - phi)^3*(2 - 2*phi - phi^2)^3"),
        ("sm", "g g > t t~ n*g QED==0", {"loops": 2}, "(1 - phi)^7*(2 - 2*phi - phi^2)^9"),
        ("qed", "e- e+ > n*a", {"loops": 2, "options": "floop"}, "(1 - phi)^5*(1 + phi)^3"),
        ("sm-default", "e+ e- > Z n*H", {}, "(2 - phi^2)*(2 - 4*phi - phi^2)"),
    ],
)
def test_the_formula_is_factored(model, process, arguments, denominator):
    text = formula(model, process, **arguments)
    below = sympy.fraction(sympy.sympify(str(text)))[1]
    assert sympy.cancel(below / sympy.sympify(denominator)).is_number
    assert all(factor.strip("()") in text for factor in denominator.split(")*("))
    other = formula(model, process, **arguments, syntax="mathematica")
    assert sympy.cancel(parse_mathematica(str(other)) - sympy.sympify(str(text))) == 0
    assert text.to_latex() == formula(model, process, **arguments, syntax="latex")


@pytest.mark.parametrize(
    ("model", "process", "arguments"),
    [
        ("heft", "g g > H {}g HIG<=1 QED==0", {}),
        ("sm-default", "p p > t t~ {}g QED==0", {}),
        ("sm", "e+ e- > {}Z / H", {}),
        ("sm", "e+ e- > Z > mu+ mu- {}a", {}),
        ("qcd", "g > q q~ {}g", {"loops": 1, "options": "onepr"}),
        ("qcd", "g > q q~ {}g", {"loops": 1, "counterterms": True}),
        ("qcd", "q q~ > {}g", {"where": "true=iprop[g,0,3]"}),
        ("gluon", "> {}phi", {"loops": 2, "options": "nosigma"}),
    ],
)
def test_selections_in_real_models(monkeypatch, model, process, arguments):
    text = formula(model, process.format("n*"), **arguments)
    monkeypatch.setattr(choice.CLOSED, "seconds", lambda *_: None)
    counts = count_table(model, process.format("0..30"), **arguments).values()
    assert [coefficient(text, n) for n in range(31)] == [*counts]


@pytest.mark.parametrize(
    ("model", "process", "arguments", "ruled_by", "fields"),
    [
        ("sm-default", "e+ e- > Z n*H", {}, "pole", {"Z", "G0"}),
        ("sm-default", "e+ e- > Z n*H / G0", {}, "branch point", {"H"}),
        ("sm-default", "e+ e- > mu+ mu- n*a", {}, "pole", {"e-", "mu-"}),
        ("sm-default", "e+ e- > W+ W- n*a", {}, "pole", {"W+", "G+"}),
        ("qcd", "g g > q q~ n*g", {"options": "onepi", "loops": 1}, "pole", {"g"}),
    ],
)
def test_what_rules(model, process, arguments, ruled_by, fields):
    law = asymptotics(model, process, **arguments)
    assert (law.ruled_by, {*law.fields}) == (ruled_by, fields)
    assert (law.C is None) == (ruled_by == "pole")


@pytest.mark.parametrize("seed", share(SEEDS[::2], 3))
def test_the_estimate_approaches_the_count(seed):
    rng, law = random.Random(f"growth {seed}"), None
    while law is None:
        model, process, arguments = random_many_legs(rng)
        arguments |= {"loops": min(arguments["loops"], 1), "where": []}
        with suppress(FeyncountError):
            law = asymptotics(model, process.format("n*"), **arguments)
    for (legs, _), exact in count_table(model, process.format("600..602"), **arguments).items():
        estimate = Fraction(law.estimate(legs))
        assert 10**4 * abs(estimate - exact) <= exact, (model.vertices, process, arguments)


@pytest.mark.parametrize("model", ["phi3", "phi4", "gluon", "phi3+phi6"])
@pytest.mark.parametrize("loops", range(4))
def test_a_process_of_one_field_has_the_paper_s_law(model, loops):
    paper, own = (asymptotics(model, process, loops=loops) for process in (None, "> n*phi"))
    for name in ("x_c", "phi_c", "C", "power", "constant", "period", "ruled_by", "fields"):
        assert getattr(paper, name) == getattr(own, name)
    assert paper.exact(40) == own.exact(40)
    assert paper.symmetry_factor(40) == own.symmetry_factor(40)


def test_singularities_at_one_distance_add_up():
    """The line of a gives 1/(1 - x), and that of b 1/(1 - x^2)."""
    model = Model(["x", "a", "b"], ["a a x", *["b b x x"] * 2])
    law = asymptotics(model, "v > v n*x", define="v = a b")
    assert [law.exact(n + 2) // factorial(n) for n in (8, 9)] == [2, 1]
    assert [round(law.leading(n + 2) / factorial(n)) for n in (8, 9)] == [2, 1]


@pytest.mark.parametrize("function", [formula, asymptotics])
@pytest.mark.parametrize(
    ("model", "process", "arguments", "message"),
    [
        ("sm", "e+ e- > n*Z", {}, "trees of 'Z' mix"),
        ("heft", "g g > H n*g", {}, "trees of 'g' mix"),
        ("sm", "p p > t t~ n*j", {}, "multiparticle"),
        ("sm", "e+ e- > n*W+", {}, "its own antifield"),
        ("qcd", "g g > q q~ n*g", {"symmetrize": "out"}, "not rational"),
        ("qcd", "g g > q q~ n*g", {"where": "partition=4^(1+)"}, "not rational"),
        ("qcd", "g g > q q~ n*g", {"options": "planar"}, "whole diagrams"),
        ("qcd", "g g > q q~ g", {}, "n\\*"),
        ("qcd", "g g > q q~ 0..4g", {}, "n\\*"),
        ("qcd", None, {}, "give a process"),
        ("phi4", None, {"where": "true=bridge[0,0]"}, "needs a process"),
        ("effective", "phi > n*phi", {}, "every degree"),
    ],
)
def test_refusals(function, model, process, arguments, message):
    with pytest.raises(FeyncountError, match=message):
        function(model, process, **arguments)


def test_further_refusals():
    signed = Model(["x"], [Vertex("x x x", {"y": 1}), Vertex("x x x x", {"y": -1})])
    with pytest.raises(FeyncountError, match="either sign"):
        formula(signed, "x > x n*x y==0")
    with pytest.raises(FeyncountError, match="logarithm"):
        formula("qcd", "> n*g", loops=1)
    with pytest.raises(FeyncountError, match="none with more than 6 legs"):
        asymptotics("sm", "g g > t t~ n*g QCD<=4 QED==0")
    with pytest.raises(FeyncountError, match="4 to"):
        asymptotics("qcd", "g g > q q~ n*g").estimate(3)


def test_the_commands(cli, tmp_path):
    asked = "e+ e- > mu+ mu- n*a", "--model=sm-default", "--format=json"
    (row,) = json.loads(cli("formula", *asked)[1])
    assert (row["formula"], row["x"]) == ("2/(1 - phi)^4", "phi")
    (row,) = json.loads(cli("asymptotics", *asked, "--legs=10", f"--plot={tmp_path / 'a.png'}")[1])
    assert (row["exact"], row["power"], row["ruled_by"]) == (str(factorial(9) // 3), "3", "pole")
    assert (tmp_path / "a.png").exists()
    figure = plot_asymptotics("qcd", "g g > q q~ n*g", legs=200, loops=[0, 1])
    assert figure.axes[0].lines[0].get_ydata()[-1] == pytest.approx(1, abs=0.05)


def test_a_loop_order_without_diagrams_is_left_out(cli):
    command = "asymptotics", "g g > H n*g QED==1", "--model=sm", "--loops=0..1", "--format=json"
    _, output, notes = cli(*command)
    assert [row["loops"] for row in json.loads(output)] == [1]
    assert "at 0 loops" in notes
