"""Which diagrams to count: options, and bounds on sums over vertices or propagators."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Literal, NamedTuple

from feyncount._model.theory import Theory
from feyncount._request.process import Process, Subprocess
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import quote

# The options that look at a whole diagram, and so are counted by listing.
WHOLE_DUALS = {
    "colourzero": "nocolourzero",
    "scaleless": "noscaleless",
    "zerosnail": "nozerosnail",
    "furry": "nofurry",
    "nonplanar": "planar",
    "unordered": "ordered",
}
WHOLE = frozenset(WHOLE_DUALS.values())
DUALS = {
    "onepr": "onepi",
    "tadpole": "notadpole",
    "offshell": "onshell",
    "snail": "nosnail",
    "sigma": "nosigma",
    "cyclr": "cycli",
    "selfloop": "noselfloop",
    "notfloop": "floop",
    "diloop": "nodiloop",
    "parallel": "noparallel",
    "notsimple": "simple",
    "nonbipart": "bipart",
    "onevr": "onevi",
    "offshellx": "onshellx",
    **WHOLE_DUALS,
}
NONZERO = ("nocolourzero", "noscaleless", "nofurry")
OPTIONS = (*DUALS.values(), *DUALS, "amputated", "nonzero", "topol")
SIDES = ("in", "out", "both", "all")  # whose like legs can be left without labels
MAX_TERMS = 4096

# Every propagator is an "iprop", and a "chord" or a "bridge". A bridge is regular or singular,
# and "offshell" too if it has exactly one leg on one side.
LineKind = Literal["iprop", "chord", "bridge", "rbridge", "sbridge", "offshell"]


class OrderSum(NamedTuple):
    """A diagram's total of coupling orders, each times its weight."""

    weights: tuple[tuple[str, int], ...]


class DegreeCount(NamedTuple):
    """A diagram's number of vertices of one degree, or of any."""

    degree: int | None


class LegVertices(NamedTuple):
    """The number of vertices that these legs end on. Legs are numbered as in a `Link`.

    If `exclusive`, a vertex that has another leg too counts for more than the legs could reach.
    """

    legs: frozenset[int]
    exclusive: bool


class FermionLoops(NamedTuple):
    """The number of closed loops that have none but these fields."""

    fields: frozenset[str]


class Blobs(NamedTuple):
    """The number of blobs whose adjacency is one of these, or is `least` or more.

    A blob is a piece with a loop that is left when all bridges are cut, and its adjacency is the
    number of legs and bridges that end on it.
    """

    adjacencies: frozenset[int]
    least: int | None = None


class Corrections(NamedTuple):
    """The number of legs, of these or of all, with what FeynArts calls a wave-function correction.

    It is made of loops, or else of `counterterms`.
    """

    on: frozenset[int] | None
    counterterms: bool


class Link(NamedTuple):
    """The bridges with all these legs on one side and, if `exact`, no others there.

    Legs are numbered from 0, the incoming ones first. An s-channel is a link of all incoming legs.
    """

    legs: frozenset[int]
    exact: bool


class LineSum(NamedTuple):
    """The total over one kind of propagators of a weight for each field (1 if none is given).

    A field stands for its antifield too, except on a `link`: there it flows away from the legs.
    """

    kind: LineKind
    weights: tuple[tuple[str, int], ...] | None = None
    link: Link | None = None


OfWhole = Blobs | Corrections  # these are found only on a list of the diagrams
Total = OrderSum | DegreeCount | FermionLoops | LegVertices | LineSum | OfWhole
Alternatives = tuple[frozenset[LineSum], ...]  # in at least one of them, no sum may be 0


class Bound(NamedTuple):
    """The condition low <= total <= high, where None is no limit; or the opposite."""

    total: Total
    low: int | None
    high: int | None
    holds: bool = True

    def accepts(self, value: int) -> bool:
        """Whether a diagram with this total meets it."""
        above, below = (
            self.low is None or self.low <= value,
            self.high is None or value <= self.high,
        )
        return (above and below) == self.holds


