"""A count in the form that the dressing needs, and that workers receive: numbers only.

Legs of one *role* are alike to the selection: without links all legs have the same, so that
crossed processes are one problem. A *source* is a field in a role.
"""

from typing import NamedTuple

from feyncount._combinatorics.sets import BitSet
from feyncount._tensors.ring import Marks, Monomial, Ring

Multiset = tuple[int, ...]  # of fields, sorted
Lines = tuple[Monomial | None, ...]  # by field
Side = tuple[int, ...]  # how many legs of each role
Source = tuple[int, int]  # a field and a role
Legs = tuple[Source, ...]  # sorted


class Problem(NamedTuple):
    """Fields are numbered, and what the gradings count is a monomial (None where forbidden)."""

    names: tuple[str, ...]
    anti: tuple[int, ...]
    fermion: tuple[bool, ...]
    counted: tuple[BitSet, ...]  # by field: in which sets of fermions it is whose loops are counted
    loop_gradings: tuple[int, ...]  # by such set: the grading that counts its loops
    vertices: tuple[tuple[Multiset, Monomial], ...]
    kinds: tuple[int, ...]  # the place of each vertex among those that were given
    chords: Lines
    bridges: dict[Side, Lines]  # by the legs behind it, and the field that enters that side
    targets: tuple[Legs, ...]  # the subprocesses
    unlabelled: frozenset[int]  # roles
    holding: dict[BitSet, Monomial | None]  # what a vertex adds, by the roles of its own legs
    caps: tuple[int, ...]
    loops: int  # those of the graph
    order: int  # the loops that its counterterms carry
    options: frozenset[str]
    weighted: bool
    repeated: Source | None = None  # each target also stands for those with `fewer` of this
    fewer: tuple[int, ...] = (0,)
    commits: bool = False  # whether the last grading is the one of `Beyond`

    def rows(self, legs: Legs) -> list[Legs]:
        """All that one target stands for, from itself down."""
        place = legs.index(self.repeated) if self.repeated else 0
        return [legs[:place] + legs[place + n :] for n in self.fewer]

    def all_rows(self) -> list[Legs]:
        """Those of all targets."""
        return [row for legs in self.targets for row in self.rows(legs)]

    def sources(self) -> list[Source]:
        """The sources of the targets, in the order of the ring; there they start at 1."""
        return sorted({source for legs in self.targets for source in legs})

    def ring(self, marks: Marks = ()) -> Ring:
        """The ring of the monomials."""
        sources = self.sources()
        unlabelled = [i for i, (_, role) in enumerate(sources, 1) if role in self.unlabelled]
        targets = [[self.order, *map(legs.count, sources)] for legs in self.all_rows()]
        # For weights, each loop order gets a label: they cancel in the end, and nothing moves.
        return Ring(targets, self.caps, unlabelled if self.weighted else [*unlabelled, 0], marks)

    def largest_rank(self) -> int:
        """The most open lines of a vertex, or of a part: a cut has at most loops + 1 lines."""
        return max(min(max(self.degrees()), 2 * self.loops), self.loops + 1)

    def degrees(self) -> set[int]:
        """The degrees of the vertices."""
        return {len(fields) for fields, _ in self.vertices}
