"""Write sums of rational multiples of things for SymPy, Mathematica or LaTeX."""

import re
from collections.abc import Iterable, Iterator

from flint import fmpq

from feyncount._display.pages import math_width, packed
from feyncount._integrals.series import Series

Multiple = tuple[fmpq, str]
_SHORT, _LINE, _PAGE = 36, 60, 16  # widths in digits of a group and of a line; lines on a page


class Notation:
    """Plain text, for SymPy's `sympify`. `field` is the name of the potential's argument."""

    def __init__(self, field: str) -> None:
        self.field = field

    def symbol(self, name: str) -> str:
        """A vertex, such as V3 or c4."""
        return name

    def call(self, function: str, argument: str) -> str:
        """log or exp of something."""
        return f"{function}({argument})"

    def group(self, text: str) -> str:
        """Something in brackets."""
        return f"({text})"

    def power(self, base: str, exponent: int) -> str:
        """A power of a symbol or a group."""
        return base if exponent == 1 else f"{base}^{exponent}"

    def product(self, factors: Iterable[str]) -> str:
        """Symbols, powers or groups, multiplied."""
        return "*".join(factors)

    def over(self, base: str, exponent: int) -> str:
        """A negative power of a sum, as the text of a term."""
        return "/" + self.power(self.group(base), exponent)

    def quotient(self, above: str, base: str, exponent: int) -> str:
        """A sum over a power of a sum."""
        return self.group(above) + self.over(base, exponent)

    def factored(self, above: Series, below: Series) -> str:
        """A quotient of two polynomials in the field, each as a product."""
        if above.is_zero():
            return "0"
        (top, upper), (bottom, lower) = self._factors(above), self._factors(below)
        number = top / bottom
        upper[:0] = [str(abs(number.p))] if abs(number.p) > 1 or not upper else []
        lower[:0] = [str(number.q)] if number.q > 1 else []
        text = self._ratio(self.product(upper), lower) if lower else self.product(upper)
        return f"-{text}" if number < 0 else text

    def _factors(self, polynomial: Series) -> tuple[fmpq, list[str]]:
        """A number, and the powers of whole polynomials whose lowest term is positive."""
        number, found = polynomial.factor()
        texts = []
        for factor, times in sorted(
            found, key=lambda f: (f[0].degree(), abs(f[0][0]), f[0][1] * f[0][0])
        ):
            if factor[0] < 0:
                factor, number = -factor, number * (-1) ** times
            base = self.group(self.polynomial(factor, self.field)) if factor[0] else self.field
            texts.append(self.power(base, times))
        return number, texts

    def _ratio(self, above: str, below: list[str]) -> str:
        return f"{above}/{self.group(self.product(below)) if len(below) > 1 else below[0]}"

    def _multiple(self, number: fmpq, text: str) -> str:
        if not text or text[0] == "/":
            return f"{number}{text}"
        return text if number == 1 else f"{number}*{text}"

    def sum(self, terms: Iterable[Multiple]) -> str:
        """The terms that are not zero, with their signs."""
        text = "".join(
            f" {'-' if number < 0 else '+'} {self._multiple(abs(number), thing)}"
            for number, thing in terms
            if number
        )
        return f"-{text[3:]}" if text.startswith(" -") else text[3:] or "0"

    def lines(self, formula: str) -> str:
        """The whole formula, laid out."""
        return formula

    def terms(self, polynomial: Series, variable: str) -> list[Multiple]:
        """The terms of a polynomial."""
        return [
            (c, self.power(variable, n) if n else "") for n, c in enumerate(polynomial.coeffs())
        ]

    def polynomial(self, polynomial: Series, variable: str) -> str:
        """A polynomial."""
        return self.sum(self.terms(polynomial, variable))


class Mathematica(Notation):
    """The same, but for the names of functions."""

    def call(self, function: str, argument: str) -> str:
        return f"{function.title()}[{argument}]"


class Latex(Notation):
    """The paper's notation."""

    def __init__(self, field: str) -> None:
        super().__init__(r"\phi" if field == "phi" else field)

    def symbol(self, name: str) -> str:
        return f"V^{{({name[1:]})}}({self.field if name[0] == 'V' else 0})"

    def call(self, function: str, argument: str) -> str:
        return rf"\{function}{self.group(argument)}"

    def group(self, text: str) -> str:
        return rf"\left({text}\right)" if math_width(text) < _SHORT else rf"\Bigl({text}\Bigr)"

    def power(self, base: str, exponent: int) -> str:
        return base if exponent == 1 else f"{base}^{{{exponent}}}"

    def product(self, factors: Iterable[str]) -> str:
        return r"\,".join(factors)

    def quotient(self, above: str, base: str, exponent: int) -> str:
        below = self.over(base, exponent)[1:]
        if max(math_width(above), math_width(below)) < _SHORT:
            return rf"\frac{{{above}}}{{{below}}}"
        return rf"{self.group(above)}\Big/{below}"

    def _ratio(self, above: str, below: list[str]) -> str:
        whole = self.product(below)
        if max(math_width(above), math_width(whole)) < _LINE:
            return rf"\frac{{{above}}}{{{whole}}}"
        return rf"{above}\Big/{self.group(whole) if len(below) > 1 else whole}"

    def lines(self, formula: str) -> str:
        """A long one is an array of lines, which is valid wherever mathematics is."""
        first, *others = map("".join, packed(_breakable(formula), math_width, _LINE))
        if not others:
            return formula
        pages = packed([first, *(rf"\quad{{}}{line}" for line in others)], lambda _: 1, _PAGE)
        bodies = (" \\\\[2ex]\n".join(rf"\displaystyle {line}" for line in page) for page in pages)
        return "\n\\allowbreak\n".join(
            f"\\begin{{array}}{{l}}\n{b}\n\\end{{array}}" for b in bodies
        )

    def _multiple(self, number: fmpq, text: str) -> str:
        if text[:1] == "/":
            return rf"\frac{{{number.p}}}{{{number.q if number.q > 1 else ''}{text[1:]}}}"
        factor = rf"\frac{{{number.p}}}{{{number.q}}}" if number.q > 1 else str(number)
        return text if text and number == 1 else f"{factor} {text}".rstrip()


def _breakable(formula: str) -> Iterator[str]:
    """The pieces between the signs that stand in no braces and in no `left` and `right`."""
    depth = start = 0
    for match in re.finditer(r"[{}]|\\left|\\right| [-+] |\\Bigl|\\Big/", formula):
        depth += (match[0] in ("{", r"\left")) - (match[0] in ("}", r"\right"))
        if depth == 0 and match[0].startswith((" ", r"\Big")):
            yield formula[start : match.start()]
            start = match.start()
    yield formula[start:]


NOTATIONS = {"sympy": Notation, "mathematica": Mathematica, "latex": Latex}