def legs_named_by(totals: Sequence[Total]) -> list[frozenset[int]]:
    """The sets of legs that links speak of."""
    linked = [t.link.legs for t in totals if isinstance(t, LineSum) and t.link]
    linked += [t.on for t in totals if isinstance(t, Corrections) and t.on is not None]
    return linked + [t.legs for t in totals if isinstance(t, LegVertices)]


class Selection(NamedTuple):
    """Options that must hold, options that must fail (the duals), bounds, and required lines.

    `symmetrize` is one of the `SIDES`, if diagrams that differ by like legs there count once.
    """

    options: frozenset[str] = frozenset()
    duals: frozenset[str] = frozenset()
    bounds: tuple[Bound, ...] = ()
    required: tuple[Alternatives, ...] = ()
    symmetrize: str | None = None
    apart: tuple[frozenset[int], ...] = ()  # sets of legs that a test or a breakdown speaks of

    def __and__(self, other: "Selection") -> "Selection":
        if len({self.symmetrize, other.symmetrize} - {None}) > 1:
            raise FeyncountError("topol means --symmetrize all; leave one of the two out")
        return Selection(
            self.options | other.options,
            self.duals | other.duals,
            self.bounds + other.bounds,
            self.required + other.required,
            self.symmetrize or other.symmetrize,
            self.apart + other.apart,
        )

    @property
    def whole(self) -> dict[str, bool]:
        """Its options that look at a whole diagram, each with whether it must hold.

        The `whole_bounds` count as one more, called "blobs".
        """
        found = {name: name in self.options for name in sorted((self.options | self.duals) & WHOLE)}
        return found | {"blobs": True} if self.whole_bounds else found

    @property
    def whole_bounds(self) -> list[Bound]:
        """Its bounds that look at a whole diagram."""
        return [bound for bound in self.bounds if isinstance(bound.total, OfWhole)]

    def without_whole(self) -> "Selection":
        """What can be counted without listing."""
        return self._replace(
            options=self.options - WHOLE,
            duals=self.duals - WHOLE,
            bounds=tuple(b for b in self.bounds if not isinstance(b.total, OfWhole)),
            apart=(*self.apart, *legs_named_by([bound.total for bound in self.whole_bounds])),
        )

    @property
    def only_options(self) -> bool:
        """Whether there are no statements, bounds or s-channels."""
        return not (self.bounds or self.required)

    def named_legs(self) -> list[frozenset[int]]:
        """The sets of legs that it speaks of."""
        totals = [bound.total for bound in self.bounds]
        totals += [total for one in self.required for sums in one for total in sums]
        return [*dict.fromkeys([*legs_named_by(totals), *self.apart])]

    def check_links(self, process: Process, subprocesses: Iterable[Subprocess]) -> None:
        """Refuse to tell two legs apart if it is arbitrary which field each of them has."""
        named, cut = self.named_legs(), len(process.incoming)
        if "ordered" in self.whole:
            named = [frozenset([leg]) for leg in range(process.size)]
        roles = [[leg in legs for legs in named] for leg in range(process.size)]
        if all(role == side[0] for side in (roles[:cut], roles[cut:]) for role in side):
            return
        for subprocess in subprocesses:
            for pair in process.swappable(subprocess):
                if roles[pair[0]] != roles[pair[1]]:
                    a, b = (process.leg_numbers[leg] for leg in sorted(pair))
                    raise FeyncountError(
                        f"the selection tells leg {a} from leg {b}, but in {quote(subprocess)} "
                        "their fields could be swapped: it would depend on the order within a "
                        "multiparticle. Name the fields of those legs; for a link, it also helps "
                        "to name both legs in it"
                    )

    def unlabelled(self, incoming: int, outgoing: int) -> list[str | None]:
        """For each leg, the side within which it may be swapped; None if it keeps its label."""
        sides = {
            "in": ("in", None),
            "out": (None, "out"),
            "both": ("in", "out"),
            "all": ("all", "all"),
        }
        first, second = sides.get(self.symmetrize or "", (None, None))
        return [first] * incoming + [second] * outgoing

    def signed_bounds(self, most_lines: int) -> dict[tuple[Bound, ...], int]:
        """Bounds whose counts, times these signs, add up to the count with the required lines."""
        terms: _Absent = {frozenset(): 1}
        for alternatives in self.required:
            none_holds: _Absent = {frozenset(): 1}
            for sums in (sums for sums in alternatives if len(sums) <= most_lines):
                holds: _Absent = {frozenset(): 1}
                for total in sums:
                    holds = _and_not(holds, {frozenset([total]): 1})
                none_holds = _and_not(none_holds, holds)
            terms = _and_not(terms, none_holds)
        return {
            (*self.bounds, *(Bound(total, 0, 0) for total in sorted(absent))): sign
            for absent, sign in terms.items()
        }

    def signed_options(self, legs: int) -> dict[frozenset[str], int]:
        """Sets of options without duals whose counts, times these signs, add up to this one's."""
        terms = {_implied(self.options, legs): 1}
        for dual in sorted(self.duals):
            for options, sign in list(terms.items()):
                both = options | _implied(frozenset([dual]), legs)
                terms[both] = terms.get(both, 0) - sign
        return {options: sign for options, sign in terms.items() if sign}


