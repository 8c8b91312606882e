"""Style files and control files in `sample`. The expected texts are worked out by hand."""

import json
import os
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from feyncount import __version__
from feyncount._counting import sample as sampling
from feyncount._readers.qgraf_style import KEYWORDS
from feyncount._runtime.errors import Timeout

MODEL = """[model = 'toy <end>']
[e, E, -; m='me', q=('-1', '+1')]
[a, a, +; m='0', q=('0')]
[E, e, a; g='i*e', n=1]
"""
CONTROL = """output = 'out.txt';
% a comment
 style = 'own.sty';  model = 'toy';
in = e[p],
     a[q] ;   % the beams
out = e[r], a[s];
loops = 0; loop_momentum = l; index_offset = 10;
true = plink[-1, -3];
"""


def style(diagram="", prologue="", epilogue=""):
    parts = zip(("prologue", "diagram", "epilogue"), (prologue, diagram, epilogue), strict=True)
    return "".join(f"<{name}>\n{text}{chr(10) * bool(text)}" for name, text in parts) + "<exit>\n"


@pytest.fixture
def run(cli, tmp_path):
    def run(text, *flags, control=CONTROL, model=MODEL):
        for name, content in {"toy": model, "qgraf.dat": control, "own.sty": text}.items():
            (tmp_path / name).write_text(content, "utf-8")
        return cli("sample", "--qgraf=qgraf.dat", "--all", *flags)

    return run


RAY = "<field>,<dual-field>,<field_index>,<momentum>,<dual-momentum>,<field_sign><field_type>"
AT = "<vertex_index>.<ray_index>/<vertex_degree>"
OTHER = "<dual-field_index>@<dual-vertex_index>.<dual-ray_index>/<dual-vertex_degree>"


@pytest.mark.parametrize(
    ("template", "expected"),
    [
        ("<diagram_index> <legs> <legs_in> <legs_out> <loops>", "11 4 2 2 0"),
        (
            "<propagators> <vertices> <sign> (<minus>) <symmetry_factor> <symmetry_number>",
            "1 2 + () 1 1",
        ),
        (
            f"<in_loop>{RAY} {AT} <in_index><leg_index>;<end>",
            "e,E,-1,p,-p,-1 1.2/3 11;a,a,-3,q,-q,+1 1.3/3 22;",
        ),
        (
            f"<out_loop>{RAY} {AT} <out_index><leg_index>;<end>",
            "e,E,-2,r,-r,-2 2.1/3 13;a,a,-4,s,-s,+2 2.3/3 24;",
        ),
        (
            f"<propagator_loop>{RAY} {AT} {OTHER} <propagator_index><end>",
            "e,E,1,p+q,-p-q,-3 2.2/3 2@1.1/3 1",
        ),
        (
            "<vertex_loop><vertex_index>/<vertex_degree>(<ray_loop><field>:<momentum> "
            "<end><back>)<end>",
            "1/3(E:-p-q e:p a:q)2/3(E:-r e:p+q a:-s)",
        ),
        (
            f"<vertex_loop><ray_loop>{OTHER}:<propagator_index> <end><end>.",
            "1@2.2/3:1 0@0.0/0:-1 0@0.0/0:-3 0@0.0/0:-2 2@1.1/3:1 0@0.0/0:-4 .",
        ),
        (
            "<out_loop>[m],[q],[dual-q];<end><propagator_loop>[dual-g][dual-m]<end>",
            "me,-1,+1;0,0,0;i*eme",
        ),
        ("<vertex_loop>[g][n]<ray_loop>[q]<end> <end>[model]", "i*e1+1-10 i*e1+1-10 toy <end>"),
        ("<<a>> [[[model]]] \u201cq\u201d  \t\n<back>!", "<a> [toy <end>] \u201cq\u201d!"),
        ("<back>a<minus><back><back>b", "b"),
    ],
)
def test_keywords(run, template, expected):
    assert run(style(template))[:2] == (0, expected + "\n")


