"""Cards whose totals MadGraph 3.6.0 printed."""

import os
from functools import cache
from pathlib import Path

import pytest
from reference import DATA, arguments, expected, label, rows

from feyncount import FeyncountError, count, count_card
from feyncount._madgraph import setup

# SMEFTsim is large and not ours: name the folder of its models to include its rows.
MODELS = [DATA / "ufo", *map(Path, filter(None, [os.environ.get("FEYNCOUNT_TEST_SMEFTSIM")]))]
CARDS = [
    row
    for name in ("madgraph", "madgraph_more", "more_cards", "ufo")
    for row in rows(name)
    if "card" in row and (len(MODELS) > 1 or "SMEFTsim" not in str(row["card"]))
]
read_once = cache(lambda name, read=setup.import_model: read(name, MODELS))


@pytest.mark.parametrize("row", CARDS, ids=lambda row: "; ".join(row["card"]))
def test_card(row, monkeypatch):
    monkeypatch.setattr(setup, "import_model", lambda name, _: read_once(name))
    if row.get("refused"):
        with pytest.raises(FeyncountError, match="MadGraph"):
            count_card(row["card"], models=MODELS)
        return
    result = count_card(row["card"], models=MODELS)
    keys = row.keys() & {"processes", "diagrams", "born", "virtual", "real"}
    assert {key: getattr(result, key) for key in keys} == {key: int(row[key]) for key in keys}
    assert result.diagrams == sum(s.diagrams for line in result.lines for s in line.subprocesses)
    assert all(bool(line.reason) == (not line.diagrams) for line in result.lines)


@pytest.mark.parametrize("row", [row for row in rows("ufo") if "model" in row], ids=label)
def test_ufo_construct(row):
    assert count(**arguments(row)) == expected(row)[False]
