"""The Python interface, as an editor and a type checker meet it."""

import inspect
import subprocess
import sys
import typing

import pytest
from promises import record

import feyncount
from feyncount._counting import api

FUNCTIONS = {n: f for n in feyncount.__all__ if inspect.isfunction(f := getattr(feyncount, n))}
NEED_MATPLOTLIB = {"draw", "plot_asymptotics", "plot_cost", "plot_counts"}


def classes_in(hint):
    yield hint
    for part in typing.get_args(hint):
        yield from classes_in(part)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_shows_its_arguments_and_returns_public_types(name):
    parameters = inspect.signature(FUNCTIONS[name]).parameters
    assert all(p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL) for p in parameters.values())
    assert "timeout" in parameters
    waiting = [] if name in NEED_MATPLOTLIB else [typing.get_type_hints(FUNCTIONS[name])["return"]]
    for kind in (kind for hint in waiting for kind in classes_in(hint)):  # the list grows
        if inspect.isclass(kind) and kind.__module__.startswith("feyncount"):
            assert getattr(feyncount, kind.__name__) is kind
            members = typing.get_type_hints(kind).items()
            waiting += [hint for member, hint in members if member[0] != "_"]
            waiting += [
                a for base in getattr(kind, "__orig_bases__", ()) for a in typing.get_args(base)
            ]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_text_is_no_truth_value(name):
    parameters = inspect.signature(FUNCTIONS[name]).parameters
    for flag in (p.name for p in parameters.values() if p.default is False):
        with pytest.raises(feyncount.FeyncountError, match=f"{flag} is True or False"):
            FUNCTIONS[name](**{flag: "no"})
    with pytest.raises(feyncount.FeyncountError, match="True or False"):
        feyncount.Field("f", fermion="no")


def test_the_overloads_of_count_have_all_its_keywords():
    assert {*api._Others.__annotations__, "model", "process", "weighted"} == {
        *inspect.signature(feyncount.count).parameters
    }


def test_a_type_checker(tmp_path):
    (tmp_path / "user.py").write_text(
        "from fractions import Fraction\n"
        "import feyncount\n"
        "n: int = feyncount.count('qcd', 'g > g', loops=1)\n"
        "w: Fraction = feyncount.count('qcd', 'g > g', loops=1, weighted=True)\n"
        "rows: feyncount.Table = feyncount.count_table('phi3', legs=[3])\n"
        "m: int = feyncount.count('qcd', 'g > g', weighted=True)\n"
        "feyncount.no_such_name\n"
    )
    command = [sys.executable, "-m", "mypy", "--strict", "user.py"]
    lines = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True
    ).stdout.splitlines()
    assert [line.split(":")[1] for line in lines if "error:" in line] == ["6", "7"]


@pytest.mark.parametrize("name", sorted(record.RESULTS.keys() - {"amplitude", "error"}))
def test_one_spelling_gives_latex(name):
    result = record.RESULTS[name]()
    assert "\\" in result.to_latex()
    old = getattr(result, "latex", result.to_latex)
    assert (old if isinstance(old, str) else old()) == result.to_latex()


def test_a_formula_too_long_for_a_notebook_still_gives_latex(monkeypatch):
    monkeypatch.setattr("feyncount._analysis.formulas.formula._SHOWN", 0)
    assert feyncount.formula(loops=2).to_latex() == feyncount.formula(loops=2, syntax="latex")
