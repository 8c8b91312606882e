"""QGRAF's `true`, `false` and `partition` statements."""

import re
from collections.abc import Iterable
from typing import cast

from feyncount._model.names import closed_up, fields_named, note_case, resolve
from feyncount._model.theory import Theory
from feyncount._request.options import check_fermion_lines
from feyncount._request.process import Process
from feyncount._request.selection import (
    Blobs,
    Bound,
    DegreeCount,
    FermionLoops,
    LegVertices,
    LineKind,
    LineSum,
    Link,
    OrderSum,
    Selection,
    Total,
)
from feyncount._request.typography import plain
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.wording import nearest, quote

KEYS = ("true", "false", "partition")
_LINES = ("iprop", "chord", "bridge", "rbridge", "sbridge")
OPERATORS = (*_LINES, "vsum", "psum", "plink", "elink", "floops", "blobs")
_CALL = re.compile(r"(?s)(\w+)\s*\[(.*)\]")
_COMMA = re.compile(r",(?![^\[]*\])")  # but not within a name such as F[2,{1}]
_INTEGER = re.compile(r"[+-]?[0-9]{1,18}")
_POWER = re.compile(r"([0-9]{1,9})\^(?:([0-9]{1,9})|\(([0-9]{1,9})([+-]?)\))")


def parse_where(where: Iterable[str], theory: Theory, process: Process) -> Selection:
    """Read statements, each alone or several with semicolons."""
    selection = Selection()
    for text in where:
        for statement in filter(str.strip, plain(text).split(";")):
            key, _, value = statement.partition("=")
            if key.strip().lower() not in KEYS or not value.strip():
                raise FeyncountError(
                    f"the statement {quote(statement.strip())} must be true=, false= or partition= "
                    "and a condition, as in 'true=iprop[t,0,0]'"
                )
            selection &= parse_statement(key.strip().lower(), value, theory, process)
    return selection


def parse_statement(
    key: str, value: str, theory: Theory, process: Process, place: Place | None = None
) -> Selection:
    """Read the right side of one statement."""
    if key == "partition":
        return Selection(bounds=_partition(value, theory, place))
    call = _CALL.fullmatch(value.strip())
    if call is None:
        raise FeyncountError(
            f"cannot read {quote(value.strip())}; write it as in '{key}=iprop[t,0,2]'", place
        )
    operator, arguments = (
        call[1].lower(),
        [part.strip() for part in _COMMA.split(closed_up(call[2]))],
    )
    if operator not in OPERATORS:
        hint = nearest(operator, OPERATORS)
        raise FeyncountError(f"unknown operator {quote(operator)}; {hint}", place)
    if operator == "plink":
        link = parse_total(operator, arguments, theory, process, place)
        return Selection(bounds=(Bound(link, 0, 0, key != "true"),))
    names, limits = arguments[:-2], arguments[-2:]
    if len(limits) < 2 or not all(map(_INTEGER.fullmatch, limits)):
        raise FeyncountError(
            f"{quote(value.strip())} must end in two integers, the least and the most", place
        )
    low, high = map(int, limits)
    counts = operator in (*_LINES, "floops", "blobs")
    if low > high or (counts and low < 0):
        order = "0 <= least <= most" if counts else "least <= most"
        raise FeyncountError(f"the range in {quote(value.strip())} needs {order}", place)
    total = parse_total(operator, names, theory, process, place)
    if isinstance(total, LegVertices):
        high = min(high, len(total.legs))
    return Selection(bounds=(Bound(total, low, high, key == "true"),))


def _legs(words: list[str], process: Process, place: Place | None) -> frozenset[int]:
    numbers = process.leg_numbers
    for word in words or [""]:
        if not _INTEGER.fullmatch(word) or int(word) not in numbers:
            known = ", ".join(map(str, numbers[:20])) or "none"
            raise FeyncountError(
                f"the process has no leg {quote(word)}; incoming legs are -1, -3, ... and "
                f"outgoing ones -2, -4, ... (here: {known})",
                place,
            )
    if len({*map(int, words)}) < len(words):
        raise FeyncountError("a leg is named twice; keep one", place)
    return frozenset(numbers.index(int(word)) for word in words)


