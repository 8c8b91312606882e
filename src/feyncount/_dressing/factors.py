"""The tensor that each orbit of vertices or of edges contributes to a network.

An orbit of length k is k equal copies of what one member carries: Pólya's substitution. Copies
cannot carry a label, so with labelled legs and no counterterms they are bare.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from typing import Literal, NamedTuple

from feyncount._combinatorics.sets import BitSet, without
from feyncount._dressing.leaves import Attached, Leaves
from feyncount._dressing.problem import Problem
from feyncount._runtime.progress import tick
from feyncount._tensors.algebra import Algebra, Tensor
from feyncount._tensors.dictionaries import Dictionaries
from feyncount._tensors.memo import Known, Memo
from feyncount._tensors.ring import Polynomial, Ring

ByFields = dict[tuple[int, ...], Polynomial]
Insertions = Literal["any", "none", "one", "odd", "even"]  # how many vertices lie along an edge
Turn = Literal["kept", "reversed", "both"]
_LONG = 8  # legs, from which an edge can have many vertices along it
_FITS: dict[str, Callable[[int], bool]] = {
    "any": lambda n: True,
    "none": lambda n: n == 0,
    "one": lambda n: n == 1,
    "odd": lambda n: n % 2 == 1,
    "even": lambda n: n % 2 == 0,
}


class Load(NamedTuple):
    """What a vertex and its leaves may be."""

    legs: int | None = None  # their number; None for any
    own_leg: bool | None = None  # whether a leg ends on the vertex itself
    signed: bool = False  # it counts -1, unless it has just two lines
    on_chord: bool = False  # it lies along an edge of a loop, beside other vertices
    held: bool = False  # it counts once for each labelled leg


class Copies(NamedTuple):
    """The length of an orbit, and how many of its members one block has, for the marks."""

    length: int = 1
    in_block: int = 1


class Line(NamedTuple):
    """What an orbit of edges may look like."""

    copies: Copies
    bridge: bool
    turn: Turn
    insertions: Insertions
    legs: int | None  # on all its vertices together; None for any
    fermion: bool  # only fermions
    signed: bool  # as for each of its vertices
    counted: BitSet = 0  # only fermions that are in these sets, whose loops are counted


def algebra_for(problem: Problem, ring: Ring) -> Algebra:
    """NumPy's arrays, unless dictionaries finish before NumPy could load."""
    if (
        len(ring.all_parts) <= 32
        and ring.legs + ring.order <= 5
        and len(problem.vertices) * 10**problem.loops <= 2000
    ):
        return Dictionaries(ring)
    return arrays_for(problem, ring)


def arrays_for(problem: Problem, ring: Ring) -> Algebra:
    """NumPy's arrays, whatever the size of the problem."""
    from feyncount._tensors.arrays import Arrays

    return Arrays(ring, len(problem.anti), problem.largest_rank())


