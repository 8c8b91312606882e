"""Counts for one neutral field: a whole table of legs and loops from one computation."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq, fmpz

from feyncount._integrals.background import Closed, Truncated
from feyncount._integrals.expansion import Expansion
from feyncount._integrals.generating import counterterms, generating
from feyncount._integrals.moments import weighted_series
from feyncount._integrals.potential import Potential
from feyncount._integrals.scope import by_moments, is_truncated
from feyncount._integrals.series import Series, fraction, inverse
from feyncount._runtime.progress import counted

Rows = dict[int, list[fmpq]]  # for each number of legs, the counts by loop order


def count_rows(
    potential: Potential,
    legs: Sequence[int],
    loops: int,
    options: frozenset[str],
    weighted: bool,
    unlabelled: Sequence[int] = (),
) -> dict[int, list[Fraction]]:
    """For each number of labelled legs, the counts up to a loop order.

    All have the same groups of `unlabelled` legs beside. Implied options must be given.
    """
    amputate = "onshell" in options and "onepi" not in options and max(legs) + sum(unlabelled) >= 2
    wanted = sorted({*legs, 2} if amputate and not unlabelled else set(legs))
    shorten = None
    if by_moments(wanted[-1], loops, options, weighted, potential.has_counterterms):
        series = weighted_series(potential, wanted[-1], loops, options)
        rows = {n: [series[n][order] for order in range(loops + 1)] for n in wanted}
    else:
        if amputate and unlabelled:
            shorten = _shortening(by_integral(potential, [2], loops, options, weighted)[2])
        rows = by_integral(potential, wanted, loops, options, weighted, unlabelled, shorten)
    if amputate:
        shorten = _shortening(rows[2]) if shorten is None else shorten
        for n in (n for n in wanted if n >= 2 or unlabelled):
            power = shorten.pow_trunc(n if n > 2 or unlabelled else 1, loops + 1)
            row = Series(rows[n]).mul_low(power, loops + 1)
            rows[n] = [row[order] for order in range(loops + 1)]
    return {n: [fraction(count) for count in rows[n]] for n in legs}


def _shortening(two_point: list[fmpq]) -> Series:
    """Every leg of a connected diagram has a full propagator; this makes it a bare one."""
    return inverse(1 + Series(two_point), len(two_point))


def by_integral(
    potential: Potential,
    legs: Sequence[int],
    loops: int,
    options: frozenset[str],
    weighted: bool,
    unlabelled: Sequence[int] = (),
    shorten: Series | None = None,
) -> Rows:
    """The rows from the integral over cycle lengths, before `onshell` for the labelled legs."""
    most, onepi, spent = max(legs), "onepi" in options, sum(unlabelled)
    terms = counterterms(potential, loops, options, weighted).padded(spent)
    loops += spent
    if onepi:  # which cancels the tadpoles by itself
        terms.linear[:] = [fmpq(0)] * (loops + 1)
    if is_truncated(most, loops):
        background: Closed = Truncated(potential, most, loops, unlabelled)
    else:
        background = Closed(potential, unlabelled)
    if spent:
        for order, factor in enumerate([fmpq(1)] if shorten is None else shorten.coeffs(), 1):
            terms.linear[order] += sum(background.sources) * factor
    functions = generating(background, terms, weighted, onepi)
    fractions = [background.fraction(slope) for slope in functions.slopes[1 : loops + 1]]
    top = max((power for _, power in fractions), default=0)
    expansion = Expansion(potential, max(most, 1), top, onepi)
    derivatives = [expansion.trees()]  # by x, for each loop order
    derivatives += (expansion.derivative(*slope) for slope in counted("legs", fractions))
    rows: Rows = defaultdict(list)
    for n in legs:
        if n == 0:
            rows[n] = [background.constant(v) for v in functions.values[: loops + 1]]
            continue
        labellings = fmpz(1).rising(n - 1)
        rows[n] = [derivative[n - 1] * labellings for derivative in derivatives]
    rows = {n: row[spent:] for n, row in rows.items()}
    if spent == 2 and 0 in rows:  # two legs that meet each other are no diagram
        rows[0][0] = fmpq(0)
    return rows
