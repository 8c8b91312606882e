"""The sparse products, against sums in Python's own integers."""

import random
from collections import Counter

import numpy as np
import pytest

from feyncount._tensors import joins

GRADES = joins.Grades(width=6, bias=0b001_001, guard=0b100_100)  # two exponents of at most 2


def terms(rng, size, shift, graded, largest):
    """Keys with a field at `shift`, slots that are far apart or close, and values."""
    spread = rng.choice([1, 1, 10**6])
    found = {
        (
            rng.randrange(12) << shift | (rng.randrange(3) * 8 + rng.randrange(3)) * graded,
            rng.randrange(40) * spread
            if shift == 6
            else rng.choice([1, 10**6]) * rng.randrange(40),
        ): rng.randint(-largest, largest)
        for _ in range(size)
    }
    return [(*pair, value) for pair, value in found.items()]


@pytest.mark.parametrize("seed", range(48))
def test_products(seed, monkeypatch):
    rng = random.Random(seed)
    graded, largest = seed % 2, rng.choice([1, 2**24, 2**29, 2**40])
    monkeypatch.setattr(joins, "_BATCH", rng.choice([64, 2**16]))
    monkeypatch.setattr(joins, "_MATRIX_BATCH", rng.choice([500, 2**22]))
    monkeypatch.setattr(joins, "_PATIENCE", seed // 2 % 2 * 10**9)
    left = terms(rng, rng.choice([30, 2000]), 12, graded, largest)
    right = terms(rng, rng.choice([5, 400]), 6, graded, largest)
    expected = Counter()
    for a, slot, x in left:
        for b, other, y in right:
            if slot == other and (a + b) % 8 <= 2 and (a + b) // 8 % 8 <= 2:
                expected[a + b] += x * y
    matched = joins.match(*(tuple(np.array(own).T) for own in (left, right)))
    keys, values = joins.Joiner(GRADES if graded else joins.Grades()).multiply(matched)
    assert len({*keys.tolist()}) == len(keys)
    assert Counter(dict(zip(keys.tolist(), values.tolist(), strict=True))) == expected
