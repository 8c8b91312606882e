"""Samples as users meet them: seeds, refusals, and the forms in which a diagram goes out."""

import json
import pickle
import shutil
import subprocess
import xml.etree.ElementTree as ET
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import networkx as nx
import pytest

from feyncount import FeyncountError, Field, Model, Vertex, draw, load_model, sample
from feyncount._diagrams.properties import Properties
from feyncount._diagrams.whole.tests import TESTS
from feyncount._model.model import unwrap
from feyncount._output.drawing.diagrams import style
from feyncount._plans.plan import BRIDGE_OPTIONS
from feyncount._request.selection import DUALS, WHOLE

ODD = ['<b>&"x\\', "$\\input{y}$%#_^~"]
HOSTILE = Model([Field(*ODD, fermion=True), "h"], [[*ODD, "h"], Vertex("h h", loops=1)])


def test_the_gluon_self_energy(cli):
    status, out, _ = cli("sample", "g > g", "--model=qcd", "--loops=1", "--all", "--format=json")
    rows = json.loads(out)
    assert (status, Counter(row["symmetry_factor"] for row in rows)) == (0, {"1": 4, "1/2": 3})
    quark = {"vertex": 0, "fields": ["q~", "q", "g"]}
    assert {
        "vertices": [quark, quark],
        "propagators": [[0, 1, "q"], [1, 0, "q"]],
        "legs": [[0, "g"], [1, "g"]],
        "momenta": ["k1+p1", "k1"],
        "sign": -1,
        "symmetry_factor": "1",
        "orders": {"QCD": 2},
        "process": "g > g",
    } in rows


def test_a_seed_gives_the_same_diagrams_whoever_counts(cli):
    command = ["sample", "g g > g g", "--model=qcd", "--loops=3", "-n", 5, "--format=json"]
    _, first, said = cli(*command)
    seed = int(said.split()[-1])
    assert cli(*command, "--seed", seed, "--jobs", 1)[1:] == (first, "")
    assert cli(*command, "--seed", seed + 1)[1] != first
    with ThreadPoolExecutor(2) as pool:
        again = sample("qcd", "g g > g g", loops=3, n=5, seed=seed, executor=pool)
    assert [json.loads(d.to_json()) for d in again] == json.loads(first)
    assert (again.seed, again.total) == (seed, 412_265)  # FORM


@pytest.mark.parametrize(("n", "weighted"), [(30, False), (30, True), (80, False), (81, True)])
def test_unique(n, weighted):
    more = {"loops": 1, "options": "amputated"}
    drawn = sample("qcd", "g g > g g", n=n, seed=0, unique=True, weighted=weighted, **more)
    assert len(drawn) == len(set(drawn)) == n
    assert set(drawn) <= set(sample("qcd", "g g > g g", all=True, **more))


def test_multiparticles_and_s_channels():
    diagrams = sample("sm-default", "p p > t t~ QED=0", all=True)  # as in MadGraph
    assert Counter(d.process.split()[0] for d in diagrams) == dict.fromkeys("ucds", 1) | {"g": 3}
    (only,) = set(sample("sm-default", "e+ e- > Z > mu+ mu-", n=20, seed=0))
    assert [name for *_, name in only.propagators] == ["Z"]


def test_numbers_beyond_machine_integers():
    (tree,) = sample("gluon", legs=60, seed=0)
    (loop,) = sample("gluon", legs=25, loops=2, seed=0)
    for diagram, legs, loops in ((tree, 60, 0), (loop, 25, 2)):
        graph = diagram.to_networkx()
        assert (diagram.loops, len(diagram.legs), nx.is_weakly_connected(graph)) == (
            loops,
            legs,
            True,
        )
        assert all(graph.degree[n] == len(v.fields) for n, v in enumerate(diagram.vertices))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"process": "g > q"}, "the count is 0"),
        ({"n": 8, "unique": True}, "only 7 different"),
        ({"n": 8, "unique": True, "weighted": True}, "only 7 different"),
        ({"process": "g g > g g", "loops": 3, "all": True}, "412,265 diagrams"),
        ({"all": True, "seed": 1}, "leave out"),
        ({"n": 0}, "1 or more"),
        ({"seed": "x"}, "whole number"),
        ({"loops": 4, "options": "bipart,nosigma,simple", "n": 10**5}, "one candidate in"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(FeyncountError, match=message):
        sample("qcd", **{"process": "g > g", "loops": 1} | arguments)


def test_every_option_can_be_tested():
    others = {*DUALS.values()} - BRIDGE_OPTIONS.keys() - TESTS.keys()
    assert all(hasattr(Properties, name) for name in others)
    assert TESTS.keys() == WHOLE


def test_a_diagram_survives_a_pickle():
    diagrams = sample("phi4", legs=2, loops=2, all=True)
    again = pickle.loads(pickle.dumps(diagrams))
    assert (again, again.total) == (diagrams, 3)
    assert sum(d.symmetry_factor for d in again) == Fraction(2, 3)


def test_line_styles():
    expected = {
        "g": "curly",
        "a": "wavy",
        "W+": "wavy",
        "H": "dashed",
        "t": "plain",
        "ghG": "dotted",
    }
    for name in ("sm", "ufo_sm"):
        theory = unwrap(load_model(name))
        assert {field: style(theory, field) for field in expected} == expected
    named = unwrap(Model(["glu", "photon", "s", Field("gho", "GHO", fermion=True)], []))
    assert [style(named, f.name) for f in named.fields] == ["curly", "wavy", "dashed", "dotted"]


def test_names_stay_text_in_svg():
    diagrams = sample(HOSTILE, "h > h", loops=1, all=True)
    texts = {*ET.fromstring(diagrams._repr_svg_()).itertext()}
    assert ODD[0] in texts
    assert len(draw(diagrams[0]).axes) == 1


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_names_stay_text_in_dot():
    (diagram,) = sample(
        HOSTILE, "h > h", loops=1, options="onepi", where="true=iprop[1,9]", all=True
    )
    run = subprocess.run(["dot", "-Tsvg"], input=diagram.to_dot().encode(), capture_output=True)
    assert ODD[0] in {*ET.fromstring(run.stdout).itertext()}


@pytest.mark.skipif(
    not shutil.which("kpsewhich")
    or subprocess.run(["kpsewhich", "tikz-feynman.sty"], capture_output=True).returncode,
    reason="needs TikZ-Feynman",
)
def test_tikz_compiles(tmp_path):
    diagrams = sample(HOSTILE, "h > h", loops=1, all=True) + sample("qcd", "g >", loops=1, all=True)
    body = "\n".join(d.to_tikz() for d in diagrams)
    head = r"\documentclass{article}\usepackage{tikz-feynman}\begin{document}"
    (tmp_path / "a.tex").write_text(head + body + r"\end{document}")
    run = subprocess.run(["pdflatex", "-halt-on-error", "a"], cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stdout[-800:]


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_sheets(cli, tmp_path, name, start):
    assert cli("sample", "--model=phi3", "--legs=4", "--all", "--draw", name)[0] == 0
    assert (tmp_path / name).read_bytes().startswith(start)
