import csv
import json
import xml.etree.ElementTree as ET
from fractions import Fraction
from math import prod

import pytest
import toy

from feyncount._output import canvas, files


def table(output):
    return [line.split() for line in output.splitlines()]


def test_the_four_formats(cli):
    """The paper's weighted counts for phi^4."""
    command = "count --model phi4 --legs 2,8 --loops 1..2 --weighted --format".split()
    assert table(cli(*command, "table")[1])[1:] == [
        ["2", "1/2", "2/3"],
        ["8", "3,815", "111,755/3"],
    ]
    assert json.loads(cli(*command, "json")[1])[-1] == {"legs": 8, "loops": 2, "count": "111755/3"}
    assert cli(*command, "csv")[1].splitlines()[::4] == ["legs,loops,count", "8,2,111755/3"]
    assert r"8 & 3,815 & 111,755/3 \\" in cli(*command, "latex")[1]


@pytest.mark.parametrize("style", ["table", "json", "csv", "latex"])
def test_thousands_of_digits(cli, style):
    trees = prod(range(1, 2 * 2000 - 4, 2))
    status, output, _ = cli("count", "--model", "phi3", "--legs", 2000, "--format", style)
    assert status == 0
    assert len(output) > 6000
    assert str(trees % 10**4000).zfill(4000) in output


def test_a_breakdown(cli):
    """FORM's total."""
    command = ["count", "g g > g g", "--model", "sm", "--loops", 2, "--by", "order"]
    assert table(cli(*command)[1])[-1] == ["4", "2", "total", "113,486"]
    rows = json.loads(cli(*command, "--format", "json")[1])
    assert [row["orders"] for row in rows] == [{"QCD": 6, "QED": 0}, {"QCD": 4, "QED": 2}]
    assert sum(int(row["count"]) for row in rows) == 113_486


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (
            ["e- > e+ a", "--model", "qed"],
            "breaks a charge that the model conserves: electric",
        ),
        (["e- > mu- a", "--model", "sm", "--loops", 6], "breaks a charge"),
        (["z > z z", "--model", "z3"], "modulo 3"),
        (["--legs", 5, "--model", "phi4"], "no vertex degrees fit"),
        (["--legs", 2, "--model", "phi4"], "at least one vertex"),
    ],
)
def test_a_zero_is_explained(cli, tmp_path, arguments, reason):
    toy.write(tmp_path, {"z3": "[z, zbar, +] [z, z, z] [zbar, zbar, zbar]"})
    status, output, errors = cli("count", *arguments)
    assert (status, output.split()[-1]) == (0, "0")
    assert reason in errors


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("cuont", "did you mean 'count'"),
        ("count --legs 4", "--model"),
        ("count --model phi3 --legs 4 --loop 2", "did you mean '--loops'"),
        ("count --model phi3 --legs 4 --legs 5", "given twice"),
        ("count --model phi3 --legs 5..4", "rising range"),
        ("count --model phi3 --legs 0..1000000000", "at most"),
        ("count --model phi3 --legs 1000000000", "are feasible"),
        ("count --model sm --loops 99", "are feasible"),
        ("count g g > g g --model qcd", "in quotes"),
        ("count --model phi3 --legs 4 --flavours 2", "flavours apply"),
        ("count --model phi3 --legs 4 --restrict x", "applies to a UFO"),
        ("count --model phi3 --legs 4 --submodel x", "applies to a QGRAF"),
        ("count --model phi3 --legs 4 --by order", "no coupling orders"),
        ("count --model no/such/folder --legs 4", "unknown model"),
        ("count --model effective --legs 300 --by degrees", "are feasible"),
        ("asymptotics --model gluon --legs 1..100000 --loops 0..9", "cells"),
        ("qgraf", "cannot read the control file"),
        ("skeletons --loops 2 --options onepi", "--options needs --model"),
        ("skeletons --loops 99", "are feasible"),
        ("skeletons --loops 2 --draw x.gif", "must end in"),
        ("skeletons --loops 2 --draw no/x.svg", "folder does not exist"),
        ("formula --loops 2 --model sm", "several fields"),
        ("asymptotics --model qcd", "several fields"),
        ("cost --model gluon --legs 1000000000", "are feasible"),
    ],
)
def test_bad_input_gets_one_line(cli, tmp_path, command, message):
    status, output, errors = cli(*command.split())
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert message in errors
    assert not list(tmp_path.iterdir())


