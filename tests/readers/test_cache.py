"""The cache of UFO models saves reading them, and never changes a result."""

import os
import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest

from feyncount import FeyncountError, count, load_model
from feyncount._model.model import unwrap
from feyncount._readers import cache
from feyncount._readers.ufo import model

PROCESS, DIAGRAMS = "e+ e- > Z H", 1886  # at one loop, by FeynGraph


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("FEYNCOUNT_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def ufo(tmp_path):
    home = Path(find_spec("ufo_sm").origin).parent
    return shutil.copytree(home, tmp_path / "sm", ignore=shutil.ignore_patterns("__pycache__"))


@pytest.fixture
def readings(monkeypatch):
    calls, interpret = [], model.interpret
    monkeypatch.setattr(model, "interpret", lambda *given: calls.append(1) or interpret(*given))
    return calls


def everything(*given, **more):
    return unwrap(load_model(*given, **more)).__dict__


@pytest.mark.parametrize("more", [{}, {"restrict": "default"}, {"loop_order": "QCD"}])
def test_the_second_load_reads_nothing_and_gives_the_same(folder, ufo, readings, more):
    load_model(ufo, restrict="ckm")
    assert everything(ufo, **more) == everything(ufo, **more)
    assert len(readings) == 2


def test_an_edit_that_keeps_the_size_and_the_date(folder, ufo):
    assert count(ufo, "H > g g") == 0
    file = ufo / "vertices.py"
    before, text = file.stat(), file.read_text()
    file.write_text(text.replace("[ P.H, P.H, P.H ]", "[ P.g, P.g, P.H ]"))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert count(ufo, "H > g g") == 1
    file.unlink()
    with pytest.raises(FeyncountError, match="missing"):
        load_model(ufo)


def test_an_edited_card_outside_the_model(folder, ufo, tmp_path):
    card = tmp_path / "card.dat"
    for name, diagrams in (("default", 0), ("ckm", 1)):
        shutil.copy(ufo / f"restrict_{name}.dat", card)
        assert count(load_model(ufo, restrict=card), "u s~ > W+") == diagrams


def test_another_version_of_the_reader(folder, ufo, readings, monkeypatch):
    load_model(ufo)
    monkeypatch.setattr(cache, "_source", lambda: b"other")
    load_model(ufo)
    assert len(readings) == 2


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:-1],
        lambda data: data + b"x",
        lambda data: data.replace(b"ghZ", b"ghA"),
        lambda data: bytes(len(data)),
    ],
)
def test_a_damaged_entry_is_replaced(folder, ufo, readings, damage):
    load_model(ufo)
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [count(ufo, PROCESS, loops=1) for _ in range(2)] == [DIAGRAMS] * 2
    assert len(readings) == 2


def test_an_entry_under_the_name_of_another(folder, ufo):
    load_model(ufo)
    (whole,) = folder.iterdir()
    load_model(ufo, restrict="default")
    (restricted,) = {*folder.iterdir()} - {whole}
    shutil.copy(restricted, whole)
    assert count(ufo, PROCESS, loops=1) == DIAGRAMS


def test_a_cache_that_cannot_be_written(folder, ufo):
    load_model(ufo)
    (entry,) = folder.iterdir()
    entry.unlink()
    entry.mkdir()
    assert count(ufo, PROCESS, loops=1) == DIAGRAMS
    assert [*folder.iterdir()] == [entry]
    shutil.rmtree(folder)
    folder.write_text("mine")
    assert count(ufo, PROCESS, loops=1) == DIAGRAMS
    assert folder.read_text() == "mine"


def test_a_broken_link_beside_the_files(folder, ufo):
    (ufo / "loop").symlink_to("loop")
    assert count(ufo, PROCESS, loops=1) == DIAGRAMS
    with pytest.raises(FeyncountError, match="give the model's folder"):
        load_model(ufo / "vertices.py")


def test_switched_off(ufo, readings, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FEYNCOUNT_CACHE", "off")
    assert everything(ufo) == everything(ufo)
    assert len(readings) == 2
    assert [*tmp_path.iterdir()] == [ufo]


def test_only_its_own_oldest_entries_are_removed(folder, ufo, monkeypatch):
    monkeypatch.setattr(cache, "MAX_ENTRIES", 1)
    folder.mkdir()
    (folder / "notes.txt").write_text("mine")
    load_model(ufo)
    load_model(ufo, loop_order="QCD")
    assert sorted(own.suffix for own in folder.iterdir()) == [".feyncount-model", ".txt"]
