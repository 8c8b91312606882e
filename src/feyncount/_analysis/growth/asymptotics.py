"""How the number of connected diagrams grows with the legs."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import acb, acb_series, arb, fmpq, fmpz

from feyncount._analysis.growth.precision import check_precision, precision
from feyncount._analysis.growth.singularities import Singularity, expand, vertex
from feyncount._analysis.growth.subjects import NoGrowth, PaperSubject, ProcessSubject, Subject
from feyncount._analysis.many_legs import refuse_without_process
from feyncount._counting import limits
from feyncount._counting.arguments import Choices, Definitions, make_request
from feyncount._counting.results import Count
from feyncount._display.cells import Fields, Result, Row
from feyncount._display.views import Tabular, View
from feyncount._integrals.series import Series, fraction, logarithm
from feyncount._model.model import wrap
from feyncount._readers.load import ModelLike, as_theory
from feyncount._request.request import Effort
from feyncount._runtime.checks import truth, whole_number
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.public import public

MAX_LOOPS = 1000
MAX_CORRECTED_LOOPS = 12
MAX_LEGS = 10**15
MAX_DIGITS = 100_000
MAX_TERMS = 200
MAX_DEGREE = 200


@public
def asymptotics(
    model: ModelLike,
    process: str | None = None,
    *,
    loops: int = 0,
    options: str | Iterable[str] = (),
    where: str | Iterable[str] = (),
    only: str | Iterable[str] | None = None,
    define: Definitions = (),
    symmetrize: str | None = None,
    counterterms: bool = False,
    weighted: bool = False,
    digits: int = 12,
    terms: int | None = None,
    force: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    timeout: float | None = None,
) -> "Asymptotics":
    """The growth of a count with the legs, with `terms` corrections to the leading term.

    Give a `process` such as "g g > t t~ n*g", with selections as for `count`, or else a model of
    one field. By default there are 3*loops + 30 corrections; without a process 3*loops + 10, and
    none above 12 loops.

    >>> law = asymptotics("qcd", "g g > q q~ n*g", digits=6)
    >>> law.x_c, law.power, law.ruled_by
    (Decimal('0.398717'), Fraction(1, 2), 'branch point')
    """
    loops, digits = whole_number(loops, "loops"), whole_number(digits, "digits")
    if not digits:
        raise FeyncountError("digits must be 1 or more")
    if terms is None:
        for_one_field = 3 * loops + 10 if loops <= MAX_CORRECTED_LOOPS else 0
        terms = for_one_field if process is None else 3 * loops + 30
    terms = whole_number(terms, "terms")
    theory = as_theory(model)
    choices = Choices(options, where, define, symmetrize, counterterms, weighted, only).kept()
    effort = Effort(force, jobs, executor)
    if process is None:
        refuse_without_process(choices, effort)
    if not force:
        degree = max((len(vertex.fields) for vertex in theory.vertices), default=0)
        limits.check("fields in a vertex", degree, MAX_DEGREE, "for the branch points")
        limits.check("digits", digits, MAX_DIGITS, "here")
        limits.check("terms", terms, MAX_TERMS, "here")
        limits.check("loops", loops, MAX_LOOPS, "for the leading term")
        if process is None:
            limits.check("loops", loops if terms else 0, MAX_CORRECTED_LOOPS, "with corrections")
    return Asymptotics(
        wrap(theory), loops, weighted, digits, terms, force, process, choices._asdict(), effort
    )


def laws_for(
    model: ModelLike, process: str | None, loops: Sequence[int], **keywords: Any
) -> dict[int, "Asymptotics"]:
    """That of each loop order, but for those that have only finitely many diagrams."""
    laws, refusals = {}, []
    for order in reversed(loops):  # the last is the first to be beyond a limit
        try:
            laws[order] = asymptotics(model, process, loops=order, **keywords)
        except NoGrowth as refusal:
            refusals.append(refusal)
    if not laws:
        raise refusals[0]
    for cause in reversed(refusals):
        note(str(cause).partition(". ")[0])
    return dict(sorted(laws.items()))


class Asymptotics(Tabular):
    """With n repeated legs there are about constant * n! n^power / x_c^n diagrams.

    `ruled_by` is "branch point" or "pole", `fields` cause that, and phi is `phi_c` there. Only
    every `period`-th number of legs has diagrams. `leading` is off by the factor 1 +
    corrections[0]/n^(1/2) + corrections[1]/n + ... The paper's `C` is None at a pole, and its `w`
    is None below two loops and for a process. Singularities that are as near and as strong as the
    ruling one make the constant oscillate with n, and `leading` has them too. All methods take the
    total number of legs.
    """

    def __init__(
        self,
        model: ModelLike,
        loops: int,
        weighted: bool,
        digits: int,
        terms: int,
        force: bool,
        _process: str | None = None,
        _choices: Mapping[str, Any] | None = None,
        _effort: Effort = Effort(),
    ) -> None:
        theory, weighted, force = (
            as_theory(model),
            truth(weighted, "weighted"),
            truth(force, "force"),
        )
        self._asked = wrap(theory), loops, weighted, digits, terms, force, _process, _choices
        self._name = theory.name if _process is None else f"{theory.name}, {_process}"
        self._loops, self._weighted, self._digits, self._terms = loops, weighted, digits, terms
        self._is_paper = _process is None
        if self._is_paper:
            subject: Subject = PaperSubject(theory, loops, weighted, force, needed=bool(terms))
        else:
            choices, effort = Choices(**_choices or {}), _effort._replace(force=force)
            subject = ProcessSubject(
                make_request(theory, _process, None, loops, choices, effort, "any")
            )
        self._subject = subject
        self.period: int = subject.period
        self.w: Fraction | None = fraction(_w(loops)) if loops > 1 and self._is_paper else None
        with precision(digits, terms):
            ruling, *_ = points = subject.points()
            self._singularities = [expand(subject.function, point, terms) for point in points]
            self._x, third = ruling.x.real, vertex(subject.function.potential, 3, ruling.u)
            self._c = (2 / third.real).sqrt()
            self.phi_c: Decimal = self._decimal(ruling.phi.real)
            self.x_c: Decimal = self._decimal(self._x)
            self.C: Decimal | None = None if ruling.slope is None else self._decimal(self._c)
            factor, above, shifted = self._leading_form()
            self.constant: Decimal = self._decimal(self.period * factor)
            self.corrections: tuple[Decimal, ...] = tuple(map(self._decimal, self._corrections()))
        self.power: Fraction = fraction(above - 1 - shifted)
        self.ruled_by: str = "pole" if ruling.slope is None else "branch point"
        with precision(digits, terms):
            self.fields: tuple[str, ...] = subject.fields(ruling)

    def __repr__(self) -> str:
        return f"<Asymptotics of {self._name} at {self._loops} loops: x_c = {self.x_c}>"

    def _with_digits(self, digits: int) -> "Asymptotics":
        """The same law with at least so many digits, for which there are bits to spare."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), _digits=max(digits, self._digits))
        return other

    def __reduce__(self) -> tuple[Any, ...]:
        """FLINT's numbers cannot be pickled, so they are computed anew."""
        return type(self), self._asked

    def _figures(self) -> Row:
        names = ("phi_c", "x_c", "C", "w", "power", "constant")
        row = {n: None if (own := getattr(self, n)) is None else Result(own) for n in names}
        return {**row, "ruled_by": self.ruled_by, "fields": Fields(" ".join(self.fields))}

    def _view(self, style: str) -> View:
        columns = (
            ["phi_c", "x_c", "C", "w"]
            if self._is_paper
            else ["x_c", "power", "constant", "ruled_by", "fields"]
        )
        return View([self._figures()], columns, [f"{self._name} at {self._loops} loops"])

    def leading(self, legs: int) -> Decimal:
        """The leading term, with the period taken into account; for one field, the paper's."""
        if not self._occurs(legs):
            return Decimal(0)
        n, first = legs - self._subject.fixed, self._singularities[0]
        with precision(self._digits, self._terms):
            if self._is_paper:
                factor, above, shifted = self._leading_form()
                size = factor * arb(n + above).gamma() / arb(max(n - 1, 1)) ** shifted / self._x**n
            else:
                equals = [own for own in self._as_near() if own.order == first.order]
                size = sum((self._size(own, 0) / own.point.x**n for own in equals), acb(0)).real
                size *= arb(n + 1).gamma() * arb(max(n, 1)) ** fmpq(*self.power.as_integer_ratio())
            return self._decimal(self.period * size)

    def estimate(self, legs: int) -> Decimal:
        """The estimate with the corrections, each summed to a Gamma function.

        Their series diverges. For a process it does so early, and is cut at its smallest term.
        """
        if not self._terms or not self._occurs(legs):
            return self.leading(legs)
        with precision(self._digits, self._terms):
            total = acb(0)
            for singularity in self._singularities:
                terms = _terms(singularity, legs - self._subject.shift)
                if singularity.point.slope is not None and not self._is_paper:
                    terms = _truncated(terms)
                total += sum(terms, acb(0))
            is_usable = self._is_paper or total.real > 0
            return self._decimal(self.period * total.real) if is_usable else self.leading(legs)

    def exact(self, legs: int) -> int | Fraction:
        """The count itself."""
        return self._counts([self._checked(legs, 0)], self._weighted)[0]

    def symmetry_factor(self, legs: int) -> Fraction | None:
        """The exact average symmetry factor; None without diagrams."""
        weighted, distinct = (self._counts([self._checked(legs, 0)], w)[0] for w in (True, False))
        return Fraction(weighted, distinct) if distinct else None

    def _counts(self, legs: Sequence[int], weighted: bool) -> list[Count]:
        return self._subject.counts(legs, weighted) if legs else []

    def _checked(self, legs: int, fewest: int) -> int:
        fewest = max(fewest, self._subject.fixed)
        if not fewest <= whole_number(legs, "legs") <= MAX_LEGS:
            total = "" if self._is_paper else " in all, with those that are not repeated"
            raise FeyncountError(f"an estimate needs {fewest} to {MAX_LEGS:,} legs{total}")
        return legs

    def _occurs(self, legs: int) -> bool:
        return self._subject.occurs(self._checked(legs, 1))

    def _as_near(self) -> list[Singularity]:
        """The singularities at the distance of the ruling one, itself included."""
        return [own for own in self._singularities if abs(own.point.x).overlaps(self._x)]

    def _size(self, singularity: Singularity, j: int) -> acb:
        """The factor of Gamma(n + ...)/x^n that one of its coefficients gives."""
        point, order, coefficients = singularity
        spent = self._subject.shift - self._subject.fixed
        return coefficients[j] * point.x**spent * _rgamma(fmpq(order - j, 2))

    def _leading_form(self) -> tuple[arb, fmpq, fmpq]:
        """K, b and e, where the leading term is K Gamma(n + b) / (x_c^n (n - 1)^e) for large n."""
        if not self._is_paper:
            first, spent = self._singularities[0], self._subject.shift - self._subject.fixed
            return self._size(first, 0).real, fmpq(first.order, 2) - spent, fmpq(0)
        loops, scale = self._loops, self._x ** fmpq(3, 2) * self._c
        if loops == 0:
            return scale / (4 * arb.pi()).sqrt(), fmpq(0), fmpq(3, 2)
        if self.w is None:
            return arb(1) / 4, fmpq(0), fmpq(0)
        s = fmpq(3 * (loops - 1), 2)
        w = fmpq(self.w.numerator, self.w.denominator)
        return w * _rgamma(s) / scale ** (loops - 1), s, fmpq(0)

    def _corrections(self) -> list[arb]:
        (factor, below, shifted), first = self._leading_form(), self._singularities[0]
        total = [arb(0)] * (self._terms + 1)
        for j in range(self._terms + 1):
            above = fmpq(first.order - j, 2) - self._subject.shift + self._subject.fixed
            ratio = _gamma_ratio(
                above, below if self._is_paper else fmpq(1), shifted, (self._terms - j) // 2
            )
            for n, term in enumerate(ratio):
                total[j + 2 * n] += self._size(first, j).real / factor * term
        return total[1:]

    def _decimal(self, number: arb) -> Decimal:
        check_precision(self._digits, self._terms)
        if number.contains(0):
            return Decimal(0)
        return Decimal(number.str(self._digits, radius=False))


