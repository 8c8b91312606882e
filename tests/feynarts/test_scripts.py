"""Scripts for FeynArts: its own totals where its models are at hand, and each rule on our own."""

import io
import json
import os
import random
import sys
from functools import cache
from pathlib import Path

import naive
import naive_blobs
import pytest
from cases import random_case
from reference import DATA, rows, share

from feyncount import FeyncountError, Model, Vertex, breakdown, count, count_feynarts, sample

OWN = DATA / "feynarts"
PUBLIC = Path(os.environ.get("FEYNCOUNT_TEST_FEYNARTS", "absent"))
SEEDS = range(int(os.environ.get("FEYNCOUNT_TEST_SEEDS", "60")))


def totals(topologies, process, options="", before=""):
    arguments = ", ".join(filter(None, [topologies, process, 'Model -> "Small"', options]))
    script = f"{before}\nInsertFields[{arguments}]"
    (row,) = count_feynarts(script, models=OWN, jobs=1)
    return row.generic, row.classes, row.particles


@pytest.mark.skipif(not PUBLIC.exists(), reason="FEYNCOUNT_TEST_FEYNARTS names no models")
@pytest.mark.parametrize("row", rows("feynarts"))
def test_reference_row(row):
    own = Path("ToySMat1Loop", row["model"]).parent if "model" in row else "feynarts-mirror/Models"
    (found,) = count_feynarts(row["script"], models=PUBLIC / own)
    for level in {"generic", "classes", "particles"} & row.keys():
        assert getattr(found, level) == int(row[level])


LOOP, TREE = (
    "CreateTopologies[1, 1 -> 1, ExcludeTopologies -> Internal]",
    "CreateTopologies[0, 2 -> 2]",
)
PHOTON, SCATTERING = "V[1] -> V[1]", "{F[2, {1}], F[2, {%s}]} -> {F[2, {1}], F[2, {%s}]}"


@pytest.mark.parametrize(
    ("topologies", "process", "options", "expected"),
    [
        # A lepton bubble, a W bubble and a W snail.
        (LOOP, PHOTON, "", (3, 3, 5)),
        (LOOP, PHOTON, "ExcludeParticles -> -V[3]", (1, 1, 3)),
        (LOOP, PHOTON, "ExcludeParticles -> {F[1|2], S[9], U[_]}", (2, 2, 2)),
        (LOOP, PHOTON, "ExcludeParticles -> (F|S)[_]", (2, 2, 2)),
        (LOOP, PHOTON, "ExcludeParticles -> F[_, {1|2|3}]", (3, 3, 2)),
        (LOOP, PHOTON, "ExcludeParticles -> F[2, _]", (3, 3, 2)),
        (LOOP, PHOTON, '"ExcludeParticles" :> F[2, {n_ /; 1 < n <= 3}]', (3, 3, 3)),
        (LOOP, PHOTON, "Restrictions -> {NoTau}, ExcludeParticles -> V", (1, 1, 2)),
        (LOOP, PHOTON, "ExcludeFieldPoints -> FieldPoint[V[3], V[1], V[3]]", (2, 2, 4)),
        (LOOP, PHOTON, "ExcludeFieldPoints -> FieldPoint[1][V[3], V[1], V[3]]", (3, 3, 5)),
        (LOOP, PHOTON, "LastSelections -> V[3]", (2, 2, 2)),
        (LOOP, PHOTON, "LastSelections -> {V[3], F}", (0, 0, 0)),
        (LOOP, PHOTON, "LastSelections -> V[3] | F", (3, 3, 5)),
        (LOOP, PHOTON, "LastSelections -> !V[3]", (1, 1, 3)),
        (LOOP, PHOTON, "LastSelections -> F[2, {2}]", (3, 3, 1)),
        (LOOP, PHOTON, "ExcludeParticles -> F, ExcludeParticles -> V", (2, 2, 2)),
        (f"Join[{LOOP}, CreateCTTopologies[1, 1 -> 1]]", PHOTON, "", (4, 4, 6)),
        # A photon or a scalar in the t-channel, and for like leptons in the u-channel too.
        (TREE, SCATTERING % (1, 1), "", (4, 4, 4)),
        (TREE, SCATTERING % (2, 2), "", (2, 2, 2)),
        (TREE, SCATTERING % (2, 3), "", (0, 0, 0)),
        (TREE, SCATTERING % ("g", "g"), "", (4, 4, None)),
        (TREE, SCATTERING % (2, 2), "Restrictions -> NoElectronYukawa", (1, 1, 1)),
        (
            "CreateTopologies[0, 4]",
            "{F[2], F[2]} -> {F[2], F[2]}",
            "Restrictions -> NoElectronYukawa",
            (4, 4, None),
        ),
        ("CreateTopologies[0, 2 -> 3]", "{S[1], S[1]} -> {S[1], S[1], S[1]}", "", (25, 25, 25)),
        (
            "CreateTopologies[0, 2 -> 3, Adjacencies -> {3, 5}]",
            "{S[1], S[1]} -> {S[1], S[1], S[1]}",
            "",
            (16, 16, 16),
        ),
    ],
)
def test_levels(topologies, process, options, expected):
    assert totals(topologies, process, options) == expected