def test_the_model_that_was_read(cli):
    lines = cli("model", "sm")[1].splitlines()
    assert lines[0] == "sm: 24 propagators, 139 vertices, coupling orders: QCD, QED"
    assert ["vertex", "g", "g", "g", "g", "QCD=2"] in map(str.split, lines)
    assert "every degree" in cli("model", "effective")[1]


def test_names_from_a_file_stay_text(cli, tmp_path):
    name = "@x_$\\input{y}&<b>\x1b"
    toy.write(tmp_path, {"$a$": f"[{name}, {name}, +] [{name}, {name}, {name}]"})
    assert "\x1b" not in cli("model", "$a$")[1]
    assert r"@x\_\$\textbackslash{}input\{y\}\&" in cli("model", "$a$", "--format", "latex")[1]
    cells = list(csv.reader(cli("model", "$a$", "--format", "csv")[1].splitlines()))
    assert cells[1][1].startswith("'@x_")
    assert cli("skeletons", f"{name} >", "--model", "$a$", "--loops", 2, "--draw", "s.svg")[0] == 0
    assert "$a$, @x_$\\input{y}&<b>\\x1b" in "".join(ET.parse("s.svg").getroot().itertext())


def test_skeletons(cli, tmp_path):
    rows = json.loads(cli("skeletons", "--loops", 2, "--format", "json")[1])
    assert sorted(row["symmetry_factor"] for row in rows) == ["1/12", "1/8", "1/8"]
    _, output, _ = cli(
        "skeletons", "--model", "gluon", "--legs", 0, "--loops", 2, "--draw", "s.svg"
    )
    assert [row[-1] for row in table(output)] == ["count", "1", "1", "1"]
    assert (tmp_path / "s.svg").read_text().count("1 diagram<") == 3


def test_asymptotics_and_cost(cli):
    command = "asymptotics --model gluon --loops 2 --legs 10,1000000 --format json"
    few, many = json.loads(cli(*command.split())[1])
    assert few["exact"] == "95156789700"
    assert Fraction(few["symmetry_factor"]) == Fraction(292590237275, 6) / 95156789700
    assert float(few["estimate"]) == pytest.approx(95156789700, rel=1e-6)
    assert "e+59650" in many["estimate"]
    (row,) = json.loads(cli(*"cost --model gluon --legs 4 --loops 1 --format json".split())[1])
    assert (row["cost"], row["diagrams"], row["ratio"]) == ("46", "43", "46/43")


@pytest.mark.parametrize(
    ("command", "start"),
    [
        ("skeletons --loops 3 --draw out.pdf", b"%PDF"),
        ("asymptotics --model phi4 --loops 0..1 --legs 20 --plot out.png", b"\x89PNG"),
        ("cost --model phi4 --legs 6 --plot out.svg", b"<?xml"),
    ],
)
def test_figures(cli, tmp_path, monkeypatch, command, start):
    assert cli(*command.split())[0] == 0
    (written,) = tmp_path.iterdir()
    assert written.read_bytes().startswith(start)
    monkeypatch.setattr(canvas, "find_spec", lambda name: None)
    status, _, errors = cli(*command.split())
    assert status == 2
    assert "pip install" in errors


def test_an_interrupted_write_keeps_the_old_file(cli, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    toy.write(tmp_path, {"s.svg": "old"})
    monkeypatch.setattr(files.Path, "replace", interrupt)
    assert cli("skeletons", "--loops", 1, "--draw", "s.svg")[0] == 130
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("s.svg", "old")]