def test_prologue_and_epilogue(run):
    prologue = "<program>\n<command_loop>#<command_line_loop>|<command_data><end><end><back>"
    text = "a comment\n" + style("d", prologue, "<back>of <diagram_index>") + "another <one>"
    assert run(text.replace("\n", "\r\n"))[1] == (
        f"feyncount-{__version__}\n#|output = 'out.txt';\n#| style = 'own.sty';\n#|model = 'toy';\n"
        "#|in = e[p],\n|     a[q] ;\n#|out = e[r], a[s];\n#|loops = 0;\n#|loop_momentum = l;\n"
        "#|index_offset = 10;\n#|true = plink[-1, -3];\nd\nof 1\n"
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_guess_at_the_encoding_is_told(run, tmp_path, encoding):
    (tmp_path / "other.sty").write_text(style("M\xf8ller"), encoding)
    _, out, err = run("", "--style=other.sty")
    assert (out, "read as Windows-1252" in err) == ("M\xf8ller\n", encoding == "cp1252")


def test_the_names_of_momenta_hold_in_every_format(run):
    control = "model='toy'; in=a[in]; out=a[p_2]; loops=1; loop_momentum=l; zero_momentum=none;"
    rows = json.loads(run("", "--format=json", control=control)[1])
    assert [(row["momenta"], row["sign"]) for row in rows] == [(["l1+in", "l1"], -1)]
    assert "Vectors [in], [p_2], l1, none;" in run("", "--format=form", control=control)[1]
    assert run("", control=control)[1].startswith("number")


@pytest.mark.parametrize(
    ("model", "process", "expected"),
    [
        ("sm-default", "W+ > t b~", "MW,3,1,1 MT,2,3,-3 MB,2,-3,3 0,1"),
        ("ufo_sm", "g > u~ u", "0,3,8,8 0,2,-3,3 0,2,3,-3 1,0"),
    ],
)
def test_the_functions_of_other_models(cli, tmp_path, model, process, expected):
    leg = "[mass],[spin],[colour],[dual-colour] <end>"
    (tmp_path / "s").write_text(
        style(f"<in_loop>{leg}<out_loop>{leg}<vertex_loop>[QCD],[QED]<end>")
    )
    assert cli("sample", process, "--model", model, "--all", "--style=s")[1] == expected + "\n"


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (style("\n<feild>"), 4, "unknown keyword '<feild>'.*did you mean 'field'"),
        (style("<field>"), 3, "cannot stand in <diagram>; it belongs in <in_loop>"),
        (style("<in_loop><out_loop><end><end>"), 3, "cannot stand in <in_loop>"),
        (style("<in_loop><dual-field_index><end>"), 3, "cannot stand in <in_loop>"),
        (style(prologue="<diagram_index>"), 2, "cannot stand in <prologue>"),
        (style("<in_loop>\n"), 3, "never closed"),
        (style("<end>"), 3, "closes no loop"),
        (style("a -> b"), 3, "write '>>'"),
        (style(epilogue="[mass]"), 4, "no function or constant 'mass'"),
        (style("[m]"), 3, "a function of fields"),
        (style("<in_loop>[dual-g]<end>"), 3, "only in <propagator_loop>"),
        (style(" <epilogue>"), 3, "out of place"),
        ("<diagram>\n", 1, "out of place"),
        ("<prologue>\n<diagram>\n", 2, "ends before the line <epilogue>"),
        ("", 1, "is this a style file"),
    ],
)
def test_a_bad_style_is_refused_before_anything_is_written(run, tmp_path, text, line, message):
    (tmp_path / "out.txt").write_text("kept")
    for flags in ([], ["--output=out.txt"]):
        status, out, err = run(text, *flags)
        assert (status, out, (tmp_path / "out.txt").read_text()) == (2, "", "kept")
        assert re.search(f"own.sty:{line}: .*{message}", err)


@pytest.mark.parametrize(
    ("old", "new", "flags", "message"),
    [
        ("loops = 0", "loops = 0 to 1", [], "choose one of 0 to 1 with --loops"),
        ("", "", ["--loops=1"], "the file says loops = 0"),
        ("", "", ["--model=qed"], "leave out --model"),
        ("", "", ["--style=own.sty", "--format=json"], "not both"),
        ("", "", ["--output=toy"], "the diagrams come from"),
        ("", "", ["--output=own.sty"], "the diagrams come from"),
        ("", "", ["--output=own.sty", "--format=form"], "the diagrams come from"),
        ("", "", ["--pick=1"], "numbered from 11"),
        ("", "", ["--output=a.svg", "--draw=a.svg"], "both --draw and --output"),
        ("", "", ["--output=no/a"], "its folder does not exist"),
        ("own.sty", "gone.sty", [], "dat:3: the style file 'gone.sty' does not exist"),
        ("style = 'own.sty';", "", ["--format=qgraf"], "needs a style"),
        ("a[s];\nloops = 0", "a[l1];\nloops = 1", [], "dat:6: the momentum l1 would stand for"),
        ("e[r]", "e[p+q]", [], "dat:6: the momentum 'p+q' is no name"),
        ("= 10", "= -1", [], "dat:7: cannot read the offset"),
        ("-1, -3", "-1, -2", [], "the count is 0"),
    ],
)
def test_refusals(run, old, new, flags, message):
    status, out, err = run(style("d", "start"), *flags, control=CONTROL.replace(old, new))
    assert (status, out) == (2, "")
    assert message in err