class Factors:
    """The factors of one problem. The field on an axis is the one that enters the vertex."""

    def __init__(
        self, problem: Problem, algebra: Callable[[Problem, Ring], Algebra] | None = None
    ) -> None:
        self.problem = problem
        self.degrees = problem.degrees()
        self.leaves = Leaves(problem)
        self.bridges = self.leaves.bridges
        self.ring = self.bridges.ring
        self.algebra = (algebra or algebra_for)(problem, self.ring)
        self.memo = Memo(self.algebra)
        self._tables: dict[tuple[int, Load], ByFields] = {}

    def loads(self, lines: int, load: Load) -> Iterator[tuple[Attached, int]]:
        """The vertices with so many open lines that fit, each with its factor."""
        ring, leaves, options = self.ring, self.leaves, self.problem.options
        # Between two chords, a vertex without legs is a self-energy; one with all has a snail.
        needs_legs = load.on_chord and "nosigma" in options
        barred = (0,) if load.on_chord and "nosnail" in options else ()
        for sources in sorted(ring.all_parts):
            legs = ring.degree(sources)
            times = ring.labelled_legs(sources) if load.held else 1
            fits = load.legs in (None, legs) and (legs or not needs_legs)
            if times and fits and leaves.may_be(sources, barred):
                for found in leaves.attached(sources, lines):
                    found = found._replace(barred=found.barred + barred) if barred else found
                    if load.own_leg in (None, bool(without(found.held, leaves.legless))):
                        negative = load.signed and lines + len(leaves.bundles[found.bundle]) > 2
                        yield found, -times if negative else times

    def table(self, lines: int, load: Load) -> ByFields:
        """A derivative of the potential at phi, by the sorted fields of the open lines."""
        if (lines, load) not in self._tables:
            table = self._tables[lines, load] = defaultdict(dict)
            for found, times in self.loads(lines, load):
                self.leaves.add(table[found.opening.lines], found, times)
        return self._tables[lines, load]

    def vertex(self, repeats: tuple[int, ...], copies: Copies, load: Load) -> Known:
        """A vertex orbit, with an axis for each orbit of `repeats` half-edges at one vertex."""

        def make() -> Tensor:
            table: ByFields = {}
            for fields, terms in self.table(sum(repeats), load).items():
                terms = self.ring.copies(terms, *copies)
                for places in _assignments(tuple(map(fields.index, fields)), repeats):
                    table[tuple([fields[place] for place in places])] = terms
            return self.algebra.tensor(len(repeats), table)

        return self.memo.get(("vertex", repeats, copies, load), make, repeats)

    def line(self, line: Line) -> Known:
        """An edge orbit: a matrix, or a vector if its edges are reversed.

        A reversed edge has one field at both ends, so the sum of both turns is a matrix again.
        A bridge is such a line only where all bridges count alike.
        """

        def make() -> Tensor:
            table: ByFields = defaultdict(dict)
            fits = _FITS[line.insertions]
            if line.turn != "reversed":
                self._add_chains(table, line)
            if line.turn != "kept":
                for number, ends in self._palindromes(line):
                    if fits(number):
                        for field, terms in ends.items():
                            self.ring.add_shifted(
                                table[(field, field) if line.turn == "both" else (field,)], terms, 0
                            )
            for fields, terms in table.items():
                if line.legs is not None:
                    terms = {m: n for m, n in terms.items() if self.ring.degree(m) == line.legs}
                table[fields] = self.ring.copies(terms, *line.copies)
            return self.algebra.tensor(len(classes), table)

        classes = (0,) if line.turn == "reversed" else (0, 0)
        return self.memo.get(line, make, classes)

    def propagators(self, line: Line) -> ByFields:
        """The matrix of the bare edge."""
        weights = self.bridges.weights(0) if line.bridge else self.problem.chords
        problem = self.problem
        return {
            (field, problem.anti[field]): {weight: 1}
            for field, weight in enumerate(weights)
            if weight is not None
            and (problem.fermion[field] or not line.fermion)
            and not without(line.counted, problem.counted[field])
        }

    def along(self, line: Line) -> Load:
        """What a vertex on the edge may be."""
        return Load(0 if line.legs == 0 else None, signed=line.signed, on_chord=not line.bridge)

    def chains(self, line: Line, most: int | None = None) -> Iterator[tuple[int, Tensor]]:
        """The matrices of one edge, for each number of vertices along it."""
        chain = self.algebra.tensor(2, self.propagators(line))
        yield 0, chain
        room = self.ring.order + (self.ring.legs if line.legs is None else line.legs)
        most = min({"none": 0, "one": 1}.get(line.insertions, room), room if most is None else most)
        if most:
            insertion = self.vertex((1, 1), Copies(), self.along(line)).tensor
            step = self.algebra.contract(insertion, [1], chain, [0])
            for number in range(1, most + 1):
                chain = self.algebra.contract(chain, [1], step, [0])
                yield number, chain

    def _add_chains(self, table: ByFields, line: Line) -> None:
        """Add the matrices of one edge that have a fitting number of vertices along it.

        Long ones grow size by size, not vertex by vertex: each term is then multiplied just once.
        """
        ring, algebra, fits = self.ring, self.algebra, _FITS[line.insertions]
        if ring.legs < _LONG or line.legs is not None or line.insertions in ("none", "one"):
            for number, chain in self.chains(line):
                if fits(number):
                    self.add(table, chain)
            return
        bare, parities = self.propagators(line), 1 if line.insertions == "any" else 2
        insertion = self.vertex((1, 1), Copies(), self.along(line)).tensor
        step = algebra.contract(insertion, [1], algebra.tensor(2, bare), [0])
        waiting = {(0, 0): bare}  # by their sources in all, and by the parity of their vertices
        while waiting:
            tick()
            size, parity = min(waiting)
            chain = algebra.tensor(2, waiting.pop((size, parity)))
            if fits(parity):
                self.add(table, chain)
            for fields, monomial, value in algebra.terms(algebra.contract(chain, [1], step, [0])):
                key = sum(ring.sources(monomial)), (parity + 1) % parities
                terms = waiting.setdefault(key, {}).setdefault(fields, {})
                terms[monomial] = terms.get(monomial, 0) + value

    def _palindromes(self, line: Line) -> Iterator[tuple[int, dict[int, Polynomial]]]:
        """The edges that read the same both ways, by their vertices and by the field at the ends.

        They are two copies of a half, around a neutral propagator or around a vertex.
        """
        ring, plain = self.ring, line._replace(signed=False)
        lines = {f: terms for (f, g), terms in self.propagators(line).items() if f == g}
        yield 0, lines
        if line.insertions == "none":
            return
        middles = {f: terms for (f, g), terms in self.table(2, self.along(line)).items() if f == g}

        def around(half: Tensor, middle: dict[int, Polynomial]) -> dict[int, Polynomial]:
            table: ByFields = defaultdict(dict)
            ends: dict[int, Polynomial] = defaultdict(dict)
            self.add(table, half)
            for (end, inner), terms in table.items():
                ring.add_product(ends[end], ring.copies(terms, 2, 2), middle.get(inner, {}))
            return ends

        movable = max(ring.degree(own) + ring.order - ring.labels(own) for own in ring.targets)
        for number, half in self.chains(plain, movable // 2):
            yield 2 * number + 1, around(half, middles)
            if number < movable // 2:
                insertion = self.vertex((1, 1), Copies(), self.along(plain)).tensor
                yield (
                    2 * number + 2,
                    around(self.algebra.contract(half, [1], insertion, [0]), lines),
                )

    def add(self, table: ByFields, tensor: Tensor) -> None:
        """Add a tensor's terms to a table."""
        for fields, monomial, value in self.algebra.terms(tensor):
            terms = table.setdefault(fields, {})
            terms[monomial] = terms.get(monomial, 0) + value


@cache
def _assignments(items: tuple[int, ...], repeats: tuple[int, ...]) -> list[tuple[int, ...]]:
    """The sequences that use up a multiset when their n-th item is taken repeats[n] times."""

    def choices() -> Iterator[tuple[int, ...]]:
        for item in dict.fromkeys(items):
            if items.count(item) >= repeats[0]:
                start = items.index(item)
                rest = items[:start] + items[start + repeats[0] :]
                yield from ((item, *others) for others in _assignments(rest, repeats[1:]))

    return list(choices()) if repeats else [()]
