"""FeynArts' model files as models, with a small model for each rule."""

import os
from pathlib import Path

import pytest
from reference import DATA

from feyncount import (
    FeyncountError,
    Field,
    Model,
    Vertex,
    breakdown,
    cost,
    count,
    load_model,
    sample,
)

SMALL = DATA / "feynarts" / "Small.mod"
STOCK = Path(os.environ.get("FEYNCOUNT_TEST_FEYNARTS", "absent"), "feynarts-mirror", "Models")
CLASSES = """IndexRange[Index[G]] = Range[3]; IndexRange[Index[Colour]] = NoUnfold[Range[3]]
M$ClassesDescription = {F[1] == {Indices -> {Index[G], Index[Colour]}},
  S[1] == {SelfConjugate -> True}, S[2] == {}}
"""
FFS = "C[-F[1, {i, a}], F[1, {j, b}], S[1]] == "


@pytest.fixture
def load(tmp_path):
    def load(couplings, before=CLASSES, after="", **more):
        path = tmp_path / "own.mod"
        path.write_text(f"{before}M$CouplingMatrices = {{{couplings}}}\n{after}")
        return load_model(path, **more)

    return load


def by_hand():
    """Small.mod, written out."""
    fields = [Field(f"{f}{n}", f"{f}{n}~", fermion=True) for f in "nl" for n in "123"]
    lists = ["a W~ W", "a a W~ W", "h h h", "h h h h", "h h h h h"]
    for n in "123":
        lists += [f"l{n}~ l{n} a", f"l{n}~ l{n} h", f"l{n}~ n{n} W", f"n{n}~ l{n} W~"]
    return Model([*fields, "a", Field("W", "W~"), "h"], map(Vertex, lists))


@pytest.mark.parametrize(
    ("process", "written_out"),
    [
        ("S[1] > V[1] V[1]", "h > a a"),
        ("-F[2, {1}] F[2,{1}] > -V[3] V[3]", "l1~ l1 > W~ W"),
        ("e+ e- > W+ W- / F[2, {3}]", "l1~ l1 > W~ W / l3"),
        ("mu- > mu- 2-V[1] / F[1]", "l2 > l2 a a / n1 n2 n3"),
        ("H > photon gamma / V", "h > a a / a W"),
    ],
)
def test_a_model_has_the_diagrams_of_its_particles(process, written_out):
    for loops in range(3):
        assert count(SMALL, process, loops=loops) == count(by_hand(), written_out, loops=loops)


def test_names_serve_in_statements():
    own = {
        "where": "true=chord[F[2, {1}], -F[1], 1, 2]",
        "only": "F, V[3] V[1]",
        "by": "iprop:F[2,{2}],V[1]",
    }
    other = {
        "where": "true=chord[l1,n1,n2,n3,1,2]",
        "only": "l1 l2 l3 n1 n2 n3 W a",
        "by": "iprop:l2,a",
    }
    assert breakdown(SMALL, "V[1] > V[1]", loops=3, **own) == breakdown(
        by_hand(), "a > a", loops=3, **other
    )


@pytest.mark.parametrize(
    ("matrix", "vertices"),
    [
        ("{{g}}", 9),
        ("{{g IndexDelta[i, j]}, {0}}", 3),
        ("{{g IndexDelta[a, b]}}", 9),
        ("{{g IndexDelta[i, j]}, {h}}", 9),
        ("{{g IndexDelta[i, j] + h IndexDelta[j, i]}}", 3),
        ("{{x (g IndexDelta[i, j] + h)}}", 9),
        ("{{IndexDelta[i, 3] IndexDelta[a, b]}}", 3),
        ("{{IndexDelta[i, 3] IndexDelta[i, j]}}", 1),
        ("{{IndexSum[IndexDelta[k, i] IndexDelta[k, j] y[k], {k, 3}]}}", 3),
        ("{{IndexSum[y[k, i] y[k, j], {k, 3}]}}", 9),
        ("(2/3 - 1/3 - 1/3) {{g}, {h}}", 0),
        ("{{Sin[x]^2 + Cos[x]^2 - 1}}", 9),
        ("{{0, dZ}}", 0),
        ("{{g}}, C[-F[1, {k, c}], F[1, {l, d}], S[1]] == {{-g}}", 0),
        (f"{{{{IndexDelta[i, j]}}}}, {FFS}{{{{IndexDelta[i, 1] IndexDelta[j, 2]}}}}", 9),
        ("{{g IndexDelta[i, j]}}, C[-F[1, {j, a}], F[1, {k, b}], S[1]] == {{IndexDelta[j, k]}}", 3),
        ("{{g}}, C[S[1], F[1, {j, b}], -F[1, {i, a}]] == {{h}}", 9),
    ],
)
def test_which_vertices_exist(load, matrix, vertices):
    assert len(load(FFS + matrix).vertices) == vertices


