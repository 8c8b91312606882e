"""Cards as people save them, the command, and what is refused. Totals are MadGraph's."""

import io
import json
import shutil
import sys

import pytest
import toy
from reference import DATA, load, model_path

from feyncount import FeyncountError, count, count_card, load_model
from feyncount._model.standard import RESTRICTIONS

CARD = """\
#*  a banner  *
set group_subprocesses Auto ; set ignore_six_quark_processes False
set complex_mass_scheme False
import model loop_sm   # not the last
import sm --modelname
define V w+ W-  z
generate e+ e- > j j j
generate P p > t \\
   t~ j @1
! touch shell-ran
shell touch shell-ran
add process p p > V j @2
display diagrams
output here -nojpeg
launch
  shower=Pythia8
  0
  set nevents 10
  ./run_card.dat
"""


def test_a_card_as_people_save_it(cli, tmp_path, monkeypatch):
    toy.write(tmp_path, {"card.dat": CARD.replace("\n", "\r\n").encode("utf-16")})
    status, output, errors = cli("madgraph", "card.dat", "--format", "json")
    first, second = json.loads(output)
    assert (status, first["line"], first["number"]) == (0, "P p > t t~ j @1", 8)
    assert [(r["processes"], r["count"], r["born"], r["real"]) for r in (first, second)] == [
        ("13", "76", "76", "0"),
        ("24", "48", "48", "0"),
    ]
    assert (first["restriction"], first["gauge"]) == ("default", "unitary")
    assert first["default_order"] == "WEIGHTED<=3"
    assert "card.dat:8: MadGraph forgets" in errors
    assert [path.name for path in tmp_path.iterdir()] == ["card.dat"]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CARD.encode())))
    assert cli("madgraph", "-")[1].split()[-3:] == ["37", "124", "-"]


def test_subprocesses(cli):
    command = ["madgraph", "--generate", "p p > t t~ [QCD]", "--by", "process", "--format"]
    rows = json.loads(cli(*command, "json")[1])
    assert {k: rows[0][k] for k in ("process", "born", "virtual")} == {
        "process": "g g > t t~",
        "born": "3",
        "virtual": "45",
    }
    assert [sum(int(row[k]) for row in rows) for k in ("born", "virtual", "real")] == [11, 157, 136]
    assert "model loop_sm, restriction default, unitary gauge" in cli(*command, "table")[1]
    assert cli(*command, "csv")[1].startswith("line,process,count,born,virtual,real,")


def test_where_models_are_sought(tmp_path):
    shutil.copytree(DATA / "ufo" / "twice", tmp_path / "beside" / "my-model")
    shutil.make_archive(tmp_path / "far" / "packed", "gztar", DATA / "ufo", "twice")
    for name in ("my-model", "my-model-full", "packed", DATA / "ufo" / "twice"):
        card = toy.write(tmp_path / "beside", {"c": f"import model {name}\ngenerate s s > s s"})
        assert count_card(card / "c", models=[tmp_path / "far"]).diagrams == 12
    assert count_card(["import model ufo_sm-no_b_mass", "generate p p > j j"]).diagrams == 154
    assert "ufo_sm" not in sys.modules
    with pytest.raises(
        FeyncountError, match=r"card:1: .*'packd' .*in '.*far'.*installed.*built-in"
    ):
        count_card(["import model packd", "generate s s > s s"], models=[tmp_path / "far"])


@pytest.mark.parametrize("name", [n for n in RESTRICTIONS if n != "default"] + ["default"])
def test_the_built_in_restrictions_equal_the_ufo_model(name):
    def vertices(model):
        return sorted((sorted(v.fields), dict(v.orders).popitem()) for v in model.vertices)

    ufo = load("ufo_sm", None if name == "full" else name)
    assert vertices(load_model("sm", restrict=name)) == vertices(ufo)
    assert vertices(load_model(f"sm-{name}")) == vertices(ufo)


def test_six_quarks_and_polarisations():
    card = ["define q = u u~ g", "set ignore_six_quark_processes q", "generate u u~ > u u~ q q"]
    assert [s.process for s in count_card(card).lines[0].subprocesses] == ["u u~ > u u~ g g"]
    names = [
        s.process
        for s in count_card(["define v = z a", "generate u u~ > v{0} v{T}"]).lines[0].subprocesses
    ]
    assert names == ["u u~ > z{0} z{T}", "u u~ > z{0} a{T}"]


