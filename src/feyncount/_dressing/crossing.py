"""Carry one side of a bridge along it, where bridges count by what lies behind them."""

from collections import defaultdict
from collections.abc import Iterator

from feyncount._dressing.factors import ByFields, Copies, Factors, Load
from feyncount._tensors.algebra import Tensor
from feyncount._tensors.memo import Known
from feyncount._tensors.ring import Polynomial


def across(factors: Factors, side: Known, copies: Copies, legless: bool) -> Known:
    """The vector at the other end of an orbit of bridges."""

    def make() -> Tensor:
        ring, total = factors.ring, defaultdict[tuple[int, ...], Polynomial](dict)
        for _, crossed in stretches(factors, side.tensor, copies.length, legless):
            for field, terms in crossed.items():
                ring.add_shifted(total[field], ring.copies(terms, 1, copies.in_block), 0)
        return factors.algebra.tensor(1, total)

    return factors.memo.get(("across", side, copies, legless), make, (0,))


def mirrored(factors: Factors, sides: Known, legless: bool) -> Polynomial:
    """The diagrams whose two equal sides meet in the middle of a reversed bridge."""
    ring, anti, total = factors.ring, factors.problem.anti, Polynomial()
    for behind, crossed in stretches(factors, sides.tensor, 2, legless):
        for (field,), terms in behind.items():
            if field == anti[field]:
                ring.add_shifted(total, factors.bridges.cross(terms, field, 2, 1), 0)
        for load, part in _loads(factors, crossed, legless):
            middles = factors.table(2, load)
            for (field,), terms in part.items():
                ring.add_product(total, ring.copies(terms, 1, 2), middles.get((field, field), {}))
    return {monomial: value for monomial, value in total.items() if ring.has_all_legs(monomial)}


def stretches(
    factors: Factors, side: Tensor, copies: int, legless: bool
) -> Iterator[tuple[ByFields, ByFields]]:
    """For each propagator along the edge: all that lies behind it, without it and with it."""
    algebra, ring, anti = factors.algebra, factors.ring, factors.problem.anti
    behind: ByFields = {}
    factors.add(behind, side)
    while behind:
        crossed: ByFields = {
            (anti[f],): factors.bridges.cross(t, f, copies) for (f,), t in behind.items()
        }
        yield behind, crossed
        behind = {}
        for load, part in _loads(factors, crossed, legless):
            insertion = factors.vertex((1, 1), Copies(copies), load).tensor
            longer: ByFields = {}
            factors.add(longer, algebra.contract(insertion, [1], algebra.tensor(1, part), [0]))
            for field, terms in longer.items():
                if load.own_leg and copies == 1:
                    terms = factors.bridges.beyond.unless(terms, (0,))
                if terms:
                    ring.add_shifted(behind.setdefault(field, {}), terms, 0)


def _loads(factors: Factors, crossed: ByFields, legless: bool) -> Iterator[tuple[Load, ByFields]]:
    """For `onshellx`, a vertex with a leg of its own needs legs on both sides."""
    if legless or "onshellx" not in factors.problem.options:
        yield Load(0 if legless else None), crossed
        return
    degree = factors.ring.degree
    yield Load(own_leg=False), crossed
    yield (
        Load(own_leg=True),
        {f: {m: n for m, n in t.items() if degree(m)} for f, t in crossed.items()},
    )