def test_switches_count_before_the_model_is_loaded(notes):
    assert totals(TREE, SCATTERING % (2, 2), before="$Mixing = True") == (3, 3, 3)
    assert (
        totals(TREE, SCATTERING % (2, 2), before='InitializeModel["Small"]; $Mixing = True')[2] == 2
    )
    assert "$Mixing is set after" in notes()
    call = f'InsertFields[{LOOP}, {PHOTON}, Model -> "Small"]'
    count_feynarts(f"Do[{call}, {{2}}]; $Mixing = True; {call}", models=OWN)
    assert "$Mixing acts here, but not in FeynArts if line 1" in notes()


@pytest.mark.parametrize(
    ("before", "expected"),
    [
        ("SetOptions[{InsertFields, Paint}, ExcludeParticles -> F]", 2),
        ('SetOptions[InsertFields, ExcludeParticles -> F]; ClearAll["Global`*"]', 2),
        ("SetOptions[InsertFields, ExcludeParticles :> gone]; gone = F", 2),
        ("SetOptions[InsertFields, ExcludeParticles -> F]; Quit[]", 5),
        ("$GenericMixing = False; InsertFields::usage", 5),
        ("SetOptions[#, Frame -> True] & /@ {Plot, ListPlot}", 5),
        ("<< settings.m", 2),
        ("SetOptions[#, ExcludeParticles -> F] & /@ {InsertFields}", None),
        ('If[FileExistsQ["settings.m"], Get["settings.m"]]', None),
    ],
)
def test_how_options_are_set(tmp_path, before, expected):
    (tmp_path / "settings.m").write_text("SetOptions[InsertFields, ExcludeParticles -> F]")
    call = f'InsertFields[{LOOP}, {PHOTON}, Model -> "Small"]'
    (tmp_path / "run.m").write_text(f"{call}\n{before}\n{call} // Simplify // (f[#] &)")
    assert [row.particles for row in count_feynarts(tmp_path / "run.m", models=OWN)] == [
        5,
        expected,
    ]


def test_a_stock_model_does_not_stand_in_for_a_namesake(tmp_path):
    for name in ("SM", "SMbgf", "MSSM"):
        (tmp_path / f"{name}.mod").write_text((OWN / "Small.mod").read_text())
    with pytest.raises(FeyncountError, match="cannot find the model 'mine/SM.mod'"):
        count_feynarts(f'InsertFields[{LOOP}, {PHOTON}, Model -> "mine/SM"]', models=tmp_path)


def test_counterterms_can_be_switched_off():
    assert totals("CreateCTTopologies[1, 1 -> 1]", PHOTON, before="$CounterTerms = False") == (
        0,
        0,
        0,
    )


def test_a_selection_in_a_pure_function_takes_the_numbers_of_its_row_alone():
    call = f'InsertFields[{LOOP}, {PHOTON}, Model -> "Small"]'
    script = f"a = {call}; b = {call}; b = b // DiagramDelete[#, 1] &"
    assert [row.particles for row in count_feynarts(script, models=OWN)] == [5, None]


