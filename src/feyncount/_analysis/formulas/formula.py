"""The generating functions in closed form."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from concurrent.futures import Executor

from flint import fmpq

from feyncount._analysis.formulas.notation import NOTATIONS, Multiple, Notation
from feyncount._analysis.many_legs import GIVE_A_PROCESS, ManyLegs, refuse_without_process
from feyncount._counting import limits
from feyncount._counting.arguments import Choices, Definitions, make_request
from feyncount._integrals.background import Closed, General, Poly
from feyncount._integrals.generating import generating, none
from feyncount._integrals.potential import Potential, potential_of
from feyncount._integrals.series import Series, X
from feyncount._model.builtin import builtin
from feyncount._model.theory import Theory
from feyncount._readers.load import ModelLike, as_theory
from feyncount._request.options import parse_options
from feyncount._request.request import Effort, Request
from feyncount._request.selection import ONEPI, Selection
from feyncount._runtime.checks import whole_number
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.public import public
from feyncount._runtime.wording import nearest, quote

MAX_LOOPS_GENERAL = 10
MAX_LOOPS = 15
_SHOWN = 20_000  # characters, beyond which a notebook shows the text


class Formula(str):
    """The text of a generating function, which a notebook shows as mathematics.

    `latex` is the same in LaTeX, or None for a very long one; `to_latex` always gives it. For a
    process, `x` is the polynomial in phi that defines phi.
    """

    latex: str | None = None
    x: str | None = None
    _asked: tuple[Theory | None, int, bool, bool] | None = None

    def to_latex(self) -> str:
        """The formula as `--format latex` writes it."""
        if self.latex is not None:
            return self.latex
        if self._asked is None:
            raise FeyncountError("this formula has no LaTeX; derive it with syntax='latex'")
        return _writer(*self._asked)("latex")

    def _repr_latex_(self) -> str | None:
        return self.latex and f"$\\displaystyle {self.latex}$"


@public
def formula(
    model: ModelLike | None = None,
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
    syntax: str = "sympy",
    force: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    timeout: float | None = None,
) -> Formula:
    """The function whose coefficient of x^n/n! is the number of diagrams with n legs.

    With a `process` such as "g g > t t~ n*g", those are the repeated legs, and the selections are
    as for `count`. The function is written in phi = x + V'(phi), where V has the vertices of that
    field alone. Without a process the `model` has one field. Without a model the formula holds for
    any potential, with v = V''(phi), Vk for the k-th derivative at phi, and ck for that at 0. In
    these two cases the only option is `onepi`, which puts x for phi. `syntax` is "sympy",
    "mathematica" or "latex".

    >>> formula("qed", "e- e+ > a a n*a")
    '2/(1 - phi)^3'
    >>> formula(loops=2, weighted=True)
    'V4*(1/8/(1 - v)^2) + V3^2*(5/24/(1 - v)^3)'
    """
    loops = whole_number(loops, "loops")
    if syntax not in NOTATIONS:
        raise FeyncountError(f"unknown syntax {quote(syntax)}; {nearest(str(syntax), NOTATIONS)}")
    choices = Choices(options, where, define, symmetrize, counterterms, weighted, only)
    effort = Effort(force, jobs, executor)
    if process is not None:
        if model is None:
            raise FeyncountError("a process needs a model")
        return _of_process(
            make_request(model, process, None, loops, choices, effort, "any"), syntax
        )
    refuse_without_process(choices._replace(options=()), effort)
    onepi = is_onepi(options)
    theory = None if model is None else as_theory(model)
    if theory is not None:
        potential_of(theory, "formula without a process", GIVE_A_PROCESS)
    if not force:
        if theory is None:
            limits.check("loops", loops, MAX_LOOPS_GENERAL, "for a general potential")
        limits.check("loops", loops, MAX_LOOPS, "for a formula")
    written = _writer(theory, loops, weighted, onepi)
    text = Formula(written(syntax))
    if syntax == "latex" or len(text) < _SHOWN:
        text.latex = str(text) if syntax == "latex" else written("latex")
    else:
        text._asked = theory, loops, weighted, onepi
    return text


def _of_process(request: Request, syntax: str) -> Formula:
    many = ManyLegs(request)
    if request.fixed_legs < many.form.fewest:
        raise FeyncountError(
            "with no other leg, one loop gives a logarithm and not a rational function; write "
            f"one leg apart, as in '{many.field} > n*{many.field}'"
        )
    function = many.function()
    for _ in range(request.fixed_legs - many.form.fewest):
        function = function.derivative()
    write, latex = NOTATIONS[syntax]("phi"), NOTATIONS["latex"]("phi")
    text = Formula(write.lines(write.factored(function.numerator, function.denominator)))
    text.latex = latex.lines(latex.factored(function.numerator, function.denominator))
    text.x = write.polynomial(function.x, write.field)
    if function.numerator.is_zero():
        note("there are no diagrams, with any number of legs; 'count' may say why")
    return text


def _writer(theory: Theory | None, loops: int, weighted: bool, onepi: bool) -> Callable[[str], str]:
    """Derive the function, and return what writes it in a syntax."""
    potential = None if theory is None else Potential(theory)
    background = General(2 * max(loops, 1)) if potential is None else Closed(potential)
    function = generating(background, none(loops), weighted, onepi).values[loops]

    def written(syntax: str) -> str:
        write = NOTATIONS[syntax]("x" if onepi else "phi")
        if loops == 0:
            return write.lines(_trees(write, potential, onepi))
        if isinstance(background, Closed):
            terms, base = _for_potential(write, background, function)
        else:
            terms, base = _general(write, function)
        if loops == 1:
            terms.append((fmpq(-1, 2), write.call("log", base)))
        return write.lines(write.sum(terms))

    return written


def is_onepi(options: str | Iterable[str]) -> bool:
    """Whether the options are `onepi`; they may be nothing else."""
    selection = parse_options(options, builtin("phi3"))
    if selection not in (Selection(), ONEPI):
        raise FeyncountError(
            "without a process, formula takes no option but onepi; give one, such as 'phi > n*phi'"
        )
    return bool(selection.options)


def _general(write: Notation, function: Poly) -> tuple[list[Multiple], str]:
    """One term for each product of vertices, times partial fractions in 1 - v."""
    by_vertices: dict[tuple[int, ...], dict[int, Series]] = defaultdict(lambda: defaultdict(Series))
    for (v, g, *vertices), coefficient in function.terms():
        by_vertices[tuple(map(int, vertices))][int(g)] += coefficient * X ** int(v)
    names, base = function.context().names()[2:], write.polynomial(1 - X, "v")
    terms = []
    for powers, by_g in sorted(by_vertices.items(), key=lambda item: (sum(item[0]), item[0])):
        poles, rest = [], Series()
        for g in range(max(by_g), 0, -1):
            rest, residue = divmod(rest + by_g[g], 1 - X)
            poles.append((residue[0], write.over(base, g)))
        inner = write.terms(rest + by_g[0], "v") + poles[::-1]
        factors = [write.power(write.symbol(s), n) for s, n in zip(names, powers, strict=True) if n]
        if not factors:
            terms += inner
        elif any(coefficient for coefficient, _ in inner):
            terms.append((fmpq(1), write.product([*factors, write.group(write.sum(inner))])))
    return terms, base


def _for_potential(
    write: Notation, background: Closed, function: Poly
) -> tuple[list[Multiple], str]:
    """One fraction in phi, or in exp(phi) for the effective theory."""
    numerator, power = background.fraction(function)
    base, variable = 1 - background.potential.derivative(2), write.field
    while power and (numerator % base).is_zero():
        numerator, power = numerator // base, power - 1
    if background.potential.endless:
        numerator, base, variable = numerator(X - 1), base(X - 1), write.call("exp", write.field)
    terms, below = write.terms(numerator, variable), write.polynomial(base, variable)
    if power:
        terms = [(fmpq(1), write.quotient(write.sum(terms), below, power))]
    return terms, below


def _trees(write: Notation, potential: Potential | None, onepi: bool) -> str:
    """V(phi) - V'(phi)^2/2, of which only the first term is 1PI."""
    if potential is None:
        terms, slope = [(fmpq(1), write.symbol("V0"))], write.symbol("V1")
    else:
        own = [(fmpq(1), write.call("exp", write.field))] if potential.endless else []
        rest = -(1 + X + X**2 / 2) if potential.endless else potential.derivative(0)
        terms = own + write.terms(rest, write.field)
        slope = write.group(write.sum(own + write.terms(rest.derivative(), write.field)))
    return write.sum(terms if onepi else [*terms, (fmpq(-1, 2), write.power(slope, 2))])
