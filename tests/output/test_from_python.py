"""What the commands do, from Python."""

from fractions import Fraction

import pytest
import toy
from reference import DATA

import feyncount
from feyncount._output.drawing.curves import crossings, lay_out
from feyncount._output.drawing.picture import Picture, Stroke


def test_a_control_file(tmp_path):
    control = f"model = '{DATA}/models/qed.qgraf'; in = e; out = e, a; loops = 1 to 3;"
    toy.write(tmp_path, {"q": control})
    table = feyncount.count_qgraf(tmp_path / "q", options="onepi,floop")
    assert table == {(3, 1): 1, (3, 2): 7, (3, 3): 72}  # OEIS A005413
    assert r"3 & 3 & 72 \\" in table.latex()
    with pytest.raises(TypeError, match="did you mean 'options'"):
        feyncount.count_qgraf(tmp_path / "q", option="onepi")


def test_a_skeleton_has_one_number_in_every_model():
    every = {s.name: s.number for s in feyncount.skeletons(loops=4)}
    cubic = feyncount.skeletons("phi3", loops=4)
    assert len(cubic) == 17  # OEIS A005967
    assert [s.number for s in cubic] == [every[s.name] for s in cubic]


def test_planar_skeletons_are_drawn_without_crossings():
    import networkx as nx

    for skeleton in feyncount.skeletons(loops=4)[::-4]:
        drawn = lay_out(Picture(tuple(Stroke(*edge) for edge in skeleton.edges)))
        assert (crossings(drawn.curves) == 0) == nx.is_planar(nx.Graph(skeleton.edges))


def test_plots_are_figures_with_labels():
    figures = feyncount.plot_cost("phi3"), feyncount.plot_asymptotics("phi3", legs=9, loops=[0, 1])
    panels = [axes for figure in figures for axes in figure.axes]
    assert len(panels) == 5
    assert all(p.get_xlabel() and p.get_ylabel() and p.get_title() for p in panels)
    assert all(p.get_legend() for p in panels)


def test_the_paper():
    rows = feyncount.paper()
    assert sum(row["cause"] == "misprint" for row in rows) == 4
    assert Fraction(5, 48) in [row["correct"] for row in rows]


def test_orders_that_are_zero_throughout_leave_the_table(cli, tmp_path):
    toy.write(tmp_path, {"m": "[s,s,+] [x,x,+] [s,s,s; a=1] [s,s,s,s; b=1] [x,x,x; c=1]"})
    command = ["count", "s s > s s", "--model", "m", "--by", "order"]
    assert "a==2 b==0  " in cli(*command)[1]
    assert "a==2 b==0 c==0" in cli(*command, "--format", "json")[1]
    assert "c==0" not in feyncount.breakdown("m", "s s > s s", by="order")._repr_html_()