def test_conjugates_and_later_definitions(load):
    assert [v.fields for v in load("CC[S[2], S[2], S[1]] == {{g}}").vertices] == [
        ("S[2]", "S[2]", "S[1]"),
        ("-S[2]", "-S[2]", "S[1]"),
    ]
    assert not load(FFS + "{{g}}", after="g = 0").vertices


def test_counterterms_take_part_when_asked_for():
    assert count(SMALL, "S[1] > S[1]", loops=1, options="onepi") == 2 + 3
    parts = breakdown(SMALL, "S[1] > S[1]", loops=1, counterterms=True, by="counterterms")
    assert parts["1"] == 2  # on the propagator, and as a tadpole
    assert breakdown(
        SMALL, "V[3] > V[3]", loops=1, counterterms=True, by="counterterms"
    ).keys() == {"0"}


def test_restrictions_and_switches():
    def diagrams(process, restrict=None, loops=0):
        return count(load_model(SMALL, restrict=restrict), process, loops=loops)

    assert (diagrams("S[1] > e+ mu-"), diagrams("S[1] > e+ mu-", "$Mixing")) == (0, 1)
    assert diagrams("S[1] > e+ e-", "NoElectronYukawa") == 0
    assert diagrams("S[1] > ta+ ta-", "NoTau, NoElectronYukawa") == 1
    assert diagrams("S[1] >", "NoTau,NoElectronYukawa", 1) == diagrams("S[1] >", None, 1) - 2
    for word, message in (
        ("NoTua", "did you mean 'NoTau'"),
        ("$CKM", "no switch"),
        ("a.dat", "names"),
    ):
        with pytest.raises(FeyncountError, match=message):
            load_model(SMALL, restrict=word)


def test_insert_only(load):
    classes = """M$ClassesDescription = {S[1] == {SelfConjugate -> True, InsertOnly -> Loop},
    S[10] == {SelfConjugate -> True, InsertOnly -> {Internal, External}}}
    """
    model = load("C[S[1], S[1], S[10]] == {{g}}, C[S[10], S[10], S[10]] == {{g}}", classes)
    plain = Model(["q", "b"], ["q q b", "b b b"])
    where = "true=bridge[q,0,0]; true=chord[b,0,0]"
    for loops in range(3):
        assert count(model, "S[10] > 3S[10]", loops=loops) == count(
            plain, "b > 3b", loops=loops, where=where
        )
    assert cost(model, "S[1] > S[1] 2S[10]").steps == 2


def test_drawings_have_the_usual_names_and_lines():
    (diagram,) = sample(SMALL, "F[2,{2}] > F[1,{2}] V[3]", all=True)
    assert all(word in diagram.to_tikz() for word in (r"\mu^{-}", "W^{-}", "boson"))


@pytest.mark.parametrize(
    ("couplings", "after", "message"),
    [
        ("C[-F[1, {3, a}], F[1, {j, b}], S[1]] == {{g}}", "", "a name of its own"),
        ("C[-F[1, {i, a}], F[1, {i, b}], S[1]] == {{g}}", "", "a name of its own"),
        ("", "InsertOnly[S[1]] = {Loop}", "mod:5: an assignment to InsertOnly"),
        ("", "$GenericMixing = True", "mod:5: .GenericMixing"),
        ("", "SetOptions[InsertFields, ExcludeParticles -> S]", "mod:5: SetOptions"),
        ("", 'ReadModel /@ {"Addon"}', "mod:5: ReadModel"),
        (FFS + "{{g}}", "Set @@@ {g -> 0}", "mod:5: cannot work out"),
    ],
)
def test_what_could_change_a_model_unseen_is_refused(load, couplings, after, message):
    with pytest.raises(FeyncountError, match=message):
        load(couplings, after=after)


def test_two_files_of_one_name_stay_apart_also_in_the_cache(tmp_path):
    (tmp_path / "sub").mkdir()
    cubic = "M$CouplingMatrices = {C[S[1], S[1], S[1]] == {{g}}}"
    for name, text in {
        "Top": 'LoadModel["sub/A"]',
        "sub/A": 'LoadModel["Base"]',
        "sub/Base": CLASSES + cubic,
        "Base": CLASSES + "M$CouplingMatrices = {}",
    }.items():
        (tmp_path / f"{name}.mod").write_text(text)
    assert [len(load_model(tmp_path / "Top.mod").vertices) for _ in range(3)] == [1, 1, 1]