def test_a_function_that_one_field_lacks_is_refused(run):
    status, _, err = run(style("<in_loop>[m]<end>"), model=MODEL.replace("m='0', ", ""))
    assert (status, "the field 'a' has no function 'm'" in err) == (2, True)


def test_the_control_files_own_output_is_written_only_if_named(run, tmp_path):
    target = tmp_path / "out.txt"
    assert "name it with --output" in run(style("d"))[2]
    assert not target.exists()
    assert (run(style("d"), "--output=out.txt"), target.read_text()) == ((0, "", ""), "d\n")


@pytest.mark.skipif(os.name != "posix", reason="needs links and devices")
def test_an_output_keeps_its_links_and_rights(run, tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    assert run(style("d"), "--output=link")[0] == 0
    assert (tmp_path / "link").is_symlink()
    assert ((tmp_path / "real").read_text(), (tmp_path / "real").stat().st_mode & 0o77) == (
        "d\n",
        0,
    )


def test_a_stopped_run_leaves_the_output_as_it_was(cli, tmp_path, monkeypatch):
    def interrupted(population, every=sampling._every):
        yield next(every(population))
        raise KeyboardInterrupt

    (tmp_path / "out").write_text("kept")
    monkeypatch.setattr(sampling, "_every", interrupted)
    command = ["sample", "g > g", "--model=qcd", "--loops=1", "--all", "--format=form"]
    assert cli(*command, "--output=out")[0] == 130
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"out": "kept"}
    assert "Local d1 " in cli(*command)[1]  # it streams


@pytest.mark.parametrize("flags", [[], ["--output=out"]])
def test_a_time_out_while_writing_says_so(cli, monkeypatch, flags):
    def late(population, every=sampling._every):
        yield next(every(population))
        raise Timeout("stopped at the timeout")

    monkeypatch.setattr(sampling, "_every", late)
    status, _, err = cli(
        "sample", "g > g", "--model=qcd", "--loops=1", "--all", "--format=json", *flags
    )
    assert (status, err) == (2, "feyncount: error: stopped at the timeout\n")


def test_the_offset_holds_for_tables_and_picks(run):
    assert run(style("<diagram_index>"), "--pick=11", "--output=-")[1] == "11\n"
    assert run("", "--format=csv")[1].splitlines()[1].startswith("11,")


def test_notes_on_what_is_written_otherwise(run):
    control = CONTROL + "config = nolist; output_dir = 'dir';"
    notes = run(style("d"), "--symmetrize=in", control=control)[2]
    assert all(words in notes for words in ("config is not applied", "'dir", "swaps of like legs"))


def test_all_goes_beyond_the_limit_of_a_table(cli, monkeypatch):
    monkeypatch.setattr("feyncount._cli.sample.MAX_ALL", 5)
    command = ["sample", "g > g", "--model=qcd", "--loops=1", "--all"]
    assert cli(*command)[:2] == cli(*command, "--options=planar")[:2] == (2, "")
    assert len(json.loads(cli(*command, "--format=json")[1])) == 7
    assert len(cli(*command, "--format=csv")[1].splitlines()) == 8
    assert (
        "2,000,000"
        in cli(*command[:3], "--loops=6", "--all", "--format=form", "--options=onepi")[2]
    )


WORDS = sorted({f"<{word}>" for words in KEYWORDS.values() for word in words})
PIECES = [*WORDS, *["<end>"] * 12, "[m]", "[dual-q]", "[g]", "[dual-g]", "[model]", "[x]", "[]"]
PIECES += [*"<>[]\n a\x1b\u2028", "<<", "]]", "<exit>", "\n<epilogue>\n"]


@settings(max_examples=300)
@given(
    loop=st.sampled_from(["", "in", "out", "propagator", "vertex_loop><ray"]),
    pieces=st.lists(st.sampled_from(PIECES), max_size=4).map("".join),
    in_frame=st.booleans(),
)
def test_any_style_is_written_or_refused_with_its_line(run, loop, pieces, in_frame):
    inner = f"<{loop}_loop>{pieces}{'<end>' * (1 + ('ray' in loop))}" if loop else pieces
    status, out, err = run(
        style(epilogue=f"<command_loop>{pieces}<end>") if in_frame else style(inner)
    )
    assert status == 0 or (status, out) == (2, "") and re.search(r"error: own.sty:[0-9]+: ", err)


@settings(max_examples=100)
@given(text=st.text(st.sampled_from("<>[]ab %#*'\\\u2212\n"), max_size=30))
def test_any_text_can_be_written(run, text):
    escaped = re.sub(r"[<>\[\]]", lambda mark: mark[0] * 2, text)
    assert run(style(f"{escaped}."))[1] == re.sub(" +\n", "\n", text) + ".\n"