def test_a_decay_without_a_parent_is_dropped():
    result = count_card(["generate p p > t t~, t > b w+, w+ > l+ vl"])
    assert (result.processes, result.diagrams) == (1, 8)
    assert "has no w+" in result.notices[0]


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("e+ e- > mu+ e-", "conserve"),
        ("p p > l+ l+", "conserve"),
        ("g g > h", "no tree"),
        ("e+ e- > h > mu+ mu-", "required or forbidden"),
        ("p p > t t~ QCD=0 QED=0", "coupling orders"),
        ("p p > t t~, t > b z", "in 't > b z'"),
        ("h > b b~ / h", "decaying particle"),
        ("p p > a{0} z", "massless"),
        ("e+ e- > mu+ mu- [virt=QCD]", "no QCD loop"),
    ],
)
def test_a_line_without_diagrams(cli, line, reason):
    status, output, errors = cli("madgraph", "--generate", line, "--format", "json")
    assert (status, json.loads(output)[0]["count"]) == (0, "0")
    assert reason in errors


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("generate p p > t t~ [QED]", r"'\[QED\]' is not supported"),
        ("generate p p > t t~ [QCD QED]", "not supported"),
        ("generate p p > t t~ [vrit=QCD]", "did you mean 'virt'"),
        ("generate p p > t t~ [QCD], t > b w+", "no decay chain"),
        ("generate p p > t t~ QED^2==2 [QCD]", "beside a loop bracket"),
        ("generate p p > w+ QED^2<=6 [QCD]", "QED corrections"),
        ("generate t > b w+ [QCD]", "Born orders"),
        ("generate p p > t t~ QED==2, t > b w+", "in a decay chain"),
        ("generate p p > t t~, (t > b w+", "never closed"),
        ("generate p p > t t~, t b > w+", "exactly one incoming"),
        ("generate p p > t t~ --diagram_filter", "flag"),
        ("generate p p > t t~ QED<2", "no '<'"),
        ("generate p p > t tt", "did you mean"),
        ("generate p p > t t~ $$", "must be followed"),
        ("generate p p / z > t t~", "belong after"),
        ("generate p p > $PARTICLE", "unknown field 'PARTICLE'"),
        ("generate p p > 9j 9j", "possible subprocesses are beyond the limit"),
        ("generate", "process is missing"),
        ("generate e+, e- > mu+, mu-", "not by commas"),
        ("define v = z a; generate e+ e- > v z > mu+ mu- a", "required twice"),
        ("generate u u~ > z [QCD]; add process u u~ > z g", "does not mix"),
        ("generate u u~ > z [QCD]; add process d d~ > z [virt=QCD]", "does not mix"),
        ("generate u u~ > z [QCD]; add process g g > h [QCD]", "does not mix"),
        ("define z = a h", "particle's name"),
        ("define v = z | a; generate p p > v", "only as a required s-channel"),
        ("add model hgg_plugin", "'add model' is not supported"),
        ("import model_v4 sm", "model_v4"),
        ("import model sm-no_top", "no restriction 'no_top'"),
        ("import model ufo_sm-no_top", "no card"),
        ("import model ufo_sm; generate p p > t t~ [QCD]", "not made for QCD loops"),
        ("set gauge FD", "gauge 'FD'"),
        ("genrate p p > t t~", "did you mean 'generate'"),
        ("@PROCESS", "placeholder"),
        ("output", "no 'generate' line"),
    ],
)
def test_refusals_name_the_line(cli, tmp_path, command, message):
    toy.write(tmp_path, {"card": f"# first\n{command}\n"})
    with pytest.raises(FeyncountError, match=message) as caught:
        count_card("card")
    assert (caught.value.file, caught.value.line) == ("card", 2)
    status, output, errors = cli("madgraph", "card")
    assert (status, output, errors.count("\n")) == (2, "", 1)


def test_count_limits_no_order_and_keeps_every_field():
    """MadGraph's totals for `QED=99` in Feynman gauge."""
    model = load_model("sm", restrict="default")
    assert count(model, "p p > t t~ WEIGHTED<=2") == 7
    assert count(model, "a a > w+ w- z") == 30
    assert count(model, "21 21 > 6 -6 23") == 8
    assert count(model, "p p > v j", define="v = w+ w- z") == 48
    assert count(model, "p p > 2j a QED=1") == 368
    assert count(load_model(model_path("ufo_sm"), restrict="default"), "p p > 2a") == 8


@pytest.mark.skipif(sys.platform == "win32", reason="a folder in use cannot be deleted")
def test_a_working_folder_that_is_gone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tmp_path.rmdir()
    assert count_card(["import model sm", "generate g g > t t~"]).diagrams == 3


def test_each_output_has_its_own_total(cli, tmp_path):
    card = ["generate p p > t t~", "output tt -f", "launch", "0", "generate p p > t t~ j"]
    card += ["add process p p > t t~", "output both", "add process g g > t t~ g", "output more"]
    result = count_card(card)
    assert [(b.output, b.diagrams) for b in result.blocks] == [
        ("tt", 7),
        ("both", 83),
        ("more", 99),
    ]
    assert (result.diagrams, len(result.lines), "forgets" in str(result.notices)) == (99, 3, False)
    toy.write(tmp_path, {"card": "\n".join(card)})
    totals = [line.split() for line in cli("madgraph", "card")[1].splitlines() if "total" in line]
    assert [(row[1], row[-2]) for row in totals] == [("tt", "7"), ("both", "83"), ("more", "99")]
    rows = json.loads(cli("madgraph", "card", "--format", "json")[1])
    assert [row["block"] for row in rows] == [1, 2, 2, 3, 3, 3]


def test_an_earlier_output_beyond_the_limits_is_left_out():
    result = count_card(["generate p p > 9j 9j", "output big", "generate p p > t t~"])
    assert (result.diagrams, "'big' is left out" in result.notices[0]) == (7, True)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("g g > t t~ [virt=QCD]", "merges loops"),
        ("e+ e- > j j j [real=QCD]", "counted once"),
        ("u u~ > u u~ j j QED^2<=-1", ""),
        ("all all > t t~ QED^2<=-1", "first subprocess"),
        ("p p > t t~", ""),
    ],
)
def test_where_our_figures_differ_on_purpose(notes, line, said):
    notices = count_card([f"generate {line}"]).notices
    assert [said in notice for notice in notices] == ([True] if said else [])
    assert said in notes()


def test_a_rounding_error_that_madgraph_may_keep(tmp_path):
    files = toy.UFO | {"couplings.py": toy.UFO["couplings.py"].replace("twice(c)", "1e-18")}
    assert "CT_couplings" not in str(
        load_model(toy.write(tmp_path, files), restrict="plain").notices
    )
    model = load_model(toy.write(tmp_path, {"CT_couplings.py": ""}), restrict="plain")
    assert "MadGraph keeps them" in str(model.notices)
    assert not any("NP" in vertex.orders for vertex in model.vertices)