def parse_total(
    operator: str, names: list[str], theory: Theory, process: Process, place: Place | None = None
) -> Total:
    """What one of the `OPERATORS` adds up, given its arguments without a range."""
    if operator == "floops":
        return _fermion_loops(names, theory, place)
    if operator == "blobs":
        return _blobs(names, place)
    if operator == "plink":
        legs = _legs(names, process, place)
        if len(legs) == process.size:
            raise FeyncountError(
                "this plink names all legs, but it needs some on either side of its bridge; for a "
                "bridge without legs behind it, use sbridge",
                place,
            )
        return LineSum("rbridge", None, Link(legs, exact=True))
    if operator == "elink":
        if not names or names[-1].lower() not in ("incl", "excl"):
            raise FeyncountError(
                "write elink with incl or excl, as in elink[-1,-3,incl,1,1]", place
            )
        return LegVertices(_legs(names[:-1], process, place), names[-1].lower() == "excl")
    if operator in _LINES:
        groups = (fields_named(name, theory, place) for name in names)
        fields = [
            n for own in groups for n in {theory.by_name[name].name: name for name in own}.values()
        ]
        return LineSum(cast("LineKind", operator), tuple((name, 1) for name in fields) or None)
    if len(names) != 1:
        raise FeyncountError(f"{operator} takes one function, as in {operator}[y,2,4]", place)
    if operator == "vsum":
        order = resolve(names[0], theory.orders, "integer vertex function", place)
        return OrderSum(((note_case(names[0], order, place), 1),))
    known = dict.fromkeys(name for field in theory.fields for name in field.functions)
    name = note_case(
        names[0], resolve(names[0], known, "integer propagator function", place), place
    )
    return LineSum("iprop", tuple((f.name, f.functions.get(name, 0)) for f in theory.fields))


def _blobs(words: list[str], place: Place | None) -> Blobs:
    """Those with any of these adjacencies, such as 4 or 5+; without any, all."""
    for word in (word for word in words if not re.fullmatch(r"[0-9]{1,9}\+?", word)):
        raise FeyncountError(
            f"cannot read the adjacency {quote(word)}; write numbers, as in blobs[1,2,5+,0,0]",
            place,
        )
    least = min((int(word[:-1]) for word in words if word[-1] == "+"), default=None if words else 0)
    return Blobs(frozenset(int(word) for word in words if word[-1] != "+"), least)


def _fermion_loops(names: list[str], theory: Theory, place: Place | None) -> FermionLoops:
    """The loops of these fields. Without names they are all fermions but the ghosts."""
    check_fermion_lines(theory, "a count of fermion loops", place)
    fields = [theory.by_name[own] for name in names for own in fields_named(name, theory, place)]
    fields = fields or [f for f in theory.fields if f.fermion and not theory.is_ghost(f.name)]
    if not fields or not all(field.fermion for field in fields):
        raise FeyncountError(
            "a count of fermion loops takes only fermions, and needs one that is no ghost or is "
            "named; 'feyncount model' shows which fields are fermions",
            place,
        )
    return FermionLoops(frozenset(field.name for field in fields))


def _partition(value: str, theory: Theory, place: Place | None) -> tuple[Bound, ...]:
    packed = re.sub(r" ?\^ ?", "^", " ".join(value.split()))
    packed = re.sub(r"\( ?([0-9]+) ?([+-]?) ?\)", r"(\1\2) ", packed)
    bounds = []
    for term in packed.split():
        power = _POWER.fullmatch(term)
        if power is None or int(power[1]) < (1 if theory.has_counterterms else 3):
            raise FeyncountError(
                f"cannot read {quote(term)} in a partition; write degree^number with a degree "
                "of 3 or more, as in 3^2 4^(1+) 5^(1-)",
                place,
            )
        number, side = int(power[2] or power[3]), power[4]
        low, high = None if side == "-" else number, None if side == "+" else number
        bounds.append(Bound(DegreeCount(int(power[1])), low, high))
    return tuple(bounds)