def test_a_cleared_variable_is_cleared_for_the_model_too():
    before = 'g = 2; InitializeModel["Small"]; Clear[g]'
    assert totals(TREE, SCATTERING % ("g", "g"), before=before) == (4, 4, None)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("ExcludeParticles -> F[_?(# > 1 &)]", "the test in a pattern"),
        ("ExcludeParticles -> F[_?PrimeQ]", "the test in a pattern"),
        ("ExcludeParticles -> F[2, {gen}]", "gen in .* has no value"),
        ("ExcludeFieldPoints -> FieldPoint[-F[2, {j_}], F[2, {j_}], S]", "ties the indices"),
    ],
)
def test_patterns_that_cannot_be_decided_are_refused(options, message):
    with pytest.raises(FeyncountError, match=message):
        totals(LOOP, PHOTON, options)


def test_notes(notes):
    totals(TREE, SCATTERING % ("g", "g"))
    totals("CreateCTTopologies[2, 1 -> 1]", PHOTON)
    text = notes()
    assert all(words in text for words in ("5 fields stays unused", "needs a number", "twice"))


def test_options_need_no_list_and_reach_beyond_three_loops(notes):
    found = totals(
        "CreateTopologies[5, 2 -> 2, ExcludeTopologies -> {Tadpoles, WFCorrections}]",
        "{S[1], S[1]} -> {V[1], V[1]}",
    )
    assert found[0] is None
    assert found[2] == count(
        OWN / "Small.mod", "H H > a a", loops=5, options="onshell,notadpole", where="partition=5^0"
    )
    assert "Generic total needs a list" in notes()


SCALAR = Model(
    ["h"],
    [
        Vertex(["h"] * k, loops=n)
        for k, n in [(3, 0), (4, 0), (1, 1), (2, 1), (3, 1), (4, 1), (2, 2)]
    ],
)


def removers():
    """Each filter, with its definition."""
    found = {
        "Internal": lambda d: not d.passes("onepi"),
        "Irreducible": lambda d: d.passes("onepi"),
        "AllBoxes": lambda d: any(n >= 4 for n in naive_blobs.adjacencies(d)),
        "Loops[1|3]": lambda d: bool({1, 3} & {*naive_blobs.adjacencies(d)}),
        "CTs[n_ /; n > 2]": lambda d: any(v.loops and len(v.fields) > 2 for v in d.vertices),
        "SelfEnergiesOnly": lambda d: bool(
            {*naive_blobs.adjacencies(d)} - {2} or naive_blobs.corrected_legs(d, "blob")
        ),
    }
    for size, (loops, crosses) in enumerate(
        [
            ("Tadpoles", "TadpoleCTs"),
            ("SelfEnergies", "SelfEnergyCTs"),
            ("Triangles", "TriangleCTs"),
            ("Boxes", "BoxCTs"),
        ],
        1,
    ):
        found[loops] = lambda d, n=size: n in naive_blobs.adjacencies(d)
        found[crosses] = lambda d, n=size: any(v.loops and len(v.fields) == n for v in d.vertices)
        if size != 2:
            found[f"{loops}Only"] = lambda d, n=size: bool({*naive_blobs.adjacencies(d)} - {n})
            found[f"{crosses}Only"] = lambda d, n=size: any(
                v.loops and len(v.fields) != n for v in d.vertices
            )
    for name, kind in (("WFCorrections", "blob"), ("WFCorrectionCTs", "cross")):
        found[name] = lambda d, k=kind: bool(naive_blobs.corrected_legs(d, k))
        found[f"{name}[2|3]"] = lambda d, k=kind: bool(naive_blobs.corrected_legs(d, k) & {1, 2})
    return found


@cache
def scalar_diagrams(legs, loops):
    return naive.generate(SCALAR, ["h"] * legs, loops)


