"""What an asymptotic law is about: the paper's one field, or a process with many like legs."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from math import gcd

from feyncount._analysis.growth.singularities import Point, pole_order, singular_points, value
from feyncount._analysis.many_legs import GIVE_A_PROCESS, ManyLegs
from feyncount._closed.rational import Rational
from feyncount._counting.results import Count
from feyncount._counting.run import plain_table
from feyncount._integrals.background import Closed
from feyncount._integrals.generating import generating, none
from feyncount._integrals.potential import potential_of
from feyncount._integrals.series import Series
from feyncount._model.theory import Theory
from feyncount._request.conservation import degrees_fit
from feyncount._request.request import Request
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import plural


class NoGrowth(FeyncountError):
    """Only finitely many numbers of legs have diagrams."""


class Subject(ABC):
    """The coefficient of x^k/k! in its `function` is the count with `shift` + k legs.

    Of those legs, `fixed` ones are not repeated. Only every `period`-th number has diagrams.
    """

    function: Rational
    shift: int
    fixed: int
    period: int

    def points(self) -> list[Point]:
        """Those of the function, of which the first rules."""
        return singular_points(self.function.potential, self.function.denominator, self.period)

    @abstractmethod
    def counts(self, legs: Sequence[int], weighted: bool) -> list[Count]:
        """The exact ones, for rising numbers of legs."""

    @abstractmethod
    def occurs(self, legs: int) -> bool:
        """Whether so many legs can have diagrams."""

    @abstractmethod
    def fields(self, point: Point) -> tuple[str, ...]:
        """Those that cause a singularity."""


class PaperSubject(Subject):
    """All legs of a model of one field. The function is derived only if it is `needed`."""

    def __init__(
        self, theory: Theory, loops: int, weighted: bool, force: bool, needed: bool
    ) -> None:
        self._theory, self._loops, self._force, self.fixed = theory, loops, force, 0
        potential = potential_of(theory, "asymptotics without a process", GIVE_A_PROCESS)
        self.period = 1 if potential.endless else gcd(*(k - 2 for k in potential.degrees))
        numerator, power, self.shift = Series([1]), 0, 2  # the trees' second derivative is G
        if loops and needed:
            closed = Closed(potential)
            slope = generating(closed, none(loops), weighted).slopes[loops]
            (numerator, power), self.shift = closed.fraction(slope), 1
        self.function = Rational(potential, numerator, (1 - potential.derivative(2)) ** (power + 1))

    def counts(self, legs: Sequence[int], weighted: bool) -> list[Count]:
        return [*plain_table(self._theory, legs, self._loops, "", weighted, self._force).values()]

    def occurs(self, legs: int) -> bool:
        if legs > 1_000_000:  # beyond the last gap that degrees up to 1000 can leave
            return (2 * self._loops + legs - 2) % self.period == 0
        return degrees_fit(self._theory, legs, self._loops)

    def fields(self, point: Point) -> tuple[str, ...]:
        return (self._theory.fields[0].name,)


class ProcessSubject(Subject):
    """A request with `n*` in its process."""

    def __init__(self, request: Request) -> None:
        self._many = ManyLegs(request)
        self.function, self.shift = self._many.function(), self._many.form.fewest
        self.fixed = request.fixed_legs
        if self.function.denominator.degree() == 0 and not self.function.potential.degrees:
            most = self.function.numerator.degree() + self.shift
            there = f"none with more than {most} legs" if most >= self.fixed else "none at all"
            raise NoGrowth(
                f"at {plural(request.loops[0], 'loop')} the number of diagrams does not grow: "
                f"there are {there}. Try another loop order, or a wider selection"
            )
        polynomials = self.function.numerator, self.function.denominator, self.function.x
        powers = [[n for n, c in enumerate(own.coeffs()) if c] for own in polynomials]
        self.period = gcd(*(n - own[0] for own in powers for n in own))
        self._lowest = self.shift + powers[0][0]

    def points(self) -> list[Point]:
        """Where the function is finite at the ruling branch point, a derivative takes its place."""
        point, start = super().points()[0], self.function
        for _ in range((start.numerator * start.denominator).degree() * start.x.degree() + 1):
            if pole_order(self.function, point):
                return super().points()
            self.function, self.shift = self.function.derivative(), self.shift + 1
        raise FeyncountError(
            "this function has no branch point although its leaves do; 'formula' gives it"
        )

    @cached_property
    def _other(self) -> ManyLegs:
        request = self._many.request
        return ManyLegs(request._replace(weighted=not request.weighted))

    def counts(self, legs: Sequence[int], weighted: bool) -> list[Count]:
        many = self._many if weighted == self._many.request.weighted else self._other
        fewer = sum(n < many.form.fewest for n in legs)  # only the ring without any leg
        return [0] * fewer + (many.counts(legs[fewer:]) if legs[fewer:] else [])

    def occurs(self, legs: int) -> bool:
        return legs >= self._lowest and (legs - self._lowest) % self.period == 0

    def fields(self, point: Point) -> tuple[str, ...]:
        if point.slope is not None:
            return (self._many.field,)
        by_name, groups = self._many.request.theory.by_name, dict[tuple[str, ...], None]()
        for _, _, known in self._many.form.pieces:
            at = point.phi if known.potential.degrees else point.x
            for denominator, names in known.poles:
                if value(denominator, at).contains(0):
                    groups[tuple(dict.fromkeys(by_name[name].name for name in names))] = None
        present = [group for group in groups if self._many.occur(group)] or groups
        return tuple(dict.fromkeys(name for group in present for name in group))
