"""Ranges of legs in a process, against their rows one by one, and closed forms for many legs."""

import json
import os
import random
from fractions import Fraction
from math import factorial

import naive
import pytest
from cases import random_many_legs
from reference import label, rows, share

from feyncount import (
    FeyncountError,
    Model,
    breakdown,
    count,
    count_card,
    count_table,
    forecast,
    load_model,
    plot_counts,
    sample,
    survey,
)
from feyncount._counting import choice

SEEDS = range(int(os.environ.get("FEYNCOUNT_TEST_SEEDS", "90")))


@pytest.mark.parametrize("row", rows("many_legs"), ids=label)
def test_reference_row(row):
    arguments = {name: row[name] for name in ("loops", "options", "weighted")}
    expected = {int(n): Fraction(value) for n, value in row["counts"].items()}
    for last in (6, 300):
        process = row["process"].replace("n*", f"0..{last}")
        found = [*count_table(row["model"], process, **arguments).values()]
        assert all(found[n] == value for n, value in expected.items() if n <= last)
    assert count(row["model"], row["process"].replace("n*", "60"), **arguments) == expected[60]


@pytest.mark.parametrize("seed", share(SEEDS, 6))
def test_a_range_has_the_counts_of_its_rows(seed):
    rng = random.Random(f"range {seed}")
    model, process, arguments = random_many_legs(rng)
    first, last = rng.choice([0, 0, 1, 3]), rng.randint(4, 9)
    alone = [count(model, process.format(n), **arguments) for n in range(first or 1, last + 1)]
    together = [*count_table(model, process.format(f"{first}..{last}"), **arguments).values()]
    assert together[-len(alone) :] == alone, (model.vertices, process, arguments)


@pytest.mark.parametrize("option", ["onshell", "notadpole", "nosnail", "nosigma", "onshellx"])
def test_a_range_has_the_listed_diagrams(option):
    model = Model(["x"], ["x x x", "x x x x"])
    found = count_table(model, "x > 3..4x", loops=1, options=[option, "nodiloop"])
    for legs in (4, 5):
        listed = naive.generate(model, ["x"] * legs, 1)
        assert found[legs, 1] == sum(d.passes(option) and d.passes("nodiloop") for d in listed)


@pytest.mark.parametrize(
    ("model", "process", "arguments"),
    [
        ("sm-default", "p p > t t~ {}j QED==0", {"loops": [0, 1]}),
        ("sm-default", "p p > t t~ {}g QED<=2", {"loops": [0, 1], "options": "onshell"}),
        ("sm", "e+ e- > {}Z", {"loops": [0, 1], "options": "amputated"}),
        ("sm", "e+ e- > Z > mu+ mu- {}a", {"loops": [0, 1]}),
        ("sm", "{}g u > u QCD>=3", {"loops": 1}),
        ("qcd", "g > {}g q q~", {"loops": [0, 1], "options": "nonzero", "symmetrize": "all"}),
        ("qcd", "g g > {}g", {"loops": 0, "options": "ordered"}),
        ("qcd", "q q~ > {}g", {"loops": 2, "symmetrize": "out"}),
        (
            "qcd",
            "q q~ > {}g",
            {"loops": 1, "symmetrize": "out", "weighted": True, "options": "nosnail"},
        ),
        ("qed", "e- e+ > {}a", {"loops": [1, 3], "options": "onshell,floop"}),
        ("gluon", "phi phi > {}phi", {"loops": 2, "symmetrize": "out"}),
    ],
)
def test_ranges_in_real_models(model, process, arguments):
    last = 2 if "j" in process else 3 if "nonzero" in arguments.values() else 5
    alone = {}
    for n in range(1, last + 1):
        alone |= count_table(model, process.format(n), **arguments)
    assert count_table(model, process.format(f"1..{last}"), **arguments) == alone


@pytest.mark.parametrize("by", ["order", "process", "degrees", "skeleton", "fermion-loops"])
def test_a_range_is_broken_down(cli, by):
    def parts(legs):
        process = f"p p > t t~ {legs}g QED<=2"
        text = cli("count", process, "--model=sm", "--loops=1", f"--by={by}", "--format=json")[1]
        return json.loads(text)

    assert parts("1..3") == [row for n in (1, 2, 3) for row in parts(n)]