@pytest.mark.parametrize("seed", share(SEEDS, 2))
def test_filters_remove_what_their_definitions_say(seed):
    rng, tests = random.Random(seed), removers()
    legs, loops = rng.choice(
        [(0, 3), (1, 1), (1, 2), (1, 3), (2, 1), (2, 2), (2, 2), (3, 1), (3, 2), (4, 1)]
    )
    usual = rng.sample(
        ["Tadpoles", "TadpoleCTs", "WFCorrections", "WFCorrectionCTs"], rng.randint(0, 4)
    )
    chosen = usual + rng.sample([*tests], rng.choice([0, 0, 1, 2]))
    order = rng.choice([0, 0, None, None, rng.randint(1, loops)])
    start = (
        f"CreateCTTopologies[{loops}, {legs}"
        if order is None
        else f"CreateTopologies[{loops - order}, {legs}, CTOrder -> {order}"
    )
    orders = range(1, loops + 1) if order is None else [order]
    expected = sum(
        sum(v.loops for v in d.vertices) in orders and not any(tests[name](d) for name in chosen)
        for d in scalar_diagrams(legs, loops)
    )
    topologies = f"{start}, ExcludeTopologies -> {{{', '.join(chosen)}}}]"
    process = f"{{{', '.join(['S[1]'] * legs)}}} -> {{}}"
    assert totals(topologies, process, "ExcludeParticles -> {F, V}") == (expected,) * 3, topologies


@pytest.mark.parametrize("seed", share(SEEDS[::2], 2))
def test_the_statement_on_blobs(seed):
    rng = random.Random(f"blobs {seed}")
    model, process, loops, diagrams = random_case(rng)
    size, least, weighted = rng.randint(1, 3), rng.randint(2, 5), rng.random() < 0.3
    numbers = [sum(n == size or n >= least for n in naive_blobs.adjacencies(d)) for d in diagrams]
    parts = {
        str(n): naive.total(
            [d for d, own in zip(diagrams, numbers, strict=True) if own == n], weighted
        )
        for n in {*numbers}
    }
    arguments = {"loops": loops, "weighted": weighted, "jobs": 1}
    assert breakdown(model, process, by=f"blobs:{size},{least}+", **arguments) == parts
    assert count(
        model, process, where=f"true=blobs[{size},{least}+,1,1]", **arguments
    ) == parts.get("1", 0)


def test_only_the_boxes():
    boxes = sample("qed", "e- e+ > e- e+", loops=1, where="true=blobs[4,1,1]", all=True)
    assert [len(diagram.propagators) for diagram in boxes] == [4] * 4


SCRIPT = """(* A calculation (* as people write it *) *)
Needs["FeynArts`"]; << FormCalc`
process = V[1] \\[Rule] V[1];
options = {ExcludeParticles -> V[3], InsertionLevel -> {Classes}};
SetOptions[InsertFields, Model -> FileNameJoin[{NotebookDirectory[], "Small"}]]
top[n_] := CreateTopologies[n, 1 -> 1,
  ExcludeTopologies -> Internal]

ins = InsertFields[top[1], process];
Paint[ins, ColumnsXRows -> {4, 5}]; amp = CalcFeynAmp[CreateFeynAmp[ins]] //. Abbr[]
Do[ins = InsertFields[top[n], process], {n, 2}]
mine[p_] := InsertFields[top[1], p]
Print[Length @ InsertFields[top[1], process, Sequence @@ options]]
Do[tops = top[n], {n, 2}]; InsertFields[tops, process]
If[False, InsertFields[top[1], process], InsertFields[top[1], S[1] -> S[1]]]
picked = InsertFields[top[1], process]; mine[process]
Paint[DiagramExtract[picked, 1]]
"""


def test_a_script(cli, tmp_path, monkeypatch):
    (tmp_path / "Small.mod").write_text((OWN / "Small.mod").read_text())
    (tmp_path / "run.m").write_text(SCRIPT)
    found = count_feynarts(tmp_path / "run.m")
    assert [(row.line, row.particles) for row in found] == [
        (9, 5),
        (11, None),
        (12, None),
        (13, 3),
        (14, None),
        (15, None),
        (15, 5),
        (16, None),
    ]
    problems = [row.problem for row in found if row.problem]
    causes = ["loop", "function", "depends on line 14", "branch", "DiagramExtract on line 17"]
    assert all(cause in problem for cause, problem in zip(causes, problems, strict=True))
    status, output, errors = cli("feynarts", "run.m", "--format=json")
    first = json.loads(output)[0]
    assert (status, first["line"], first["generic"], first["classes"], first["particles"]) == (
        0,
        9,
        "3",
        "3",
        "5",
    )
    assert "run.m:11: this InsertFields is not counted" in errors
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(SCRIPT.encode())))
    assert cli("feynarts", "-", "--format=json")[1] == output
    assert cli("feynarts", "--insert", SCRIPT, "--format=json")[1] == output
    assert cli("feynarts")[0] == cli("feynarts", "run.m", "--insert", SCRIPT)[0] == 2


