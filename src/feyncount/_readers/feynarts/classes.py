"""A model as FeynArts sees it: classes of fields, and vertices whose deltas tie their indices."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product, zip_longest
from math import prod
from typing import NamedTuple

from feyncount._readers.feynarts.program import CLASSES, COUPLINGS, ModelProgram
from feyncount._readers.mathematica.expressions import (
    Expr,
    GivenUp,
    has_head,
    is_negated,
    items,
    spelled,
    substituted,
    unknown_in,
)
from feyncount._readers.mathematica.kernel import Kernel
from feyncount._runtime.errors import FeyncountError, Place, located
from feyncount._runtime.wording import nearest, quote

LETTERS = ("F", "S", "V", "U", "T")
MAX_MEMBERS = 10_000  # of one class
_PROPERTIES = ("InsertOnly", "SelfConjugate", "Indices")
Values = tuple[int, ...]  # of the indices that are unfolded
End = (
    tuple[int, int] | int
)  # a field of a vertex and one of its indices, by their places; or a value
Ties = frozenset[tuple[End, End]]


class FieldClass(NamedTuple):
    """Such as F[3]. `ranges` has the values of each index, or None if it is not unfolded."""

    letter: str
    number: int
    is_neutral: bool
    indices: tuple[str, ...]
    ranges: tuple[Values | None, ...]
    settings: Mapping[str, Expr]

    def __hash__(self) -> int:
        return hash(self[:2])

    def members(self) -> Iterator[tuple[int | None, ...]]:
        """The indices of each of its particles."""
        return product(*(own if own is not None else [None] for own in self.ranges))


class Member(NamedTuple):
    """A class or its antifield, with the values of those indices that have one."""

    of: FieldClass
    anti: bool = False
    values: tuple[int | None, ...] = ()

    @property
    def name(self) -> str:
        """As FeynArts writes it, without the indices that have no value."""
        shown = ",".join(str(value) for value in self.values if value is not None)
        whole = f"{self.of.letter}[{self.of.number}{f',{{{shown}}}' if shown else ''}]"
        return f"-{whole}" if self.anti else whole

    @property
    def written_values(self) -> Expr:
        """As a list, in which an index without a value is a symbol."""
        return "List", *("open" if value is None else value for value in self.values)

    def conjugate(self) -> "Member":
        """The antifield."""
        return self._replace(anti=not (self.anti or self.of.is_neutral))


class Coupling(NamedTuple):
    """A vertex of classes at one counterterm order."""

    fields: tuple[Member, ...]
    order: int
    ties: Ties


class _Matrix(NamedTuple):
    """The rows of a coupling, and the places of the names of its indices."""

    ends: Mapping[str, End]
    rows: Sequence[Sequence[Expr]]


class ClassModel:
    """What a `program` has defined."""

    def __init__(self, program: ModelProgram, place: Place) -> None:
        self.kernel: Kernel = program.kernel
        self.classes: dict[tuple[str, int], FieldClass] = {}
        self._matrices: dict[tuple[str, tuple[Member, ...]], _Matrix] = {}
        refuse_generic_mixing(self.kernel, program.places.get("$GenericMixing", place))
        for name, read in ((CLASSES, self._add_class), (COUPLINGS, self._add_coupling)):
            own = program.places.get(name, place)
            for entry in self._entries(name, own):
                with located(getattr(entry, "place", own)):
                    if not (has_head(entry, "Equal") and len(entry) == 3):
                        raise FeyncountError(
                            f"an entry of {name} is an equation with ==, not "
                            f"{quote(spelled(entry))}; check the commas"
                        )
                    read(*entry[1:])
        for name in _PROPERTIES:
            if any(self.kernel.definitions.of(name)):
                raise FeyncountError(
                    f"an assignment to {name} is not followed; set it in the class's description",
                    program.places.get(name, place),
                )
        most = 0 if self.value("$CounterTerms", "$CounterTerms") == "False" else None
        self.couplings = [
            c for key, own in self._matrices.items() for c in _couplings(*key, own, most)
        ]

    def value(self, expression: Expr, what: str) -> Expr:
        """That of something which is needed."""
        value = self.kernel.run(expression, self.kernel.budget.place)
        if unknown := unknown_in(value):
            raise unknown.refusal(what)
        return value

    def _entries(self, name: str, place: Place) -> list[Expr]:
        value = self.kernel.run(name, place)
        if unknown := next((own for own in items(value) if isinstance(own, GivenUp)), None):
            raise unknown.refusal(name)
        if not has_head(value, "List"):
            raise FeyncountError(
                f"{name} is not defined as a list; is this a whole model? An add-on needs "
                "LoadModel for the model that it changes",
                place,
            )
        return items(value)

    def _add_class(self, field: Expr, description: Expr) -> None:
        if not all(
            has_head(own, "Rule", "RuleDelayed") and len(own) == 3 for own in items(description)
        ):
            self.value(description, "a class")
            raise FeyncountError("a class is a list of rules, as in {SelfConjugate -> True}")
        settings = {spelled(key): value for _, key, value in reversed(items(description))}
        if _is_inert(field):
            return
        is_plain = has_head(field, *LETTERS) and len(field) == 2 and type(field[1]) is int
        if not is_plain or {"Mixture", "MixingPartners"} & settings.keys():
            raise FeyncountError(
                f"the class {quote(spelled(field))} is not supported: a class is F, S, V, U or T "
                "with a number, and does not mix with another; use mass eigenstates"
            )
        if field[:2] in self.classes:
            raise FeyncountError(f"the class {spelled(field)} is described twice; keep one")
        neutral = self.value(settings.get("SelfConjugate", "False"), "SelfConjugate")
        indices = items(self.value(settings.get("Indices", ("List",)), "Indices"))
        if neutral not in ("True", "False"):
            raise FeyncountError(f"SelfConjugate is True or False, not {quote(spelled(neutral))}")
        ranges = tuple(map(self._range, indices))
        if prod(len(own) for own in ranges if own is not None) > MAX_MEMBERS:
            raise FeyncountError(f"a class may have {MAX_MEMBERS:,} particles; use NoUnfold")
        names = tuple(spelled(index[-1]) for index in indices)
        self.classes[field[0], field[1]] = FieldClass(
            field[0], field[1], neutral == "True", names, ranges, settings
        )

    def _range(self, index: Expr) -> Values | None:
        value = self.value(("IndexRange", index), f"the range of {spelled(index)}")
        if has_head(index, "Index") and has_head(value, "NoUnfold"):
            return None
        if not (
            has_head(index, "Index")
            and has_head(value, "List")
            and all(type(n) is int for n in value[1:])
        ):
            raise FeyncountError(
                f"{quote(spelled(index))} has no range of integers; define it, as in "
                "IndexRange[Index[Generation]] = Range[3]"
            )
        return (*dict.fromkeys(value[1:]),)

    def member(self, field: Expr) -> tuple[Member, list[Expr]]:
        """The class of a field such as -F[2, {j1}], and its indices as they are written."""
        anti = is_negated(field)
        own = field[-1] if anti else field
        if not (isinstance(own, tuple) and own[:2] in self.classes):
            hint = nearest(spelled(own), (Member(known).name for known in self.classes.values()))
            raise FeyncountError(f"the model has no class {quote(spelled(own))}; {hint}")
        found = Member(self.classes[own[0], own[1]])
        indices = items(own[2]) if len(own) == 3 and has_head(own[2], "List") else []
        if len(indices) > len(found.of.indices) or (len(own) > 2 and not has_head(own[-1], "List")):
            raise FeyncountError(
                f"cannot read {quote(spelled(own))}: {found.name} has the indices "
                f"{{{', '.join(found.of.indices)}}}, which go into one list"
            )
        return found.conjugate() if anti else found, indices

    def _add_coupling(self, vertex: Expr, matrix: Expr) -> None:
        if unknown := unknown_in(matrix):
            raise unknown.refusal(f"the coupling {spelled(vertex)}")
        rows: Sequence[Expr] = matrix[1:] if has_head(matrix, "List") else [None]
        is_matrix = all(has_head(row, "List") and len(items(row)) == len(row) - 1 for row in rows)
        if not (has_head(vertex, "C", "CC") and vertex[1:] and is_matrix):
            raise FeyncountError(
                "a coupling is C[fields] == {{...}, ...}, with a row for each Lorentz structure"
            )
        if any(map(_is_inert, vertex[1:])):
            return
        fields, indices = zip(*map(self.member, vertex[1:]), strict=True)
        ends = {name: (n, k) for n, own in enumerate(indices) for k, name in enumerate(own)}
        if len(ends) < sum(map(len, indices)) or any(type(name) is not str for name in ends):
            raise FeyncountError(
                f"each index in {spelled(vertex)} needs a name of its own, without a value; tie "
                "them with IndexDelta[i, j] or IndexDelta[i, 3] in the coupling"
            )
        if len(fields) < 3 and any(row[1:2] not in ((), (0,)) for row in rows):
            raise FeyncountError(
                f"{spelled(vertex)} has fewer than three fields at tree level, which would give "
                "infinitely many diagrams; move it to the column of a counterterm"
            )
        own = _Matrix(ends, [row[1:] for row in rows])
        earlier = self._matrices.get((vertex[0], fields))
        self._matrices[vertex[0], fields] = own if earlier is None else self._sum(earlier, own)

    def _sum(self, first: _Matrix, second: _Matrix) -> _Matrix:
        """Entries for the same fields add up."""
        names = {end: name for name, end in first.ends.items()}
        renaming = {name: names.get(end, name) for name, end in second.ends.items()}
        rows = [
            [
                self.value(("Plus", one, substituted(other, renaming)), "a coupling")
                for one, other in zip_longest(*pair, fillvalue=0)
            ]
            for pair in zip_longest(first.rows, second.rows, fillvalue=())
        ]
        return _Matrix(first.ends, rows)


def _couplings(
    head: str, fields: tuple[Member, ...], matrix: _Matrix, most: int | None
) -> Iterator[Coupling]:
    """One for each order, up to the `most`, whose column is not 0."""
    for order, column in enumerate(zip_longest(*matrix.rows, fillvalue=0)):
        if (entries := [entry for entry in column if entry != 0]) and most in (None, order):
            ties = frozenset(_ties(_deltas(("Plus", *entries)), matrix.ends))
            yield Coupling(fields, order, ties)
            if head == "CC":
                yield Coupling((*map(Member.conjugate, fields),), order, ties)


def refuse_generic_mixing(kernel: Kernel, place: Place) -> None:
    """With that switch FeynArts would insert propagators that mix two generic types."""
    if kernel.run("$GenericMixing", place) not in ("$GenericMixing", "False"):
        raise FeyncountError(
            "$GenericMixing would insert mixed propagators, which is not supported; leave it out",
            place,
        )


def _is_inert(field: Expr) -> bool:
    """Whether it mixes two generic types, which FeynArts never inserts."""
    head = field[0] if isinstance(field, tuple) else None
    return head in ("SV", "VS") or (has_head(head, "Mix", "Rev") and len({*head[1:]}) == 2)


def _deltas(value: Expr) -> set[Expr]:
    """Those that are a factor of it: of a sum, they must be in every term."""
    if has_head(value, "Times"):
        return set().union(*map(_deltas, value[1:]))
    if has_head(value, "Plus"):
        return set.intersection(*map(_deltas, value[1:]))
    return {value} if has_head(value, "IndexDelta") else set()


def _ties(deltas: set[Expr], ends: Mapping[str, End]) -> Iterator[tuple[End, End]]:
    """Those of the deltas between the indices of the fields, and numbers."""
    for _, *pair in deltas:
        own = [index if type(index) is int else ends.get(index) for index in pair]
        if len(own) == 2 and own[0] is not None and own[1] is not None:
            yield own[0], own[1]
