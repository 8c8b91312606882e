"""Momenta and signs, against conservation, the counts of fermion loops, and Wick's theorem."""

import os
import random
import re
from collections import Counter

import pytest
from cases import random_case
from reference import share

from feyncount import FeyncountError, Field, Model, Vertex, breakdown, sample

SEEDS = range(int(os.environ.get("FEYNCOUNT_TEST_SEEDS", "60")))


def terms(momentum):
    found = Counter()
    for sign, name in re.findall(r"(-?)([kpq][0-9]+)", momentum):
        found[name] += -1 if sign else 1
    return found


@pytest.mark.parametrize("seed", share(SEEDS, 4))
def test_momentum_is_conserved_and_each_loop_has_its_own(seed):
    rng, diagrams = random.Random(f"momenta {seed}"), []
    while not diagrams:
        model, process, loops, diagrams = random_case(rng)
    incoming, outgoing = (len(side.split()) for side in process.split(">"))
    legs = [f"p{n + 1}" for n in range(incoming)] + [f"-q{n + 1}" for n in range(outgoing)]
    total = terms("".join(legs))
    for diagram in sample(model, process, loops=loops, n=20, seed=seed, jobs=1):
        entering = [Counter() for _ in diagram.vertices]
        for (vertex, _), momentum in zip(diagram.legs, legs, strict=True):
            entering[vertex].update(terms(momentum))
        for (a, b, _), momentum in zip(diagram.propagators, diagram.momenta, strict=True):
            assert re.fullmatch(r"0|(?!\+)([+-]?k[0-9]+)*([+-]?[pq][0-9]+)*", momentum)
            entering[a].subtract(terms(momentum))
            entering[b].update(terms(momentum))
        assert [own for own in entering if any(own.values())] == [total] * bool(legs)
        own = {f"k{n + 1}" for n in range(len(diagram.propagators) - len(diagram.vertices) + 1)}
        assert {*re.findall("k[0-9]+", " ".join(diagram.momenta))} == own <= {*diagram.momenta}


def test_a_bridge_has_the_shorter_side_and_a_tadpole_nothing():
    assert {d.momenta for d in sample("qed", "e- e+ > e- e+", all=True)} == {("p1+p2",), ("p1-q1",)}
    (tadpole,) = sample("phi3", "phi > phi", loops=1, options="tadpole", all=True)
    assert sorted(tadpole.momenta) == ["0", "k1"]


def fermion_model(rng):
    """Each vertex has the antifermion first, as a Lagrangian has."""
    dirac = [Field(name, f"{name}~", fermion=True) for name in "fg"[: rng.randint(1, 2)]]
    pairs = [(a.antiname, b.name) for a in dirac for b in dirac] + [("n", "n")]
    vertices = [Vertex(["s"] * rng.choice([3, 4]))]
    for pair in [pairs[0], *rng.sample(pairs, rng.randint(1, 2))]:
        for own in {
            pair,
            tuple(p.rstrip("~") + "~" * (p != "n" and n == 0) for n, p in enumerate(pair[::-1])),
        }:
            names = [*own]
            for _ in range(rng.choice([1, 1, 2])):
                names.insert(rng.randint(0, len(names)), "s")
            vertices.append(Vertex(names))
    vertices += [Vertex(pairs[0], loops=1)] * (rng.random() < 0.3)
    return Model([*dirac, Field("n", fermion=True), "s"], sorted(vertices, key=repr))


@pytest.mark.parametrize("seed", share(SEEDS, 4))
def test_signed_sums_are_those_by_fermion_loops(seed):
    rng = random.Random(f"signs {seed}")
    model = fermion_model(rng)
    process, loops = rng.choice(
        [
            (">", 3),
            ("s >", 3),
            ("s > s", 2),
            ("s s > s", 2),
            ("f > f", 2),
            ("f > f s", 2),
            ("n > n", 2),
        ]
    )
    parts = breakdown(model, process, loops=loops, weighted=True, by="fermion-loops", jobs=1)
    if not any(parts.values()):
        with pytest.raises(FeyncountError, match="the count is 0"):
            sample(model, process, loops=loops, all=True)
        return
    diagrams = sample(model, process, loops=loops, all=True, force=True, jobs=1)
    expected = sum((-1) ** int(closed) * weight for closed, weight in parts.items())
    assert sum(d.sign * d.symmetry_factor for d in diagrams) == expected


def test_like_fermions_anticommute():
    """Three lines can end in six ways, whose signs are those of the permutations."""
    for diagram in sample("qed", "e- e- e- > e- e- e-", all=True):
        following = {a: b for a, b, name in diagram.propagators if name == "e-"}
        ends, order = [vertex for vertex, _ in diagram.legs[3:]], []
        for vertex, _ in diagram.legs[:3]:
            while vertex in following:
                vertex = following[vertex]
            order.append(ends.index(vertex))
        assert diagram.sign == (1 if order in ([0, 1, 2], [1, 2, 0], [2, 0, 1]) else -1)


def test_a_line_with_majoranas_has_one_flow_and_the_sign_of_its_rules():
    """The line clashes, since both electrons come in. Along the flow all have one sign."""
    fields = [Field("e", "E", fermion=True), Field("n", fermion=True), Field("s", "S"), "h"]
    model = Model(fields, ["E n s", "n e S", "n n h", "E e h", "S s h"])
    signs = set()
    for diagram in sample(model, "e e > s s", loops=1, where="true=floops[0,0]", all=True):
        left = [line for line in diagram.propagators if line[2] in "en"]
        vertex, enters, sign = diagram.legs[0][0], "e", diagram.sign
        while True:
            first, second = diagram.vertices[vertex].fields[:2]
            sign *= -1 if first == enters != second else 1
            if not (lines := [line for line in left if vertex in line[:2]]):
                break
            left.remove(lines[0])
            a, b, name = lines[0]
            assert name == "e" or a == vertex
            vertex, enters, sign = (b, name, sign) if a == vertex else (a, "E", -sign)
        signs.add(sign)
    assert len(signs) == 1
