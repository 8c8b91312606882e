"""Deal the legs of a subprocess out to a shape, which makes it a diagram."""

from collections import defaultdict
from random import Random

from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.family import Family
from feyncount._diagrams.setting import Setting
from feyncount._diagrams.walking.shapes import Shape
from feyncount._diagrams.walking.walk import below
from feyncount._dressing.problem import Problem, Source
from feyncount._plans.plan import Plan
from feyncount._request.process import Subprocess
from feyncount._request.request import Request


class Labeller:
    """For one subprocess, whose `legs` are a target of the problem."""

    def __init__(
        self, request: Request, plan: Plan, problem: Problem, subprocess: Subprocess
    ) -> None:
        theory, self._problem = request.theory, problem
        fields = map(problem.names.index, subprocess.legs(theory))
        sources = list(zip(fields, plan.roles.of_leg, strict=True))
        self.legs = tuple(sorted(sources))
        self._alike: dict[Source, list[int]] = defaultdict(list)
        for leg, source in enumerate(sources):
            self._alike[source].append(leg)
        first = [self._alike[source][0] for source in sources]
        labels = (first[n] if s[1] in plan.roles.unlabelled else n for n, s in enumerate(sources))
        self._setting = Setting(theory, subprocess, tuple(labels), request.momenta)
        self._movable = [
            own
            for s, own in self._alike.items()
            if len(own) > 1 and s[1] not in plan.roles.unlabelled
        ]
        self._vertices = [plan.vertices[kind] for kind in problem.kinds]
        numbers = theory.numbers_up_to(2 * request.loops[0] + len(sources))
        self._numbers = [numbers[kind] for kind in problem.kinds]

    def _ends(self, shape: Shape) -> list[int]:
        """The vertex of each leg, in one of the ways."""
        ends, free = [0] * len(self.legs), {s: iter(own) for s, own in self._alike.items()}
        for vertex, source in shape.legs:
            ends[next(free[source])] = vertex
        return ends

    def _diagram(self, shape: Shape, ends: list[int]) -> Diagram:
        vertices = [(self._numbers[place], self._vertices[place]) for place in shape.vertices]
        lines = [(a, b, self._problem.names[field]) for a, b, field in shape.lines]
        return Diagram(self._setting, vertices, lines, ends)

    def family(self, shape: Shape) -> Family:
        """The diagrams of a shape."""
        return Family(self._diagram(shape, self._ends(shape)), self._movable)

    def dealt(self, shape: Shape, dice: Random) -> Diagram:
        """With the labels dealt at random."""
        ends = self._ends(shape)
        for legs in self._movable:
            for n, leg in enumerate(legs):
                other = legs[below(dice, n + 1)]
                ends[leg], ends[other] = ends[other], ends[leg]
        return self._diagram(shape, ends)
