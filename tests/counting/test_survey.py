"""Surveys: their steps, their intervals, and how an estimate looks."""

import csv
import json
import re

import pytest
import toy
from reference import slow

from feyncount import FeyncountError, Model, count, sample, survey
from feyncount._diagrams.whole.colour import has_colour
from feyncount._diagrams.whole.scales import is_scaleless

HH = "sm-no_b_mass", "g g > H H QED==2"
TWO_LOOPS = {"loops": 2, "options": "onshell,notadpole"}
EXACT = {  # those of the listing in data/vanishing.jsonl
    "all": 222,
    "nocolourzero": 122,
    "noscaleless": 122,
    "nofurry": 122,
    "planar": 105,
    "undirected": 61,
    "topologies": 61,
}


def test_an_exact_survey_with_a_test_of_ones_own():
    found = survey(*HH, **TWO_LOOPS, tests={"any": lambda d: d.loops == 2, "none": lambda d: 0})
    assert {step: row.count for step, row in found.items()} == EXACT | {"any": 122, "none": 0}
    assert all(row.exact and row.low is row.high is None for row in found.values())
    assert "<td" in found._repr_html_()


@pytest.mark.parametrize("runs", [60, slow(600)])
def test_the_intervals_cover_the_exact_value(runs):
    """Of 95% intervals, more than 5% miss only by chance: here by three standard deviations."""
    case, more = ("qcd", "g g > g"), {"loops": 2, "options": "notadpole", "jobs": 1}
    tests = {"rare": lambda d: d.symmetry_factor.denominator > 2, "never": lambda d: False}
    exact = survey(*case, tests=tests, **more)
    found = [survey(*case, tests=tests, n=40, seed=seed, **more) for seed in range(runs)]
    assert 0 < 20 * exact["rare"].count < exact["all"].count
    misses = {
        step: sum(not one[step].low <= exact[step].count <= one[step].high for one in found)
        for step in [*found[0]][1:]
    }
    assert max(misses.values()) <= 0.05 * runs + 3 * (0.05 * 0.95 * runs) ** 0.5
    assert sum(misses.values()) > 0  # they are not too wide either
    assert all(one["never"].high > 0 == one["never"].count for one in found)


def test_an_estimate_never_looks_exact(cli):
    command = "survey", "g > g", "--model=qcd", "--loops=2", "-n", 50, "--seed=3", "--format"
    first, *others = json.loads(cli(*command, "json")[1])
    assert (first["exact"], first["low"]) == (True, None)
    assert all("e+" in row["count"] and row["exact"] is False for row in others)
    rows = [*csv.DictReader(cli(*command, "csv")[1].splitlines())][1:]
    assert all(re.fullmatch(r"\d\.\d+e\+\d+", row["count"]) for row in rows)
    assert cli(*command, "table")[1].count("~") == len(others)
    assert cli(*command, "latex")[1].count(r"\approx") == len(others)
    found = survey("qcd", "g > g", loops=2, n=50, seed=3)
    assert [row.count for row in found.values()][1:] == pytest.approx(
        [float(row["count"]) for row in others], rel=1e-3
    )
    assert found._repr_html_().count("~") == len(others)


def test_a_step_that_the_model_cannot_answer_is_left_out(notes):
    found = survey(Model(["p"], ["p p p"]), "p p > p p", loops=1)
    assert [*found] == ["all", "nofurry", "planar", "undirected"]
    said = notes()
    assert all(f"{step} is left out" in said for step in EXACT.keys() - found.keys())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": 0}, "1 or more"),
        ({"all": True, "n": 5}, "leave out"),
        ({"all": True, "loops": 5}, "would have to be listed"),
        ({"tests": {"planar": bool}}, "another name"),
        ({"tests": [bool]}, "maps names"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(FeyncountError, match=message):
        survey("qcd", "g g > g g", **arguments)


def test_a_goldstone_boson_has_the_mass_of_its_vector(tmp_path):
    particles = """import parameters as Param
h = Particle(25, 'h', 'h', 1, mass=Param.ZERO, charge=0)
Z = Particle(23, 'Z', 'Z', 3, mass=Param.MZ, charge=0)
X = Particle(32, 'X', 'X', 3, mass=Param.MX, charge=0)
G = Particle(250, 'G', 'G', 1, mass=Param.MG, charge=0, goldstone=True)"""
    vertex = "V{0} = Vertex(particles=[P.h, P.h, P.{0}], couplings={{(0, 0): C.GC_1}})\n"
    parameter = "M{0} = Parameter(name='M{0}', nature='external', value={1})\n"
    files = {
        "particles.py": particles,
        "parameters.py": "".join(map(parameter.format, "ZXG", (91, 500, 91))),
        "vertices.py": "import particles as P, couplings as C\n"
        + "".join(map(vertex.format, "ZXG")),
        "couplings.py": toy.UFO["couplings.py"],
    }
    found = survey(toy.write(tmp_path / "own", files), "h h > h h")
    assert (found["all"].count, found["topologies"].count) == (9, 6)  # three channels, two masses


@pytest.mark.parametrize("process", ["g > g g", "g g > g", "g > g", "q > q g", "g g g >"])
def test_like_legs_may_differ_in_being_virtual(process):
    """The expected values come from diagrams that are tested one by one, with their labels."""
    more = {"loops": 2, "options": "notadpole"}
    left = [d for d in sample("qcd", process, all=True, **more) if not is_scaleless(d)]
    found = survey("qcd", process, **more)
    assert count("qcd", process, loops=2, options="notadpole,noscaleless") == len(left)
    assert found["noscaleless"].count == sum(map(has_colour, left))
    assert found.items() <= survey("qcd", process, tests={"any": bool}, **more).items()


def test_subprocesses_add_up():
    more = {"loops": 1, "options": "amputated", "counterterms": True}
    whole = survey("qcd", "x > x g", define="x = g q q~", **more)
    parts = [survey("qcd", f"{name} > {name} g", **more) for name in ("g", "q", "q~")]
    assert all(row.count == sum(own[step].count for own in parts) for step, row in whole.items())
