"""Reasons why a process has no diagrams at all."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from math import gcd

from feyncount._model.quantum_numbers import broken_number
from feyncount._model.theory import Theory
from feyncount._request.process import Process


def degree_sums(degrees: Iterable[int], limit: int) -> int:
    """A bit mask of the totals of (degree - 2), up to `limit`, that one or more vertices reach.

    The vertices of a diagram have the total 2*loops + legs - 2.
    """
    reached, mask = 1, (1 << max(limit, 0) + 1) - 1
    for degree in sorted(degrees):
        step = degree - 2
        if not reached >> step & 1:
            while step <= limit:
                reached |= reached << step & mask
                step *= 2
    return reached - 1


def can_fill(degrees: Iterable[int], legs: int, loops: int) -> bool:
    """Whether vertices of these degrees can make a diagram with these legs and loops."""
    total = 2 * loops + legs - 2
    return total > 0 and bool(degree_sums(degrees, total) >> total & 1)


def degrees_fit(theory: Theory, legs: int, loops: int) -> bool:
    """Whether the model's vertices can have the degrees that these legs and loops need."""
    if theory.largest_degree is None:  # one vertex will do, and a list of degrees could be long
        return 2 * loops + legs >= 3
    return can_fill(theory.sizes_up_to(2 * loops + legs), legs, loops)


def why_zero(theory: Theory, process: Process, loops: int) -> str | None:
    """Say what rules out every diagram, where a conservation law or the vertex degrees do."""
    number = process.size
    if 2 * loops + number < 3:
        return "a diagram has at least one vertex, which needs 2*loops + legs >= 3"
    if reason := why_never(theory, process):
        return reason
    if not degrees_fit(theory, number, loops):
        return (
            "no vertex degrees fit: the model's vertices cannot have a total of (degree - 2) "
            f"equal to 2*loops + legs - 2 = {2 * loops + number - 2}"
        )
    return None


def why_never(theory: Theory, process: Process) -> str | None:
    """Name the conservation law that rules a process out at every loop order, if there is one."""
    if theory.one_field:
        return None
    if (single := process.only()) is None:
        if process.subprocesses(theory):
            return None
        return "every choice of its multiparticles breaks a charge that the model conserves"
    if number := broken_number(theory, single.legs(theory)):
        return f"the process breaks a charge that the model conserves: {number}"
    if (charge := broken_charge(theory, Counter(single.legs(theory)))) is not None:
        return f"the process breaks a charge that the model conserves; it is {charge}"
    return None


def broken_charge(theory: Theory, legs: Mapping[str, int]) -> str | None:
    """Describe an additive charge, perhaps modular, that every vertex conserves but not the legs.

    There is none exactly if the legs lie in the integer lattice that the vertices span.
    """
    from flint import fmpq_mat, fmpz_mat

    fields = theory.fields
    column = {field.name: i for i, field in enumerate(fields)}

    def vector(numbers: Iterable[tuple[str, int]]) -> tuple[int, ...]:
        row = [0] * len(fields)
        for name, times in numbers:
            first = theory.by_name[name].name
            row[column[first]] += times if name == first else -times
        return tuple(row)

    target = vector(legs.items())
    if not any(target):
        return None
    rows = {vector((name, 1) for name in vertex.fields) for vertex in theory.vertices}
    rows |= {vector([(f.name, 2 if f.name == f.antiname else 0)]) for f in fields}
    lattice = fmpz_mat(sorted(rows)).hnf()
    kernel, nullity = lattice.nullspace()
    # Exact charges span the kernel; modular ones are the basis dual to the lattice's.
    exact = [[int(x) for x in row] for row in kernel.transpose().tolist()[:nullity]]
    exact = [[x // gcd(*row) for x in row] for row in exact]
    short = fmpz_mat(exact).lll().tolist() if exact else []  # these look like the familiar ones
    charges = [([int(x) for x in row], 0) for row in short]
    basis = [row for row in lattice.tolist() if any(row)]
    for dual in fmpq_mat(basis + exact).inv().transpose().tolist()[: len(basis)]:
        scaled, modulus = fmpq_mat([dual]).numer_denom()
        charges.append(([int(x % modulus) for x in scaled.entries()], int(modulus)))
    for charge, period in sorted(charges, key=lambda c: (c[1] > 0, sum(map(bool, c[0])))):
        net = _dot(charge, target)
        if not period and net:
            sign = 1 if next(q for q in charge if q) > 0 else -1
            return (
                f"{_carriers(theory, [sign * q for q in charge])}. It would change by {-sign * net}"
            )
        if period and net % period:
            period = next(d for d in range(2, period + 1) if period % d == 0 and net % d)
            harmless = [own for own, other in charges if other % period == 0]
            harmless = [own for own in harmless if not _dot(own, target) % period]
            carriers = _carriers(theory, _thinned(charge, harmless, period))
            return f"{carriers}. It would change by {-net % period} modulo {period}"
    return None


def _dot(charge: Sequence[int], numbers: Sequence[int]) -> int:
    return sum(q * n for q, n in zip(charge, numbers, strict=True))


def _thinned(charge: list[int], others: list[list[int]], period: int) -> list[int]:
    """Add other charges for as long as that leaves fewer carriers."""
    while True:
        sums = (
            [q + k * r for q, r in zip(charge, own, strict=True)] for own in others for k in (1, -1)
        )
        choices = ([q % period for q in own] for own in (charge, *sums))
        if (best := min(choices, key=lambda own: sum(map(bool, own)))) == charge:
            return charge
        charge = best


def _carriers(theory: Theory, charge: list[int]) -> str:
    found: dict[int, list[str]] = {}
    for field, q in zip(theory.fields, charge, strict=True):
        found.setdefault(q, []).append(field.name)
    return "; ".join(f"{q} for {', '.join(names)}" for q, names in found.items() if q)
