"""The closed form of a request with many like legs: an outline, filled in from the first rows."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from feyncount._closed.insertions import Insertions, NoClosedForm
from feyncount._closed.outline import Outline, outline
from feyncount._closed.pieces import pieces
from feyncount._closed.rational import Rational, from_counts
from feyncount._counting.methods.base import Job
from feyncount._plans.plan import Key
from feyncount._plans.solve import Number
from feyncount._request.repeats import has_labels, stripped
from feyncount._request.request import Request
from feyncount._request.splits import Split
from feyncount._runtime.errors import FeyncountError

JobsFor = Callable[[Request], Sequence[Job]]


class Piece(NamedTuple):
    """The rows that determine the function of one of a selection's `pieces`."""

    sign: int
    first_rows: Request
    outline: Outline


class ClosedForm:
    """For one loop order. Its functions count by the legs beyond the `fewest`."""

    def __init__(self, request: Request, loops: int) -> None:
        bare = _bare(request, loops)
        insertions, self.fewest = Insertions(bare), bare.fixed_legs
        if any(_has_ever_more_parts(split, bare, insertions) for split in bare.by):
            raise NoClosedForm("this breakdown has other parts for each number of legs")
        self.pieces = []
        for selection, sign in pieces(bare.selection, insertions).items():
            own = bare._replace(selection=selection, loops=[loops])
            known = outline(own, insertions, loops)
            rows = [*range(self.fewest, self.fewest + known.terms)]
            self.pieces.append(Piece(sign, own._replace(legs=rows), known))

    def jobs(self, jobs_for: JobsFor) -> list[Sequence[Job]]:
        """Those of each piece's first rows."""
        try:
            return [jobs_for(piece.first_rows) for piece in self.pieces]
        except FeyncountError as refusal:
            most = max(piece.first_rows.legs[-1] for piece in self.pieces)
            raise FeyncountError(
                f"the closed form needs the counts up to {most:,} legs, but {refusal}"
            ) from None

    def functions(self, jobs_for: JobsFor) -> dict[Key, list[Rational]]:
        """For each part of a breakdown, those that add up to it: one for each different phi."""
        found: dict[Key, dict[str, Rational]] = defaultdict(dict)
        for (sign, rows, known), jobs in zip(self.pieces, self.jobs(jobs_for), strict=True):
            counts: dict[Key, list[Number]] = defaultdict(lambda: [0] * len(rows.legs))  # noqa: B023
            for job in jobs:
                for (legs, _), tally in job.run().items():
                    for key, count in (item for parts in tally.values() for item in parts.items()):
                        counts[_asked(key, rows)][legs - self.fewest] += sign * count
            for key, own in counts.items():
                function = from_counts(known.potential, own, known.denominator, known.degree)
                earlier = found[key].get(str(function.x))
                found[key][str(function.x)] = function + earlier if earlier else function
        return {key: [*own.values()] for key, own in found.items()}

    def counts(self, functions: Sequence[Rational], legs: Sequence[int]) -> list[Fraction]:
        """The sum of some of its functions, for rising numbers of legs."""
        each = [function.counts([n - self.fewest for n in legs]) for function in functions]
        return [sum((own[i] for own in each), Fraction(0)) for i in range(len(legs))]


def _bare(request: Request, loops: int) -> Request:
    """The request `stripped`, if its legs and options allow a closed form."""
    bare = stripped(request)
    if request.selection.whole:
        raise NoClosedForm(
            "what looks at whole diagrams, as nonzero and planar do, has no closed form; leave "
            f"out {', '.join(request.selection.whole)}"
        )
    if bare is None or bare.repeat is None or bare.process is None:
        raise NoClosedForm(
            "the repeated leg must be one field that is its own antifield, such as g, a or H, and "
            "beside multiparticles an outgoing one; the trees of a multiparticle mix"
        )
    if request.theory.largest_degree is None:
        raise NoClosedForm(
            f"{request.theory.name} has a vertex of every degree, so its functions are not "
            "rational in phi; without a process and a selection, they are given in exp(phi)"
        )
    if not has_labels(bare):
        raise NoClosedForm(
            "without labels on the repeated legs the function is not rational in phi; leave out "
            "--symmetrize, or apply it to the other side only"
        )
    if loops == 1 and not bare.process.size:  # one leg takes the logarithm off a ring
        return bare._replace(process=bare.row(1))
    return bare


def _has_ever_more_parts(split: Split, request: Request, insertions: Insertions) -> bool:
    totals = split.sums(request.theory, 100, 0).values()
    return split.name in ("process", "degrees") or any(map(insertions.costs, totals))


def _asked(key: Key, request: Request) -> Key:
    """Without what the breakdown does not ask for."""
    names = {split.name for split in request.by}
    return Key(
        key.label if "skeleton" in names else None,
        key.sums,
        key.order if "counterterms" in names else 0,
    )
