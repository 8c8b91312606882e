"""What a release offered keeps working, and what it stored opens."""

import json
import pickle
import subprocess
import sys
from contextlib import suppress

import pytest
from promises import record

import feyncount
from feyncount._cli.main import main

VERSIONS = sorted(path.stem for path in record.RELEASES.glob("*.json"))
# Version 1.1 broke this constructor: nothing public could be passed for its `theory`.
WITHDRAWN = {("1.1.0", "Asymptotics")}


def recorded(version):
    return json.loads((record.RELEASES / f"{version}.json").read_text())


def stored(version):
    return pickle.loads((record.RELEASES / f"{version}.pickle").read_bytes())


def positional(parameters):
    return [name for name, (kind, _) in parameters.items() if kind != "KEYWORD_ONLY"]


@pytest.mark.parametrize("version", VERSIONS)
def test_every_call_of_a_release_still_binds(version):
    now = record.signatures()
    for name, old in recorded(version).items():
        if name == "--help" or (version, name) in WITHDRAWN:
            continue
        new = now[name]
        assert (new is None) == (old is None), name
        if old is not None:
            assert positional(new)[: len(positional(old))] == positional(old), name
            for parameter, (_, default) in old.items():
                assert default in (None, "any", new[parameter][1]), (name, parameter)
                assert default is None or new[parameter][1] is not None, (name, parameter)
            assert all(new[added][1] is not None for added in new.keys() - old.keys()), name


@pytest.mark.parametrize("version", VERSIONS)
def test_every_flag_of_a_release_is_still_there(version, capsys):
    def help_of(*command):
        with suppress(SystemExit):
            main([*command, "--help"])
        return capsys.readouterr().out

    now, old = record.flags(help_of), recorded(version)["--help"]
    assert len(old) >= 8
    assert {c: {*own} - {*now[c]} for c, own in old.items()} == dict.fromkeys(old, set())


def figures(result):
    """What must be equal in two results of one kind."""
    if isinstance(result, feyncount.Model):
        return result.name, result.fields, result.vertices, result.orders
    if isinstance(result, feyncount.Asymptotics):
        return result.corrections, result.estimate(100)
    if isinstance(result, feyncount.CardCount):
        return result.diagrams, result.lines
    if isinstance(result, list) and hasattr(result[0], "method"):
        return [(row.legs, row.loops, row.method) for row in result]
    return repr(result) if isinstance(result, Exception) else result


@pytest.mark.parametrize("name", record.RESULTS)
def test_a_result_survives_pickling_by_any_release(name):
    fresh = record.RESULTS[name]()
    pickles = [stored(version).get(name) for version in VERSIONS] + [pickle.dumps(fresh)]
    for old in map(pickle.loads, filter(None, pickles)):
        assert figures(old) == figures(fresh)
        assert repr(old)
        for shown in ("_repr_html_", "_repr_latex_", "to_latex"):
            assert not hasattr(old, shown) or getattr(old, shown)()


@pytest.mark.parametrize("version", VERSIONS)
def test_a_pickle_opens_before_feyncount_is_imported(version):
    code = "import pickle, sys; pickle.loads(sys.stdin.buffer.read())"
    for name in {"cost", "formula", "error"} & stored(version).keys():
        done = subprocess.run([sys.executable, "-c", code], input=stored(version)[name])
        assert done.returncode == 0


def test_asymptotics_takes_a_model_as_in_the_first_release():
    law = feyncount.Asymptotics(feyncount.load_model("phi3"), 1, True, 5, 3, False)
    assert (law.x_c, law.phi_c) == (0.5, 1)  # the paper's table
