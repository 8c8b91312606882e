from fractions import Fraction

import pytest
from reference import rows

from feyncount._skeletons.catalogue import TABULATED, skeletons
from feyncount._skeletons.generate import canonical, generate
from feyncount._skeletons.quotient import quotients


def published(source, key):
    return {r["loops"]: Fraction(r[key]) for r in rows("published") if r["source"] == source}


@pytest.mark.parametrize("loops", TABULATED)
def test_the_tables_are_what_the_generator_gives(loops):
    """Up to the numbering of vertices, which may change with BLISS."""

    def described(skeleton):
        return canonical(skeleton.edges), sorted(size for _, size in skeleton.classes)

    shipped = skeletons(loops, 2 * loops)
    assert len(shipped) == published("OEIS A360864", "diagrams")[loops]
    assert sorted(map(described, shipped)) == sorted(map(described, generate(loops, 2 * loops)))
    for skeleton in shipped:
        for member, _ in skeleton.classes:
            images = (tuple(sorted((member[a], member[b]))) for a, b in skeleton.edges)
            assert tuple(sorted(images)) == skeleton.edges


@pytest.mark.parametrize("loops", range(2, 8))
def test_cubic_skeletons_and_their_symmetries(loops):
    cubic = skeletons(loops, 3)
    assert len(cubic) == published("OEIS A005967", "diagrams")[loops]
    weight = sum(Fraction(1, skeleton.symmetry) for skeleton in cubic)
    assert weight == published("OEIS A226260", "weighted")[loops]


def test_the_quotients_stand_for_every_automorphism():
    for skeleton in skeletons(5, 10):
        members = (q.weight << sum(e.both_ways for e in q.edges) for q in quotients(skeleton))
        assert sum(members) == skeleton.symmetry
