"""The Python interface: its names, its refusals and its ways to share work."""

import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest
from reference import DATA

import feyncount
from feyncount import FeyncountError, Field, Model, Vertex, breakdown, count, load_model
from feyncount._tensors import joins, memo

QCD_FOUR_LOOPS = 17_280_765  # FORM


def test_every_public_name_exists():
    assert all(callable(getattr(feyncount, name)) for name in feyncount.__all__)
    assert not hasattr(feyncount, "nothing")


def test_a_model_pickled_by_the_first_release():
    qed, effective = pickle.loads((DATA / "models-1.0.pickle").read_bytes())
    assert (qed.name, qed.orders, count(qed, "e- > e- a", loops=1, options="onepi")) == (
        "qed",
        ("QED",),
        1,
    )
    assert count(effective, legs=5) == 26  # OEIS A000311


def test_a_model_built_in_python():
    qed = Model([Field("e", "E", fermion=True), "a"], [Vertex("E e a", {"e": 1})])
    vertex = [count(qed, "e > e a", loops=n, options=["onepi", "floop"]) for n in range(5)]
    assert vertex == [1, 1, 7, 72, 891]  # OEIS A005413
    assert count(pickle.loads(pickle.dumps(qed)), "e E > a a e==2") == 2


@pytest.mark.parametrize(
    ("name", "flavours", "process", "loops", "expected"),
    [
        ("qed", 3, "a > a", 1, 3),  # a loop of each lepton
        ("qed", 2, "e+ e- > mu+ mu-", 0, 1),
        ("qcd", 0, "g >", 1, 2),
        ("qcd", 5, "g >", 1, 7),
    ],
)
def test_flavours(name, flavours, process, loops, expected):
    assert count(load_model(name, flavours=flavours), process, loops=loops) == expected


@pytest.mark.parametrize(
    "process",
    ["e+ e- > w+ w- z", "generate e+ e- > W+ W- Z", "e+ e\u2212 \u2192 W+ W- Z", "e+ e- -> W+ W- Z"]
    + ["e+ e->W+ W- Z", "> e- e+ W+ W- Z QED = 3", "e+ e- > W+ W- Z /t QED>2 QCD==0"],
)
def test_ways_to_write_a_process(process):
    assert count("sm", process) == 32  # FORM


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"process": "e+ e- > Z HH"}, "unknown field 'HH'; did you mean 'H'"),
        ({"process": "e+ e- Z H"}, "needs '>'"),
        ({"process": "e+ e- > Z > Z > mu+ mu-"}, "or two around"),
        ({"process": "e+ e- > Z H, Z > e+ e-"}, "decay chains"),
        ({"process": "e+, e- > mu+, mu-"}, "not by commas"),
        ({"process": "e+ e- > Z Z > mu+ mu- a"}, "required twice"),
        ({"process": "e+ e- > mu+ mu- 4052 Z"}, "single quotes"),
        ({"process": "e+ e- > mu+ mu- 4052Z"}, "single quotes"),
        ({"process": "e+ e- > mu+ mu- / a 4052Z"}, "single quotes"),
        ({"process": "g > g", "options": "2pi"}, "'2pi'; known"),
        ({"process": "g > g", "options": "planer_only"}, "; known"),
        ({"process": "g > g", "weighted": "no"}, "True or False"),
        ({"process": "> Z H $$ a"}, "needs incoming and outgoing"),
        ({"model": "qcd", "process": "p p > g g"}, "define it"),
        ({"process": "g g > g g [QCD]"}, r"\[QCD\]"),
        ({"process": "g g > g g QED^2==2"}, "squared orders"),
        ({"process": "g g > g g QDE==2"}, "unknown coupling order"),
        ({"process": "g g > g g QED==x"}, "cannot read"),
        ({"process": "g g > g g /"}, "must be followed"),
        ({"process": "g > g", "options": "onpi"}, "did you mean 'onepi'"),
        ({"process": "g > g", "options": "new_loops"}, "order of QGRAF's list"),
        ({"process": "g > g", "options": "topol"}, "--symmetrize all"),
        ({"process": "g > g", "symmetrize": "inn"}, "did you mean 'in'"),
        ({"process": "g > g QED=0", "counterterms": True}, "no coupling orders to bound"),
        ({"process": "g > g", "where": "true=plink[-3]"}, "has no leg '-3'"),
        ({"process": "g > g", "where": "true=plink[-1,-2]"}, "names all legs"),
        ({"process": "g > g", "where": "true=elink[-1,1,1]"}, "with incl or excl"),
        ({"process": "g > g", "where": "true=iprop[g,2,1]"}, "least <= most"),
        ({"process": "g > g", "where": "true=psum[m,0,1]"}, "unknown integer propagator function"),
        ({"process": "g > g", "where": "iprop[g,0,1]"}, "must be true="),
        ({"process": "g > g", "where": "partition=2^1"}, "degree of 3 or more"),
        ({"process": "g > g", "legs": 2}, "not both"),
        ({"process": "g > g", "loops": -1}, "whole number"),
        ({"process": "g > g", "loops": 1.5}, "whole number"),
        ({"process": "g > g", "loops": range(2)}, "count_table"),
        ({"process": "g > g", "loops": 99}, "up to 7 are feasible"),
        ({"process": "g > g", "jobs": 0}, "1 or more"),
        ({"process": "e+ e- > u u~ d d~ s s~ c c~ b b~ t t~"}, "different fields"),
        ({"process": "g > g", "where": "partition="}, "and a condition"),
        ({"process": "g > g", "where": "partition=3^(1 0)"}, "cannot read"),
        ({"process": "g > g", "options": {"onepi": False}}, "list of strings"),
        ({"legs": 4}, "several fields"),
        ({}, "give a process"),
        ({"model": "phi3", "legs": 10**9}, "up to 10,000"),
        ({"model": "phi3", "legs": 4, "loops": 10**9}, "feasible"),
        ({"model": "phi2", "legs": 4}, "infinitely many"),
        ({"model": "qdc", "legs": 4}, "did you mean .*'qcd'"),
        (
            {
                "model": Model([Field("f", fermion=True)], ["f f f f"]),
                "legs": 2,
                "options": "floop",
            },
            "floop needs 0 or 2 fermions",
        ),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(FeyncountError, match=message):
        count(**{"model": "sm"} | arguments)


