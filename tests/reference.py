"""The rows of expected values in data/."""

import json
import random
from fractions import Fraction
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import pytest

import feyncount

DATA = Path(__file__).with_name("data")


def rows(name):
    return [json.loads(line) for line in (DATA / f"{name}.jsonl").read_text().splitlines()]


def share(items, one_in):
    """All cases, of which only a seeded share is quick; the others are marked as slow."""
    quick = set(random.Random(0).sample(range(len(items)), len(items) // one_in))
    return [item if n in quick else slow(item) for n, item in enumerate(items)]


def slow(*values, **more):
    """A case that `make test` leaves to `make test-all`."""
    return pytest.param(*values, marks=pytest.mark.slow, **more)


def model_path(name):
    """What to pass as a model. A UFO package is found, not imported."""
    if name.startswith("ufo_"):
        return str(Path(find_spec(name).origin).parent)
    return str(DATA / name) if name.startswith(("models/", "ufo/")) else name


@cache
def load(name, restrict=None, submodel=None, loop_order=None):
    return feyncount.load_model(
        model_path(name), restrict=restrict, submodel=submodel, loop_order=loop_order
    )


def expected(row):
    """The values of a row, by whether they are weighted."""
    return {key == "weighted": Fraction(row[key]) for key in ("diagrams", "weighted") if key in row}


def arguments(row):
    return {
        "model": load(
            row["model"], row.get("restrict"), row.get("submodel"), row.get("loop_order")
        ),
        **{
            key: row[key]
            for key in (
                "process",
                "legs",
                "loops",
                "options",
                "where",
                "symmetrize",
                "counterterms",
            )
            if key in row
        },
    }


def label(row):
    parts = [row["model"], row.get("process", row.get("legs")), row["loops"]]
    return "|".join(
        map(
            str,
            [
                *parts,
                *row.get("options", ()),
                *row.get("where", ()),
                *(f"{k}={row[k]}" for k in ("symmetrize", "counterterms") if k in row),
            ],
        )
    )
