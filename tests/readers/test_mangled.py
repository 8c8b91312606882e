"""Whatever the input, only the package's own error comes out, and it says where."""

import contextlib
import re
import shutil
from pathlib import Path

import pytest
import toy
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DATA

from feyncount import FeyncountError, count, count_card, count_feynarts, load_model
from feyncount._readers.qgraf_control import read_control

PIECES = [*"[](){},;:='\"%#*/\\^<>.-+~ \n\t\x00\x1b\u2212\u00b2\u0661", "::", "//", "9" * 5000]
PIECES += ["end", "sector", "integer", "None", "lambda:", "[]", "()", "1e999", "**", "h", "0", "-1"]
EDITS = st.lists(
    st.tuples(st.integers(0, 999), st.integers(0, 3), st.sampled_from(["", "", *PIECES])),
    min_size=1,
    max_size=3,
)


def mangle(text, edits):
    tokens = re.findall(r"\w+|\W", text)
    for place, removed, inserted in edits:
        start = place * 7919 % (len(tokens) + 1)
        tokens[start : start + removed] = [inserted]
    return "".join(tokens)


def check(read, folder):
    try:
        model = read()
    except FeyncountError as error:
        assert Path(error.file).is_relative_to(folder)
        assert error.line >= 1
    else:
        assert all(len(vertex.fields) >= 3 for vertex in model.vertices)


@pytest.mark.parametrize(
    "text", [toy.MODEL, (DATA / "models" / "sectors.qgraf").read_text()], ids=["toy", "sectors"]
)
@settings(max_examples=400)
@given(edits=EDITS)
def test_model_files(tmp_path, text, edits):
    toy.write(tmp_path, {"m": mangle(text, edits)})
    check(lambda: load_model(tmp_path / "m"), tmp_path)


@settings(max_examples=400)
@given(edits=EDITS)
def test_control_files(tmp_path, edits):
    toy.write(tmp_path, {"toy model": toy.MODEL, "q": mangle(toy.CONTROL, edits)})
    check(lambda: read_control(tmp_path / "q").theory, tmp_path)


@pytest.mark.parametrize(
    "name", [n for n in toy.UFO if n not in ("__init__.py", "object_library.py")]
)
@settings(max_examples=200)
@given(edits=EDITS)
def test_ufo_files(tmp_path, name, edits):
    toy.write(tmp_path, toy.UFO | {name: mangle(toy.UFO[name], edits)})
    check(lambda: load_model(tmp_path, restrict="plain"), tmp_path)


@pytest.mark.parametrize("kind", ["zip", "gztar"])
@settings(max_examples=150)
@given(place=st.integers(0, 9999), byte=st.binary(max_size=2))
def test_archives(tmp_path, kind, place, byte):
    toy.write(tmp_path / "toy", toy.UFO)
    path = Path(shutil.make_archive(tmp_path / "packed", kind, tmp_path, "toy"))
    data = bytearray(path.read_bytes())
    data[place % len(data) : place % len(data) + 1] = byte
    path.write_bytes(data)
    try:
        model = load_model(path)
    except FeyncountError as error:
        assert error.file.startswith(str(path))
    else:
        assert len(model.vertices) == 5


@settings(max_examples=400)
@given(edits=EDITS, which=st.integers(0, 2))
def test_processes_and_statements(edits, which):
    texts = ["e+ e- > a a QED<=2 / a", "true=iprop[e-,0,2]; partition=3^(1+)", "onepr,floop"]
    texts[which] = mangle(texts[which], edits)
    with contextlib.suppress(FeyncountError):
        assert count("qed", texts[0], where=texts[1], options=texts[2]) >= 0


@settings(max_examples=300)
@given(edits=EDITS)
def test_cards(edits):
    card = """import model sm-no_b_mass; define v = z | a; set gauge Feynman
    generate u u~ > v > t{L} t~ $ h $$ g / w+ QED<=2, (t > b w+, w+ > l+ vl) @1 QED=2
    add process g g > h QED^2<=2 [noborn=QCD]"""
    try:
        assert count_card(mangle(card, edits).split("\n")).diagrams >= 0
    except FeyncountError as error:
        assert error.file == "card"
        assert error.line >= 1


SMALL = DATA / "feynarts" / "Small.mod"
MATHEMATICA = st.lists(
    st.tuples(
        st.integers(0, 999),
        st.integers(0, 3),
        st.sampled_from(
            ["", "", *PIECES, *"_|!&@?", "->", "==", ":=", "/;", "F", "S[1]", "Rule", "Index"]
        ),
    ),
    min_size=1,
    max_size=3,
)


@settings(max_examples=300)
@given(edits=MATHEMATICA)
def test_feynarts_models(tmp_path, edits):
    toy.write(tmp_path, {"m.mod": mangle(SMALL.read_text(), edits)})
    check(lambda: load_model(tmp_path / "m.mod"), tmp_path)


@settings(max_examples=300)
@given(edits=MATHEMATICA)
def test_feynarts_scripts(edits):
    script = """SetOptions[InsertFields, Model -> "Small", Restrictions -> {NoTau}]
    t = CreateTopologies[0, 2 -> 1, ExcludeTopologies -> {Loops[1|2], WFCorrections[_]}];
    InsertFields[Join[t, CreateCTTopologies[1, 3, TriangleCTsOnly]],
      {F[2, {1}], -F[2, {1}]} -> V[1],
      ExcludeFieldPoints -> FieldPoint[0][F[_, {2}], F, S], LastSelections -> {!S[1]}]"""
    try:
        assert count_feynarts(mangle(script, edits), models=SMALL.parent, timeout=5)
    except FeyncountError as error:
        assert isinstance(error, TimeoutError) or error.line >= 1
