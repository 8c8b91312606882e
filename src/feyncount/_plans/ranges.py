"""Count many rows in one go, where each has more legs of one field than the one before."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence

from feyncount._dressing.beyond import MANY
from feyncount._dressing.problem import Problem
from feyncount._model.theory import Theory
from feyncount._plans.plan import Graded, Parts, Plan, Term
from feyncount._plans.pose import NamedLegs, Roles
from feyncount._plans.solve import Solution
from feyncount._request.conservation import can_fill
from feyncount._request.process import Subprocess
from feyncount._request.selection import Selection, Total

FEWEST_LEGS = 4  # in smaller rows, both sides of a bridge can have few legs
_LOOK_BEYOND = frozenset({"nosnail", "nosigma", "onshellx"})


class RangePlan(Plan):
    """The `subprocesses` are those of the last row, and `place` is that of a repeated leg there.

    `rows` has the totals to track for each number of legs. Rows whose bounds have the same gradings
    share a problem, with the caps of all of them.
    """

    def __init__(
        self,
        theory: Theory,
        subprocesses: Sequence[Subprocess],
        loops: int,
        selection: Selection,
        weighted: bool,
        rows: Mapping[int, Sequence[Total]],
        place: int,
    ) -> None:
        super().__init__(theory, subprocesses, loops, selection, weighted)
        self._rows, first = rows, subprocesses[0]
        self._repeated = first.legs(theory)[place], self.roles.of_leg[place]
        sides = selection.unlabelled(len(first.incoming), len(first.outgoing))
        self._wider = Roles(selection.named_legs(), sides + [sides[place]] * MANY)

    def terms(self) -> Iterator[Term]:
        """One for each problem, to tell the work; `count_rows` reads it anew for each row."""
        return (own[-1][1] for own in self._shared())

    def _shared(self) -> Iterator[list[tuple[int, Term]]]:
        """For each problem, the rows that have a term with it."""
        groups: dict[Hashable, list[tuple[int, Graded]]] = defaultdict(list)
        for legs, by in self._rows.items():
            for graded in self._graded(legs, by):
                groups[graded.order, graded.options, *graded.window].append((legs, graded))
        for members in groups.values():
            _, order, options, first, _ = members[0][1]
            widest = {own: (0, max(each.window[own][1] for _, each in members)) for own in first}
            problem = self._pose(self._wider, widest, order, options)
            commits = bool(options & _LOOK_BEYOND) or len({*problem.bridges.values()}) > 1
            sizes = self._sizes(problem)
            members = [(n, graded) for n, graded in members if can_fill(sizes, n, self._loops)]
            if members:
                if commits:
                    problem = self._pose(self._wider, widest, order, options, self._legs + MANY)
                problem = self._for_rows(problem, {legs for legs, _ in members}, commits)
                yield [(n, Term(own.sign, problem, own.window, own.measures)) for n, own in members]

    def _for_rows(self, problem: Problem, rows: set[int], commits: bool) -> Problem:
        """The problem of the last row, cut down to these."""
        name, role = self._repeated
        top, source = max(rows), (problem.names.index(name), role)
        problem = problem._replace(repeated=source, fewer=(self._legs - top,))
        fewer = tuple(sorted(top - legs for legs in rows))
        return problem._replace(targets=(*problem.all_rows(),), fewer=fewer, commits=commits)

    def count_rows(self, solve: Callable[[Problem], Solution]) -> dict[int, list[Parts]]:
        """For each row, the diagrams of each subprocess."""
        found: dict[tuple[int, NamedLegs], Parts] = defaultdict(dict)
        for members in self._shared():
            problem = members[0][1].problem
            solution = solve(problem)
            for named, target in zip(self.distinct, problem.targets, strict=True):
                rows, place = (
                    {len(row): row for row in problem.rows(target)},
                    named.index(self._repeated),
                )
                for legs, term in members:
                    share = self._share(
                        named[:place] + named[place + self._legs - legs :], problem.order
                    )
                    term.add(found[legs, named], solution.get(rows[legs], []), share)
        return {
            legs: [{key: n for key, n in found[legs, own].items() if n} for own in self.targets]
            for legs in self._rows
        }