_Absent = dict[frozenset[LineSum], int]  # a signed sum of conditions: all these sums are 0


def _and_not(first: _Absent, second: _Absent) -> _Absent:
    """The product first * (1 - second)."""
    if len(first) * len(second) > MAX_TERMS:
        raise FeyncountError(
            "too many s-channels are required at once; for one of several, write '> z | a >'"
        )
    result = dict(first)
    for (a, x), (b, y) in product(first.items(), second.items()):
        result[a | b] = result.get(a | b, 0) - x * y
    return {absent: sign for absent, sign in result.items() if sign}


ONEPI = Selection(frozenset({"onepi"}))
AMPUTATED = Selection(frozenset({"onshell", "nosnail"}))


def _implied(options: frozenset[str], legs: int) -> frozenset[str]:
    """Add the options that these imply, so that equal selections look equal."""
    full = set(options)
    if "nosnail" in full:
        full.add("notadpole")
        if legs < 2:
            full = full - {"nosnail"} | {"onepi", "cycli"}
    if "simple" in full:
        full = full - {"simple"} | {"nodiloop", "noselfloop"}
    if "noparallel" in full:
        full.add("nodiloop")
    if full & {"nosigma", "onshellx"}:
        full.add("onshell")
    if "onshellx" in full and legs < 2:
        full = full - {"onshellx"} | ({"cycli"} if legs else set())
    if legs <= 3 and full >= {"onshell", "notadpole"}:
        full.add("onepi")
    if "onepi" in full or (legs < 2 and "notadpole" in full) or (legs == 1 and "onshell" in full):
        full |= {"onepi", "notadpole", "onshell"}
    return frozenset(full)


def forbid(kind: LineKind, fields: Iterable[str]) -> Selection:
    """No propagator of this kind for any of these fields."""
    weights = tuple((name, 1) for name in fields)
    return Selection(bounds=(Bound(LineSum(kind, weights), 0, 0),) if weights else ())


def keywords(theory: Theory) -> Selection:
    """What the model demands of every count: where its fields cannot be propagators."""
    external = forbid("iprop", (field.name for field in theory.fields if field.external))
    found = external & forbid("sbridge", (field.name for field in theory.fields if field.notadpole))
    never = [pair for pair in theory.physics.never if pair[1] in theory.by_name]
    for kind in ("chord", "bridge"):
        found &= forbid(kind, (name for own, name in never if own == kind))
    return found
