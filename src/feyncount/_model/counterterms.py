"""The counterterms that a model's loops would need beyond those that are made for it."""

from collections import defaultdict
from itertools import permutations, product

from feyncount._model.theory import Theory
from feyncount._runtime.notes import note
from feyncount._runtime.wording import some_of


def note_missing(theory: Theory) -> None:
    """Counterterms are made for vertices and propagators only: name the mixings and tadpoles."""
    declared = {frozenset(v.fields) for v in theory.vertices if v.loops and len(v.fields) < 3}
    missing = [fields for fields in _at_one_loop(theory) if frozenset(fields) not in declared]
    mixings = [f"{fields[0]} with {theory.anti(fields[1])}" for fields in missing if fields[1:]]
    tadpoles = [fields[0] for fields in missing if not fields[1:]]
    lacks = [f"the mixing of {some_of(mixings, 3)}"] if mixings else []
    if tadpoles:
        lacks.append(f"the tadpole of {some_of(tadpoles, 3)}")
    if lacks:
        note(
            f"no counterterm is made for {' or for '.join(lacks)}, which the model's loops have; a "
            "model file can declare those, with --loop-order"
        )


def _at_one_loop(theory: Theory) -> list[tuple[str, ...]]:
    """The single fields, and the pairs that no propagator joins, that one loop can end on."""
    order = theory.renormalised
    vertices = theory.vertices_up_to(4) if order is None else theory.pure_vertices(order)
    found: set[tuple[str, ...]] = set()
    beside: dict[tuple[str, ...], set[str]] = defaultdict(set)  # two lines of a cubic vertex
    for vertex in (v for v in vertices if not v.loops and len(v.fields) < 5):
        for a, b, *rest in set(permutations(vertex.fields)):
            if a == theory.anti(b):  # a self-loop
                found.add(tuple(rest))
            if len(rest) == 1:
                beside[a, b].add(rest[0])
    for (a, b), names in beside.items():  # a bubble
        found.update(product(names, beside.get((theory.anti(a), theory.anti(b)), ())))
    place = {name: n for n, name in enumerate(theory.by_name)}
    kept = {
        frozenset(theory.by_name[name].name for name in fields): fields
        for fields in sorted(found, key=lambda own: [-place[name] for name in own])
        if _can_be_nonzero(theory, fields)
    }
    return sorted(kept.values(), key=lambda own: [place[name] for name in own])


def _can_be_nonzero(theory: Theory, fields: tuple[str, ...]) -> bool:
    """As far as spins and colours are known: a tadpole is a scalar, and only like fields mix."""
    first = theory.particle(fields[0])
    if len(fields) == 1:
        return first.spin in (0, 1) and first.colour in (0, 1)
    second = theory.particle(theory.anti(fields[1]))
    spins = {3 if own.goldstone else own.spin for own in (first, second)}  # as their vectors
    alike = first.colour == second.colour and (len(spins) == 1 or first.spin == second.spin)
    return alike and fields[0] != theory.anti(fields[1])
