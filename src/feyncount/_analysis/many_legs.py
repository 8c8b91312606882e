"""A process with any number n of like legs, for `formula` and `asymptotics`."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

from feyncount._closed.insertions import NoClosedForm
from feyncount._closed.rational import Rational, potential_with
from feyncount._counting import limits, run
from feyncount._counting.arguments import Choices
from feyncount._counting.choice import direct_jobs
from feyncount._counting.closed_forms import ClosedForm
from feyncount._counting.results import Count, exact
from feyncount._integrals.series import Series
from feyncount._request.request import Effort, Request
from feyncount._request.selection import forbid
from feyncount._runtime.errors import FeyncountError

GIVE_A_PROCESS = "give a process with n* before the leg to repeat, such as 'g g > t t~ n*g'"
_FEW = 5  # repeated legs, with which every field that can be a propagator has room to be one


class ManyLegs:
    """The request has `n*` in its process, and one loop order."""

    def __init__(self, request: Request) -> None:
        assert request.repeat
        self.request, self.form = request, ClosedForm(request, request.loops[0])
        self.field = request.repeat.leg.fields[0]

    @cached_property
    def _functions(self) -> list[Rational]:
        return [own for parts in self.form.functions(direct_jobs).values() for own in parts]

    def function(self) -> Rational:
        """Its coefficient of x^k/k! is the count for k legs beyond the form's `fewest`."""
        parts = [own.simplified() for own in self._functions]
        with_trees = [own for own in parts if own.potential.degrees]
        if len(with_trees) > 1:
            raise NoClosedForm(
                f"the selection is a difference of counts whose trees of {self.field} have "
                "different vertices, so the function is not rational in one phi; bound those "
                "vertices from above only. 'count' takes it, with any number of legs"
            )
        total = with_trees[0] if with_trees else Rational(potential_with([]), Series(), Series([1]))
        for part in parts:
            if not part.potential.degrees:
                total += part.at_leaves_of(total)
        return total

    def counts(self, legs: Sequence[int]) -> list[Count]:
        """For rising numbers of legs in all."""
        if not self.request.effort.force:
            limits.check("legs", legs[-1], limits.MAX_LEGS, "from a closed form")
        found = self.form.counts(self._functions, legs)
        return [exact(Fraction(count), self.request.weighted) for count in found]

    def occur(self, fields: Sequence[str]) -> bool:
        """Whether some diagram has one of these as a propagator."""
        first = self.form.fewest + 1
        bare = self.form.pieces[0].first_rows
        selection = self.request.selection & forbid("iprop", fields)
        rows = [*range(first, first + _FEW)]
        without = run.table(bare._replace(legs=rows, selection=selection))
        return [*without.values()] != self.counts(rows)


def refuse_without_process(choices: Choices, effort: Effort) -> None:
    """Refuse the arguments that the paper's functions of one field do not take."""
    given = choices._replace(weighted=False)._asdict() | {
        "jobs": effort.jobs,
        "executor": effort.executor,
    }
    for name, value in given.items():
        if value is not None and value is not False and value not in ((), [], {}):
            flag = "scheduler" if name == "executor" else name
            raise FeyncountError(
                f"--{flag} ({name}=) needs a process, such as 'g g > t t~ n*g' or 'phi > n*phi'"
            )
