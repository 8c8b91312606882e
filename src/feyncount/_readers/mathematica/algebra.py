"""What Mathematica does to sums, products and powers by itself. It expands nothing.

Like terms and like factors are collected, and put in one order, so that what cancels is literally
0.
"""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from math import floor

from feyncount._readers.mathematica.expressions import Expr, has_head, is_number

MAX_BITS = 20_000
_PRIMES = (2, 3, 5, 7, 11, 13)


class TooLarge(ArithmeticError):
    """A number would have too many digits."""


def _number(value: int | Fraction) -> int | Fraction:
    if max(abs(value.numerator), value.denominator).bit_length() > MAX_BITS:
        raise TooLarge
    return value.numerator if value.denominator == 1 else value


def _flat(head: str, parts: Iterable[Expr]) -> list[Expr]:
    return [own for part in parts for own in (part[1:] if has_head(part, head) else (part,))]


def _joined(head: str, number: int | Fraction, neutral: int, parts: list[Expr]) -> Expr:
    parts = ([] if number == neutral else [_number(number)]) + sorted(parts, key=repr)
    return (head, *parts) if len(parts) > 1 else parts[0] if parts else neutral


def plus(*terms: Expr) -> Expr:
    """A sum.

    >>> plus("a", times(-1, plus("a", "b")), "b")
    0
    """
    multiples: dict[tuple[Expr, ...], int | Fraction] = defaultdict(int)
    for term in _flat("Plus", terms):
        first, *others = factors = _flat("Times", [term])
        multiples[(*others,) if is_number(first) else (*factors,)] += (
            first if is_number(first) else 1
        )
    number = multiples.pop((), 0)
    return _joined(
        "Plus", number, 0, [_joined("Times", n, 1, [*own]) for own, n in multiples.items() if n]
    )


def times(*factors: Expr) -> Expr:
    """A product."""
    number: int | Fraction = 1
    exponents: dict[Expr, list[Expr]] = defaultdict(list)
    for factor in _flat("Times", factors):
        if is_number(factor):
            number = _number(number * factor)
        else:
            base, exponent = factor[1:] if _is_power(factor) else (factor, 1)
            exponents[base].append(exponent)
    if not number:
        return 0
    if any(len(own) > 1 for own in exponents.values()):
        return times(number, *(power(base, plus(*own)) for base, own in exponents.items()))
    rest = [base if own == 1 else ("Power", base, own) for base, (own,) in exponents.items()]
    if number == -1 and len(rest) == 1 and has_head(rest[0], "Plus"):
        return plus(*(times(-1, term) for term in rest[0][1:]))
    return _joined("Times", number, 1, rest)


def _is_power(expression: Expr) -> bool:
    return has_head(expression, "Power") and len(expression) == 3


def power(base: Expr, exponent: Expr) -> Expr:
    """A power. It raises ZeroDivisionError for 1/0."""
    if exponent in (0, 1) or base == 1:
        return 1 if exponent == 0 else base
    if is_number(base) and is_number(exponent):
        return _of_numbers(Fraction(base), exponent)
    if has_head(base, "IndexDelta") and is_number(exponent) and exponent > 0:
        return base
    if type(exponent) is int:
        if base == "I":
            return [1, "I", -1, ("Times", -1, "I")][exponent % 4]
        if _is_power(base):
            return power(base[1], times(base[2], exponent))
        if has_head(base, "Times"):
            return times(*(power(factor, exponent) for factor in base[1:]))
    return "Power", base, exponent


def _of_numbers(base: Fraction, exponent: int | Fraction) -> Expr:
    """A root is taken of each small prime apart, and keeps an exponent between 0 and 1."""
    if (
        max(exponent, -exponent) * max(abs(base.numerator), base.denominator).bit_length()
        > MAX_BITS
    ):
        raise TooLarge
    if isinstance(exponent, int):
        return _number(base**exponent)
    if not base:
        return _number(base ** (1 if exponent > 0 else -1))
    factors: list[Expr] = []
    if base < 0:
        base, turns = -base, 2 * exponent
        factors.append(
            power("I", int(turns)) if turns.denominator == 1 else ("Power", -1, exponent)
        )
    for prime in _PRIMES:
        held = 0
        while not (base.numerator % prime and base.denominator % prime):
            step = -1 if base.numerator % prime else 1
            base, held = base / Fraction(prime) ** step, held + step
        whole = floor(held * exponent)
        factors.append(_number(Fraction(prime) ** whole))
        factors += [("Power", prime, held * exponent - whole)] if held * exponent != whole else []
    return times(*factors, *([("Power", _number(base), exponent)] if base != 1 else []))
