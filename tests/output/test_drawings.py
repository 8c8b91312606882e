"""What drawings promise: symmetry, straight chains, few crossings, and the flags."""

import re
import xml.etree.ElementTree as ET
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from feyncount import draw, sample
from feyncount._output.drawing.curves import crossings, lay_out
from feyncount._output.drawing.diagrams import picture
from feyncount._output.drawing.layout import arranged

BUBBLE = [
    "e- e+ > mu- mu+",
    "--model=qed",
    "--flavours=2",
    "--loops=1",
    "--options=onshell,notadpole",
]


def tikz_points(diagram):
    found = re.findall(r"\(v[0-9]+\) at \((.*?), (.*?)\)", diagram.to_tikz())
    return np.array([complex(float(x), float(y)) for x, y in found])


def is_symmetric(points, image):
    return abs(points[:, None] - image(points)).min(1).max() < 0.02


def test_an_s_channel_is_level_and_symmetric():
    options = {"loops": 1, "options": "onshell,notadpole,onepr", "unique": True}
    for diagram in sample("sm-default", "u u~ > mu+ mu-", n=12, seed=1, **options):
        points, links = tikz_points(diagram), Counter(frozenset(p[:2]) for p in diagram.propagators)
        assert is_symmetric(points, np.conj)
        if 2 in links.values():  # a bubble
            assert not points[: len(diagram.vertices)].imag.any()
            assert is_symmetric(points, lambda own: -own)


def test_a_self_energy_lies_straight_on_its_line():
    options = {"loops": 1, "options": "notadpole", "where": "true=blobs[2,1,1]"}
    for diagram in sample("qed", "e- e+ > a a", all=True, **options):
        points, graph = tikz_points(diagram), nx.Graph(s[:2] for s in picture(diagram).strokes)
        for point in (n for n in graph if graph.degree[n] == 2):
            a, b = points[[*graph[point]]] - points[point]
            assert abs(np.angle(-a / b)) < 0.03


def test_only_plain_propagators_cross_and_only_if_they_must():
    options = {"loops": 2, "options": "onshell,notadpole", "unique": True, "seed": 1}
    moved = crossed = 0
    for diagram in sample("sm-no_b_mass", "g g > H H QED==2", n=30, **options)[5::2]:
        given = picture(diagram)
        shown = arranged(given)
        (points, curves), links = lay_out(shown), [frozenset(s[:2]) for s in shown.strokes]
        ends = {*shown.incoming, *shown.outgoing}
        met = [
            pair
            for pair in combinations(range(len(links)), 2)
            if crossings([curves[n] for n in pair])
        ]
        is_planar = nx.is_planar(
            nx.Graph([*(s[:2] for s in shown.strokes), *((-1, n) for n in ends)])
        )
        assert len(met) == (not is_planar)
        assert all(links.count(links[n]) == 1 and not ends & links[n] for pair in met for n in pair)
        assert {*points.real.argsort()[: len(shown.incoming)]} == {*shown.incoming}
        told = [s.tag for s in shown.strokes if s.tag.endswith(("in", "out"))]
        assert len(told) == len({*given.incoming} ^ {*shown.incoming}) < 2
        moved, crossed = moved + len(told), crossed + len(met)
    assert moved >= 2
    assert crossed >= 1


def test_a_moved_leg_is_always_marked_unless_sides_are_kept():
    boxes = sample("qed", "e- e- > e- e-", loops=1, options="onepi", all=True)
    marks = [re.findall(r"\((in|out)\)", box.to_tikz(labels=False)) for box in boxes]
    assert sorted(map(len, marks)) == [0, 0, 1, 1]
    for box in boxes:
        assert not re.search(r"\b(in|out)\)", box.to_tikz(keep_sides=True))


def test_a_fermion_goes_straight_through_its_self_energy():
    (diagram,) = sample("qed", "e- > e-", loops=1, options="onepi", all=True)
    assert diagram.to_tikz().count("[fermion]") == 3


def svg(cli, tmp_path, *flags):
    status, table, _ = cli("sample", *BUBBLE, "--all", "--draw=a.svg", *flags)
    text = (tmp_path / "a.svg").read_text()
    texts = ["".join(own.itertext()) for own in ET.fromstring(text).iterfind(".//{*}text")]
    return (
        status,
        table,
        ["".join(own.split()) for own in texts],
        {*re.findall("#[0-9a-f]{6}", text)},
    )


def test_flags_drop_and_add(cli, tmp_path):
    _, table, texts, colours = svg(cli, tmp_path, "--pick=2,5")
    assert [line.split()[0] for line in table.splitlines()] == ["number", "2", "5"]
    assert {"no.2", "no.5", "γ"} <= {*texts}
    assert any(text.startswith("qed,") for text in texts)
    assert colours - {"#ffffff", "#000000"}
    bare = ["--no-title", "--no-labels", "--no-captions", "--no-color", "--pick=2"]
    _, _, texts, colours = svg(cli, tmp_path, *bare)
    assert (texts, colours - {"#ffffff", "#000000"}) == ([], set())
    assert {"p1", "p2", "q1", "q2", "k1"} <= {*svg(cli, tmp_path, *bare, "--momenta")[2]}


def test_the_arrows_of_momenta_point_along_the_process():
    (diagram,) = sample("qed", "e- e+ > e- e+", where="true=plink[-1,-3]", all=True)
    arrows = re.findall(r"draw \[->\] \((.*?),.*?\((.*?),", diagram.to_tikz(momenta=True))
    assert len(arrows) == 5
    assert all(float(tail) < float(head) for tail, head in arrows)
    assert "p1+p2" in diagram.to_dot(momenta=True)
    assert "e-" not in diagram.to_dot(labels=False)
    assert not [text for text in draw(diagram, labels=False).axes[0].texts if text.get_text()]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--all", "--momenta"], "--momenta is for drawings"),
        (["--all", "--no-title", "--format=tikz"], "add --draw FILE"),
        (["--all", "--pick=99"], "the last is 6"),
        (["-n=2", "--pick=0..2"], "from 1"),
    ],
)
def test_no_flag_is_ignored(cli, flags, message):
    status, out, err = cli("sample", *BUBBLE, *flags)
    assert (status, out) == (2, "")
    assert message in err