def test_force_lifts_a_limit():
    with pytest.raises(FeyncountError, match="force"):
        count("phi20", legs=0, loops=28)
    assert count("phi20", legs=0, loops=10, force=True) == 1  # one vertex with ten self-loops
    assert count("qed", "a " * 301 + ">", force=True) == 0


def test_the_two_loop_skeletons_of_the_paper():
    """From its three generating functions, for phi^3 with one leg."""
    parts = breakdown("phi3", legs=1, loops=2, by="skeleton")
    assert parts == {"0-0 0-1 1-1": 2, "0-1 0-1 0-1": 1}


def test_values_beyond_machine_integers():
    """The one-field integral shares no arithmetic with the tensors."""
    gluons = Model(["g", "unused"], ["g g g", "g g g g"])
    assert count(gluons, "g " * 22 + ">", loops=3) == count("gluon", legs=22, loops=3) > 2**64


def test_fields_that_cannot_occur_take_no_room():
    crowded = Model(["p", *(f"z{n}" for n in range(130))], ["p " * 8])
    assert count(crowded, "p p > p p p p", loops=4) == count("phi8", legs=6, loops=4)


def test_bounds_take_no_room_that_the_fields_need():
    """The fields beyond the first three never meet those."""
    where = ["true=iprop[f1,0,4]", "true=iprop[f2,0,4]"]
    few = ["f0 " * 8, "f0 f1 f1", "f0 f2 f2"]
    names = [f"f{n}" for n in range(65)]
    crowded = Model(names, few + [f"{name} {name} {name}" for name in names[3:]])
    small = count(Model(names[:3], few), "f0 > f0", loops=4, where=where)
    assert count(crowded, "f0 > f0", loops=4, where=where) == small > 0


def test_marks_that_merge_do_not_overflow():
    """Three diagrams, each with six vertices that are declared 727 times."""
    legs = ["A", "E", "B", "D", *(f"C{n}" for n in range(7))]
    charged = [Field(name, f"{name}~") for name in ["t", "v", *(f"p{n}" for n in range(6))]]
    vertices = ["s s A E", "s s B D p0", "s s t", "t~ B D p0", "s s v p0", "v~ B D"]
    vertices += [f"p{n}~ C{n} {f'p{n + 1}' if n < 5 else 'C6'}" for n in range(6)] * 727
    model = Model(["s", *legs, *charged], vertices)
    assert count(model, " ".join(legs) + " >", loops=1, options="nosigma") == 3 * 727**6


def test_small_batches_and_a_full_memo_change_nothing(monkeypatch):
    monkeypatch.setattr(joins, "_BATCH", 50)
    monkeypatch.setattr(memo, "BUDGET", 2000)
    assert count("sm", "e+ e- > Z H", loops=2) == 1_067_188  # FORM


@pytest.mark.parametrize(
    "executor",
    [lambda: ThreadPoolExecutor(3), lambda: ProcessPoolExecutor(2, get_context("spawn"))],
    ids=["threads", "processes"],
)
def test_any_executor(executor):
    with executor() as pool:
        assert count("qcd", "g g > g g", loops=4, executor=pool) == QCD_FOUR_LOOPS


def test_jobs_in_a_script_without_a_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import feyncount\n"
        "from feyncount._runtime import sharing\n"
        "sharing._TRIAL = sharing.WORTHWHILE = 0\n"
        "print(feyncount.count('qcd', 'g g > g g QCD=12', loops=5, jobs=3))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("741325494\n", "")


@pytest.mark.parametrize(
    ("loops", "message"), [(0, "--loop-order"), (-1, "whole number"), (0.5, "whole number")]
)
def test_a_counterterm_needs_a_loop_order(loops, message):
    with pytest.raises(FeyncountError, match=message):
        Vertex("h h", loops=loops)