def _terms(singularity: Singularity, n: int) -> list[acb]:
    """What each power of tau adds to the n-th derivative at 0; the analytic ones add nothing."""
    point, order, coefficients = singularity
    exponents = [fmpq(order - j, 2) for j in range(len(coefficients))]
    return [
        coefficient * arb(exponent + n).gamma() * _rgamma(exponent) / point.x**n
        for exponent, coefficient in zip(exponents, coefficients, strict=True)
        if (min(exponent, exponent + n) > 0 or exponent.q == 2) and not coefficient.contains(0)
    ]


def _truncated(terms: list[acb]) -> list[acb]:
    """Up to half of the smallest term, which is sought once they have begun to fall."""
    sizes = [abs(term).mid() for term in terms]
    start = next((j for j in range(1, len(sizes)) if sizes[j] < sizes[j - 1]), 0)
    last = min(range(start, len(sizes)), key=sizes.__getitem__, default=0)
    return [*terms[:last], terms[last] / 2] if 0 < last < len(terms) - 1 else terms[: last + 1]


def _rgamma(number: fmpq) -> arb:
    return arb(number).rgamma()


def _w(loops: int) -> fmpq:
    """2^(1 - L) times the weighted vacuum diagrams of phi^3, from the paper's series for Z."""
    terms = [fmpq(1)]
    for n in range(1, loops):
        terms.append(terms[-1] * fmpq((6 * n - 1) * (6 * n - 5), 24 * n))
    return logarithm(Series(terms), loops)[loops - 1] / fmpz(2) ** (loops - 1)


def _gamma_ratio(above: fmpq, below: fmpq, shifted: fmpq, terms: int) -> list[arb]:
    """Gamma(N + above)/Gamma(N + below) (N - 1)^shifted in powers of 1/N, from 1 (Stirling)."""
    exponent = [acb(0)]
    for n in range(1, terms + 1):
        bernoulli = Series.bernoulli_poly(n + 1)
        step = (-1) ** (n + 1) * (bernoulli(above) - bernoulli(below)) / (n * (n + 1))
        exponent.append(acb(step - shifted / n))
    series = acb_series(exponent).exp()
    return [series[n].real for n in range(terms + 1)]
