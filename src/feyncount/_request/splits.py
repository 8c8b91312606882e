"""What a count can be broken down by."""

from typing import NamedTuple

from feyncount._model.names import field_name
from feyncount._model.theory import Theory
from feyncount._request.selection import (
    DegreeCount,
    FermionLoops,
    OrderSum,
    Total,
    check_fermion_lines,
)
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import nearest, quote

FERMION_LOOPS = "fermion-loops"
KINDS = ("skeleton", "order", "degrees", "process", "counterterms", FERMION_LOOPS)


class Split(NamedTuple):
    """One column of a breakdown: one of the `KINDS`, or the values of a `total`."""

    name: str
    total: Total | None = None

    def sums(self, theory: Theory, legs: int, loops: int) -> dict[str, Total]:
        """The totals that a count has to track for it, by name."""
        if self.total is not None:
            return {self.name: self.total}
        if self.name == "degrees":
            return {str(k): DegreeCount(k) for k in theory.degrees_up_to(2 * loops + legs)}
        if self.name == "order":
            return {name: OrderSum(((name, 1),)) for name in theory.orders}
        return {}


def parse_split(text: str, theory: Theory) -> Split:
    """Read one `--by`."""
    kind, _, names = text.partition(":")
    if kind == FERMION_LOOPS:
        return Split(kind, _fermion_loops(names.replace(",", " ").split(), theory))
    if text not in KINDS:
        raise FeyncountError(f"cannot break down by {quote(text)}; {nearest(text, KINDS)}")
    if kind == "order" and not theory.orders:
        raise FeyncountError(f"{theory.name} has no coupling orders; break it down by degrees")
    if kind == "order" and theory.makes_counterterms:
        raise FeyncountError(
            "the counterterms that are made have no coupling orders; use --by counterterms"
        )
    if kind == "counterterms" and not theory.has_counterterms:
        raise FeyncountError(
            f"{theory.name} has no counterterms; add --counterterms or --loop-order"
        )
    return Split(kind)


def _fermion_loops(names: list[str], theory: Theory) -> FermionLoops:
    """The loops of these fields. Without names they are all fermions but the ghosts."""
    check_fermion_lines(theory, "a count of fermion loops")
    fields = [theory.by_name[field_name(name, theory)] for name in names]
    fields = fields or [f for f in theory.fields if f.fermion and not theory.is_ghost(f.name)]
    if not fields or not all(field.fermion for field in fields):
        raise FeyncountError(
            f"{FERMION_LOOPS} takes only fermions, and needs one that is no ghost or is named, as "
            f"in '{FERMION_LOOPS}:t,b'; 'feyncount model' shows which fields are fermions"
        )
    return FermionLoops(frozenset(field.name for field in fields))