def test_a_thousand_legs():
    """Each photon goes into one of the propagators, or onto a leg, of two open lines."""
    assert count("qed", "e- e+ > 1000a") == factorial(1000)
    assert count("sm-default", "e+ e- > mu+ mu- 1000a") == factorial(1003) // 3
    assert [row.method for row in forecast("sm", "e+ e- > W+ W- 999..1000a")] == ["formula"] * 2


@pytest.mark.parametrize("by", ["fermion-loops", "skeleton", "iprop:b"])
def test_a_closed_form_is_broken_down(monkeypatch, by):
    arguments = {"model": "sm", "process": "g g > t t~ 45g QED==0", "loops": 1, "by": by}
    with monkeypatch.context() as patch:
        patch.setattr(choice.CLOSED, "seconds", lambda *_: None)
        direct = breakdown(**arguments)
    if by != "iprop:b":
        monkeypatch.setattr(choice.CLOSED, "seconds", lambda *_: 0.0)
    assert breakdown(**arguments) == direct


def test_a_closed_form_is_verified(caplog):
    count("sm", "g g > t t~ 70g QED==0", verify=True)
    assert "verified by skeletons" in caplog.text


def test_a_name_may_begin_with_digits():
    model = Model(["g", "2g"], ["g g g", "2g 2g g"])
    assert count(model, "2g > 2g g") == 1
    assert count(model, "g > 2*g 0g") == count(model, "g > g g") == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: count("qcd", "g g > 2..4g"), "count_table"),
        (lambda: sample("qcd", "g g > 2..4g"), "one number of legs"),
        (lambda: survey("qcd", "g g > 2..4g"), "one number of legs"),
        (lambda: count_table("qcd", "g g > n*g"), "formula and asymptotics"),
        (lambda: count_table("qcd", "g g > 0-4g"), "as in 4g"),
        (lambda: count_table("qcd", "g g > N*g"), "as in 4g"),
        (lambda: count_table("qcd", "g g > 4..2g"), "must rise"),
        (lambda: count_table("qcd", "g g > 0..2 g"), "without a space"),
        (lambda: count_table("qcd", "g g > 0..2g 0..2q"), "only one leg"),
        (lambda: count_table("qcd", "g g > 0..2g", legs=4), "not both"),
        (lambda: count("qcd", "g g > 99999999999g"), "single quotes"),
        (lambda: count("qcd", "g g > 20000g"), "beyond the limit"),
        (lambda: count("sm", "e+ e- > 400Z"), "closed form"),
        (lambda: count_table("qcd", "g g > 0..2g q q~", where="true=plink[-2]"), "last outgoing"),
        (lambda: count_table("qcd", "1..2g > q q~ $$ g"), "last outgoing"),
        (lambda: count_card(["generate g g > 12g"]), "one digit"),
        (lambda: plot_counts({(4, 0): 4}), "count_table"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(FeyncountError, match=message):
        call()


def test_plots_of_counts(cli, tmp_path):
    (axes,) = plot_counts(count_table(load_model("qed"), "e- e+ > 0..200a", loops=[0, 1])).axes
    assert [line.get_label() for line in axes.lines] == ["tree", "1 loop"]
    assert axes.lines[0].get_xydata()[-1] == pytest.approx([202, 374.8969])  # log10(200!)
    (axes,) = plot_counts(count_table("phi4", legs=2, loops=range(1, 4))).axes
    assert (axes.get_xlabel(), [*10 ** axes.lines[0].get_ydata()]) == (
        "loops L",
        pytest.approx([1, 3, 10]),
    )
    path = tmp_path / "counts.svg"
    command = "count", "g g > g g", "--model=qcd", f"--plot={path}"
    assert cli(*command)[0] == cli(*command, "--loops=0..1", "--dry-run")[0] == 2
    assert not path.exists()
    assert cli(*command, "--loops=0..2", "--by=fermion-loops")[0] == 0
    assert path.exists()


@pytest.mark.parametrize(
    ("process", "arguments"),
    [
        ("e+ e- > mu+ mu- 0..40a $$ Z", {}),
        ("e+ e- > Z > mu+ mu- 200a", {}),
        ("g 33..36g u > u g", {"options": "nosigma", "symmetrize": "in", "weighted": True}),
    ],
)
def test_a_range_with_several_roles_is_forecast(process, arguments):
    assert forecast("sm", process, loops=1, jobs=1, **arguments)[-1].seconds > 0