def test_files_that_load_others(tmp_path):
    (tmp_path / "models").mkdir()
    base, more = tmp_path / "models" / "A.mod", tmp_path / "models" / "AQCD.mod"
    base.write_text(CLASSES + "M$CouplingMatrices = {C[S[1], S[1], S[1]] == {{g}}}")
    more.write_text(
        'LoadModel[StringReplace[$Input, "QCD" -> ""], ""]\n'
        f"M$CouplingMatrices = Join[M$CouplingMatrices, {{{FFS}{{{{g}}}}}}]"
    )
    assert len(load_model(more).vertices) == len(load_model(more).vertices) == 10
    base.write_text(CLASSES + "M$CouplingMatrices = {}")  # the cache must notice
    assert len(load_model(more).vertices) == 9
    (tmp_path / "outside.mod").write_text(base.read_text())
    for name, message in (
        ("../outside", "outside the folders"),
        (tmp_path / "outside", "outside the"),
        ("AQCD", "loads itself"),
        ("B", "cannot find"),
    ):
        more.write_text(f'\nLoadModel["{Path(name).as_posix()}"]')
        with pytest.raises(FeyncountError, match=message) as error:
            load_model(more)
        assert (error.value.file, error.value.line) == (str(more), 2)


def test_a_folder_an_installed_model_and_a_qgraf_file(tmp_path, monkeypatch):
    folder = tmp_path / "Applications" / "FeynArts-3.12" / "Models"
    folder.mkdir(parents=True)
    (folder / "Mine.mod").write_text(SMALL.read_text())
    monkeypatch.setenv("MATHEMATICA_USERBASE", str(tmp_path))
    assert (
        load_model(folder).vertices == load_model("Mine.mod").vertices == load_model(SMALL).vertices
    )
    (tmp_path / "old.mod").write_text("[h, h, +]\n[h, h, h]\n")
    assert count(tmp_path / "old.mod", legs=4) == 3


@pytest.mark.parametrize(
    ("couplings", "after", "line", "message"),
    [
        ("", "M$CouplingMatrices = M$CouplingMatrices //. g -> 0", 5, "ReplaceRepeated"),
        ("", "M$CouplingMatrices = f /@ M$CouplingMatrices", 5, "Map"),
        (FFS + "{{g}}", "Block[{x}, g = 0]", 5, "Block"),
        ("", "ReplaceCouplings[x]", 5, "ReplaceCouplings"),
        ("", "Mystery[M$CouplingMatrices]", 5, "Mystery"),
        ("", '<< "other.m"', 5, "Get"),
        ("", 'If[x, Run["touch ran"]]', 5, "Run"),
        ("", "\nAppendTo[M$ClassesDescription, Mix[V, V][4] == {}]", 6, "mix"),
        ("", "AppendTo[M$ClassesDescription, V[1] == {Mixture -> V[2]}]", 5, "mix"),
        ("", "AppendTo[M$ClassesDescription, S[1] == {}]", 5, "twice"),
        ("", "AppendTo[M$ClassesDescription, S[3] == {Indices -> {Index[X]}}]", 5, "no range"),
        ("\nC[S[1], S[1], S[3]] == {{g}}", "", 5, "no class"),
        ("\nC[S[1], S[1]] == {{g}}", "", 5, "infinitely"),
        ("\nC[S[1], S[1], S[1]] == g", "", 5, "a row for each"),
        ("\nC[S[1], S[1], S[1]] == {{Simplify[g]}}", "", 5, "Simplify"),
    ],
)
def test_refusals(load, couplings, after, line, message):
    with pytest.raises(FeyncountError, match=message) as error:
        load(couplings, after=after)
    assert error.value.line == line


def test_options_that_do_not_apply():
    with pytest.raises(FeyncountError, match="--counterterms"):
        load_model(SMALL, loop_order="QED")


@pytest.mark.skipif(not STOCK.exists(), reason="FEYNCOUNT_TEST_FEYNARTS names no models")
@pytest.mark.parametrize("process", ["e+ e- > Z H", "H > a a", "W+ > u d~", "t > t"])
def test_the_stock_standard_model(process):
    assert count(STOCK / "SM.mod", process, loops=2) == count("sm", f"{process} / g ghG", loops=2)
    assert count(STOCK / "SMQCD.mod", process, loops=2) == count("sm", process, loops=2)
    unitary = (load_model(name, gauge="unitary") for name in (STOCK / "SMQCD.mod", "sm"))
    assert len({count(model, process, loops=1, options="nonzero") for model in unitary}) == 1