def test_the_right_one_of_two_models(tmp_path):
    text = (OWN / "Small.mod").read_text()
    for folder, own in (("one", text), ("two/Small", f"{text}\nEL = 0")):
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "Small.mod").write_text(own)
    script = f'InsertFields[{LOOP}, {PHOTON}, Model -> "%s"]'
    assert (
        count_feynarts(script % "/elsewhere/Small/Small", models=[tmp_path / "one", tmp_path])[
            0
        ].particles
        == 0
    )
    assert count_feynarts(script % "Small", models=[tmp_path / "one", tmp_path])[0].particles == 5
    with pytest.raises(FeyncountError, match="could be"):
        count_feynarts(script % "Small", models=tmp_path)


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (f"InsertFields[CreateVFTopologies[1, 1 -> 1], {PHOTON}]", "CreateVFTopologies"),
        ("CreateTopologies[2, 1 -> 1, StartingTopologies -> Theta]", "StartingTopologies"),
        ("CreateTopologies[1, 1 -> 1, ExcludeTopologies -> Tadpole]", "did you mean 'Tadpoles'"),
        ("CreateTopologies[1, 1 -> 1, Adjacency -> 3]", "no option 'Adjacency'"),
        ("CreateTopologies[n, 1 -> 1]", "a loop order"),
        ("$ExcludeTopologies[Mine] = True &", "filter of your own"),
        (f"DiagramSelect[InsertFields[{LOOP}, {PHOTON}], True &]", "DiagramSelect"),
        ("InitializeModel[Small, ModelEdit :> x]", "ModelEdit"),
        (f"Table[InsertFields[{LOOP}, {PHOTON}], {{2}}]", "loop"),
        (f"InsertFields[tops, {PHOTON}]", "not a list of topologies"),
        (f"InsertFields[{TREE}, {PHOTON}]", "2 -> 2 legs"),
        (f"InsertFields[{LOOP}, V[1]]", "no process"),
        (f"InsertFields[{LOOP}, V[2] -> V[2]]", "no class"),
        (f"InsertFields[{LOOP}, F[2, {{4}}] -> F[2, {{1}}]]", "one of 1, 2, 3"),
        (f"InsertFields[{LOOP}, {PHOTON}, Model -> Smal]", "did you mean 'Small'"),
        (f"InsertFields[{LOOP}, {PHOTON}, Restrictions -> NoQuarkMixing]", "no restriction"),
        (f"InsertFields[{LOOP}, {PHOTON}, ExcludeParticle -> F]", "'ExcludeParticles'"),
        (f"InsertFields[{LOOP}, {PHOTON}, ExcludeParticles -> photon]", "as fields"),
        (f"InsertFields[{LOOP}, {PHOTON}, LastSelections -> -V[3]]", "minus sign"),
        (f"InsertFields[{LOOP}, {PHOTON}", "never closed"),
    ],
)
def test_refusals(script, message):
    with pytest.raises(FeyncountError, match=message) as error:
        count_feynarts(f"SetOptions[InsertFields, Model -> Small]\n{script}", models=OWN)
    assert error.value.line == 2


def test_what_is_no_script(tmp_path):
    for name in ("a.nb", "b.m"):
        (tmp_path / name).write_text(
            "(* Content-type: application/vnd.wolfram.mathematica *)\nNotebook[{}]"
        )
        with pytest.raises(FeyncountError, match="Save As"):
            count_feynarts(tmp_path / name)
    for script, message in (
        ("Print[1]", "no InsertFields"),
        ("absent.m", "cannot read"),
        (3, "a path"),
    ):
        with pytest.raises(FeyncountError, match=message):
            count_feynarts(script)
