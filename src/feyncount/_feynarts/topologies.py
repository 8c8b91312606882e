"""What CreateTopologies and CreateCTTopologies stand for, as selections."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from feyncount._model.parts import Vertex
from feyncount._readers.feynarts.unfold import COUNTERTERM_ORDER
from feyncount._readers.mathematica.expressions import Call, Expr, has_head, items, spelled
from feyncount._readers.mathematica.patterns import is_followed
from feyncount._request.selection import Blobs, Bound, Corrections, OrderSum, Selection
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import nearest, quote

DEFAULTS: dict[str, Expr] = {
    "Adjacencies": ("List", 3, 4),
    "ExcludeTopologies": ("List",),
    "StartingTopologies": "All",
    "CTOrder": 0,
}
_SHAPES = [
    ("Tadpoles", "TadpoleCTs"),
    ("SelfEnergies", "SelfEnergyCTs"),
    ("Triangles", "TriangleCTs"),
    ("Boxes", "BoxCTs"),
    ("Pentagons", "PentagonCTs"),
    ("Hexagons", "HexagonCTs"),
]
_HEADS, _CORRECTIONS = ("Loops", "CTs"), ("WFCorrections", "WFCorrectionCTs")
_FROM_FOUR = ("Condition", ("Pattern", "n$", ("Blank",)), ("GreaterEqual", "n$", 4))
_MEANINGS: dict[Expr, Expr] = {"AllBoxes": ("Loops", _FROM_FOUR), "AllBoxCTs": ("CTs", _FROM_FOUR)}
for _size, _names in enumerate(_SHAPES, 1):
    for _name, _head, _correction in zip(_names, _HEADS, _CORRECTIONS, strict=True):
        _MEANINGS[_name] = _head, _size
        _others = _head, ("Except", _size)
        _MEANINGS[f"{_name}Only"] = ("List", _others, _correction) if _size == 2 else _others
_BRIDGES = ("Internal", "Reducible", "Irreducible")
_MOST_LOOPS = 100

Matches = Callable[[Expr, Expr], bool]


class Topologies(NamedTuple):
    """Graphs of a loop order, of which counterterms carry an order in the range `carried`.

    The filters are worked out into the adjacencies of `blobs`, the degrees of `counterterms`, and
    the `corrections` that are excluded, and the options on `bridges`.
    """

    loops: int
    carried: range
    legs: int
    incoming: int | None
    degrees: frozenset[int]
    blobs: frozenset[int]
    counterterms: frozenset[int]
    corrections: frozenset[Corrections]
    bridges: Selection

    def allows(self, vertex: Vertex) -> bool:
        """Whether a vertex can occur."""
        degree = len(vertex.fields)
        if vertex.loops and (vertex.loops > self.carried[-1] or degree in self.counterterms):
            return False
        return degree < 3 or degree in self.degrees

    def selection(self, vertices: Sequence[Vertex]) -> Selection:
        """For those vertices. It looks at whole diagrams only where no option says the same."""
        blobs, corrections, options = {*self.blobs}, {*self.corrections}, {*self.bridges.options}
        has_blobs = self.loops > self.carried[0]
        degrees = {len(v.fields) for v in vertices if v.loops}  # of the counterterms
        # A leg can be corrected by a loop or by a counterterm, and only beside a bridge.
        kinds = {False} if has_blobs else set()
        kinds |= {True} if degrees & {1, 2} else set()
        corrections = {
            own for own in corrections if own.counterterms in kinds and "onepi" not in options
        }
        # Without bridges the whole diagram is one blob, whose adjacency is the number of legs.
        if not has_blobs or ("onepi" in options and self.legs not in blobs):
            blobs = set()
        # Our options see loops and counterterms alike, so both kinds must be filtered or absent.
        if self.legs != 1 and (1 in blobs or not has_blobs) and 1 not in degrees:
            options, blobs = options | {"notadpole"}, blobs - {1}
        is_complete = corrections >= {Corrections(None, kind) for kind in kinds}
        if self.legs != 1 and kinds and is_complete and (len(kinds) == 1 or "notadpole" in options):
            options, corrections = options | {"onshell"}, set()
        bounds = [Bound(own, 0, 0) for own in corrections]
        bounds += [Bound(Blobs(frozenset(blobs)), 0, 0)] if blobs else []
        if self.carried[-1]:
            bounds.append(
                Bound(OrderSum(((COUNTERTERM_ORDER, 1),)), self.carried[0], self.carried[-1])
            )
        return Selection(frozenset(options), self.bridges.duals, tuple(bounds))


def settings_of(given: Sequence[Expr], defaults: dict[str, Expr], function: str) -> dict[str, Expr]:
    """The value of each option. Of two settings the first wins."""
    found: dict[str, Expr] = {}
    for rule in items(("List", *given)):
        if type(rule) is str and rule.endswith("Only") and "ExcludeTopologies" in defaults:
            rule = "Rule", "ExcludeTopologies", rule
        if not (
            has_head(rule, "Rule", "RuleDelayed")
            and len(rule) == 3
            and spelled(rule[1]) in defaults
        ):
            name = spelled(rule[1] if has_head(rule, "Rule", "RuleDelayed") and rule[1:] else rule)
            raise FeyncountError(
                f"{function} has no option {quote(name)}; {nearest(name, defaults)}"
            )
        found.setdefault(spelled(rule[1]), rule[2])
    return defaults | found


def read_topologies(call: Call, defaults: dict[str, Expr], matches: Matches) -> Topologies:
    """From one call of either function."""
    padded: Call = (*call, None, None)
    function, order, legs, *given = padded[: max(len(call), 3)]
    sides = [*legs[1:]] if has_head(legs, "Rule") and len(legs) == 3 else [legs]
    settings = settings_of(given, defaults, function)
    numbers, degrees = [order, settings["CTOrder"], *sides], items(settings["Adjacencies"])
    if not all(type(n) is int and 0 <= n <= _MOST_LOOPS for n in numbers):
        raise FeyncountError(
            f"{function} takes a loop order and numbers of legs from 0 to {_MOST_LOOPS}, as in "
            f"{function}[1, 2 -> 2]"
        )
    if not all(type(n) is int and n > 2 for n in degrees):
        raise FeyncountError("Adjacencies are integers from 3, as in Adjacencies -> {3, 4, 5}")
    if settings["StartingTopologies"] != "All":
        raise FeyncountError(
            "StartingTopologies is not supported; count all topologies, and use 'feyncount count "
            "--by skeleton'"
        )
    loops, carried = (
        order + settings["CTOrder"],
        range(settings["CTOrder"], settings["CTOrder"] + 1),
    )
    if function == "CreateCTTopologies":
        if not order or any(has_head(rule, "Rule") and rule[1] == "CTOrder" for rule in given):
            raise FeyncountError(
                f"{function} takes an order from 1, and no CTOrder; for one part, give that to "
                "CreateTopologies"
            )
        loops, carried = order, range(1, order + 1)
    filters = [*_filters(settings["ExcludeTopologies"])]

    def matched(head: str, values: range) -> frozenset[int]:
        patterns = [own[1] for own in filters if has_head(own, head)]
        return frozenset(n for n in values if any(matches(n, pattern) for pattern in patterns))

    total, corrections = sum(sides), set()
    for name, counterterms in zip(_CORRECTIONS, (False, True), strict=True):
        on = frozenset(n - 1 for n in matched(name, range(1, total + 1)))
        corrections |= (
            {Corrections(None if len(on) == total else on, counterterms)} if on else set()
        )
    most = range(total + 2 * loops + 1)
    options, duals = (
        frozenset({"onepi"} if {*names} & {*filters} else ())
        for names in (("Internal", "Reducible"), ("Irreducible",))
    )
    incoming = sides[0] if len(sides) == 2 else None
    return Topologies(
        loops,
        carried,
        total,
        incoming,
        frozenset(degrees),
        matched("Loops", most),
        matched("CTs", most),
        frozenset(corrections),
        Selection(options, duals),
    )


def _filters(given: Expr) -> Iterator[Expr]:
    """Each as a name of the `_BRIDGES`, or as a head with a pattern for numbers."""
    for own in items(given):
        if own in _MEANINGS:
            yield from _filters(_MEANINGS[own])
        elif own in _CORRECTIONS:
            yield own, ("Blank",)
        elif has_head(own, "Boxes", "BoxCTs"):
            yield from _filters((_MEANINGS[own[0]][0], *own[1:]))
        elif own in _BRIDGES or (
            has_head(own, *_HEADS, *_CORRECTIONS) and len(own) == 2 and is_followed(own)
        ):
            yield own
        else:
            hint = nearest(spelled(own), [*_BRIDGES, *_CORRECTIONS, *_MEANINGS])
            raise FeyncountError(
                f"{quote(spelled(own))} is none of FeynArts' filters, and your own are not "
                f"supported; {hint}"
            )
