"""The Caravaglios-Moretti recursion itself, over bit strings that stand for subsets of legs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import factorial, isfinite
from numbers import Rational, Real
from typing import Any, NamedTuple

from feyncount._combinatorics.sets import members
from feyncount._counting.run import plain_table
from feyncount._integrals.potential import potential_of
from feyncount._readers.load import ModelLike, as_theory
from feyncount._request.conservation import can_fill, degrees_fit
from feyncount._runtime.checks import whole_number
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.progress import report
from feyncount._runtime.public import public
from feyncount._runtime.wording import quote

Number = float | Fraction
Currents = dict[int, dict[int, Any]]  # by subset and loop order
Vertices = Mapping[tuple[int, int], tuple[int, Any]]  # by currents and loops: graphs, their sum

MAX_SPLITS = 50_000_000
_LARGEST_FLOAT = 1e150  # its square must be one too
_TOLERANCE = 1e-12  # for floats, relative to the size of the momenta


class Amplitude(NamedTuple):
    """The value of an amplitude, and the steps that the recursion took."""

    value: Number
    steps: int


@public
def tree_amplitude(
    momenta: Sequence[Sequence[Number]],
    couplings: Mapping[int, Number],
    *,
    mass: Number = 0,
    force: bool = False,
    timeout: float | None = None,
) -> Amplitude:
    """A scalar tree amplitude, with `couplings[k]` for a vertex of degree k.

    All `momenta` are incoming, with the energy first. A propagator is 1/(mass^2 - p^2). The value
    is an exact fraction unless a float is given.

    >>> tree_amplitude([(2, 1), (2, -1), (-2, 0), (-2, 0)], {3: 1, 4: 1}, mass=1)
    Amplitude(value=Fraction(29, 15), steps=7)
    """
    if not isinstance(couplings, Mapping) or any(
        whole_number(k, "a degree") < 3 for k in couplings
    ):
        raise FeyncountError("the couplings map degrees of 3 or more to numbers: {3: g, 4: h}")
    try:
        vectors: list[list[Any]] = [list(momentum) for momentum in momenta]
    except TypeError:
        vectors = []
    if len(vectors) < 3 or len({len(vector) for vector in vectors}) > 1 or not vectors[0]:
        raise FeyncountError("give three or more momenta, all with the same number of components")
    given: list[Any] = [mass, *couplings.values(), *(c for vector in vectors for c in vector)]
    for number in given:
        if not (isinstance(number, Rational) or (isinstance(number, Real) and isfinite(number))):
            raise FeyncountError(f"{quote(number)} is not a finite real number")
    exact = all(isinstance(number, Rational) for number in given)
    if not exact and max(map(abs, given)) > _LARGEST_FLOAT:
        raise FeyncountError("a number is too large for floats; change the unit, or use fractions")
    convert: Callable[[Any], Any] = _fraction if exact else float
    vectors = [[convert(c) for c in vector] for vector in vectors]
    size = max(abs(c) for vector in vectors for c in vector)
    tolerance = 0 if exact else _TOLERANCE * len(vectors)
    total = [sum(column) for column in zip(*vectors, strict=True)]
    if any(abs(c) > tolerance * size for c in total):
        raise FeyncountError(
            f"the momenta are not conserved: they add up to ({', '.join(map(str, total))}); "
            "all are incoming, so negate those that go out"
        )

    def propagator(subset: int) -> Any:
        energy, *space = (sum(c) for c in zip(*(vectors[i] for i in members(subset)), strict=True))
        squares = [convert(mass) ** 2, -(energy**2), *(c**2 for c in space)]
        if abs(sum(squares)) <= tolerance * max(size**2, *map(abs, squares)):
            legs = " + ".join(f"p{i + 1}" for i in members(subset))
            raise FeyncountError(f"the propagator of {legs} is on its pole; change the momenta")
        return 1 / sum(squares)

    vertices = {(k - 1, 0): (1, convert(value)) for k, value in couplings.items()}
    if not can_fill(couplings, len(vectors), 0):
        return Amplitude(convert(0), 0)
    values, steps = _recurse(len(vectors), 0, vertices, propagator, force)
    return Amplitude(convert(values.get(0, 0)), steps)


def _fraction(number: Rational) -> Fraction:
    return Fraction(int(number.numerator), int(number.denominator))


@public
def unit_amplitude(
    model: ModelLike,
    *,
    legs: int,
    loops: int = 0,
    self_energies: bool = False,
    force: bool = False,
    timeout: float | None = None,
) -> Amplitude:
    """Run the recursion with every Feynman rule 1, and 1PI graphs as further vertices.

    The value is the number of diagrams of this loop order that it sums. With `self_energies`,
    steps that the paper's cost leaves out, those are all the `onshell,notadpole` ones.

    >>> unit_amplitude("phi3", legs=4, loops=1)
    Amplitude(value=9, steps=18)
    """
    theory, loops = as_theory(model), whole_number(loops, "loops")
    potential_of(theory, "unit_amplitude")
    if whole_number(legs, "legs") < 3:
        raise FeyncountError("the recursion needs three legs or more")
    sizes = range(2 if self_energies else 3, legs + 1)
    graphs = plain_table(theory, sizes, range(loops + 1), "onepi", force=force)
    vertices = {(n - 1, order): (int(g), int(g)) for (n, order), g in graphs.items() if g}
    if not any(degrees_fit(theory, legs, order) for order in range(loops + 1)):
        return Amplitude(0, 0)
    values, steps = _recurse(legs, loops, vertices, lambda _: 1, force)
    return Amplitude(values.get(loops, 0), steps)


def _recurse(
    legs: int, loops: int, vertices: Vertices, propagator: Callable[[int], Any], force: bool
) -> tuple[dict[int, Any], int]:
    """The last current, without its propagator, by loop order; and the steps."""
    joined = sorted({m for m, _ in vertices if 1 < m < legs})
    splits = sum((m + 1) ** min(legs - 1, 99) // factorial(m) for m in {2, *joined})
    if splits > MAX_SPLITS and not force:
        raise FeyncountError(
            f"{legs} legs need more than {MAX_SPLITS:,} splits; fewer legs or smaller vertices "
            "are feasible, and force=True lifts the limit"
        )
    last = (1 << legs - 1) - 1
    currents: Currents = {}
    steps = 0
    for subset in range(1, last + 1):
        report("currents", subset, last)
        if subset.bit_count() == 1:
            currents[subset] = {0: 1}
            continue
        own: dict[int, Any] = {}
        for m in joined:
            for order, term in _splits(currents, subset, m, loops):
                for more in range(loops + 1 - order):
                    if (m, more) in vertices:
                        graphs, value = vertices[m, more]
                        own[order + more] = own.get(order + more, 0) + value * term
                        steps += graphs
        if own and subset != last:
            line = propagator(subset)
            for order in range(loops + 1):  # each order is complete before it gets a self-energy
                if order in own:
                    own[order] *= line
                    for more in range(1, loops + 1 - order):
                        if (1, more) in vertices:
                            graphs, value = vertices[1, more]
                            own[order + more] = own.get(order + more, 0) + value * own[order]
                            steps += graphs
        currents[subset] = own
    return currents[last], steps


def _splits(currents: Currents, subset: int, parts: int, loops: int) -> Iterator[tuple[int, Any]]:
    """The loop order and the product for each way to make a subset from so many currents."""
    if parts == 1:
        yield from ((order, value) for order, value in currents[subset].items() if order <= loops)
        return
    others = rest = subset & subset - 1  # the first current holds the lowest leg
    while rest:
        if rest.bit_count() >= parts - 1:
            for order, value in currents[subset ^ rest].items():
                for more, product in _splits(currents, rest, parts - 1, loops - order):
                    yield order + more, value * product
        rest = rest - 1 & others
