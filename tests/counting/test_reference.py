"""Counts from FORM, FeynGraph, the OEIS and the paper."""

from collections import defaultdict
from fractions import Fraction

import pytest
from reference import arguments, expected, label, rows, share, slow

import feyncount

GENERATED = [
    r
    for name in (
        "scalar",
        "fields",
        "statements",
        "standard_models",
        "more_options",
        "links",
        "symmetrized",
        "counterterms",
    )
    for r in rows(name)
]


@pytest.mark.parametrize(
    "row", [*share(GENERATED, 8), *rows("large"), *map(slow, rows("largest"))], ids=label
)
def test_row(row):
    jobs = 1 if row["loops"] < 6 else None
    for weighted, value in expected(row).items():
        result = feyncount.count(**arguments(row), weighted=weighted, jobs=jobs)
        assert result == value
        assert type(result) is (Fraction if weighted else int)


@pytest.mark.parametrize("row", share(rows("scalar"), 6), ids=label)
def test_both_methods_on_one_field(row, integrals_first):
    """`count` takes the integral for most of these; a breakdown always takes the skeletons."""
    parts = feyncount.breakdown(**arguments(row), by="skeleton", jobs=1)
    assert sum(parts.values()) == feyncount.count(**arguments(row)) == int(row["diagrams"])


def _sequences():
    """Each up to 12 loops, and as a slow case in full."""
    found = defaultdict(list)
    for row in rows("published"):
        if "legs" in row:
            found[row["source"]].append(row)
    for source, whole in found.items():
        start = [row for row in whole if row["loops"] <= 12]
        yield pytest.param(start, id=source)
        if start != whole:
            yield slow(whole, id=f"{source} in full")


@pytest.mark.parametrize("sequence", [*_sequences()])
def test_published_sequence(sequence):
    first = sequence[0]
    (weighted,) = expected(first)
    table = feyncount.count_table(
        first["model"],
        legs={row["legs"] for row in sequence},
        loops={row["loops"] for row in sequence},
        options=first["options"],
        weighted=weighted,
    )
    assert table == {(row["legs"], row["loops"]): expected(row)[weighted] for row in sequence}


@pytest.mark.parametrize("row", [r for r in rows("paper") if "options" in r], ids=label)
def test_paper_count(row):
    weighted = row["table"].endswith("weighted")
    assert feyncount.count(**arguments(row), weighted=weighted) == Fraction(row["correct"])
