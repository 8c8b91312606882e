"""What a cell of a table can hold."""

from collections.abc import Mapping, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import NamedTuple

_GROUPED_DIGITS = 30  # longer numbers are for copying, not for reading


def _context(digits: int) -> Context:
    """With every setting, since any other would come from the process's default."""
    return Context(digits, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, capitals=1, clamp=0, traps=[])


class Result(NamedTuple):
    """A number that JSON holds as a string, because its readers would round it."""

    value: int | Fraction | Decimal

    def __str__(self) -> str:
        value = self.value
        if isinstance(value, Decimal):
            return f"{value:g}"
        # Decimal is exempt from Python's limit on the digits of an integer turned into text.
        parts = [value.numerator] if value.denominator == 1 else value.as_integer_ratio()
        return "/".join(str(Decimal(part)) for part in parts)

    def rounded(self, digits: int) -> "Result":
        """To so many digits, for a reader; a short whole number stays as it is."""
        value = self.value
        if isinstance(value, Decimal) or (value.denominator == 1 and value < 10**digits):
            return self
        return Result(_context(digits).divide(value.numerator, value.denominator))

    def grouped(self) -> str:
        """With commas between the thousands."""
        text = str(self)
        if isinstance(self.value, Decimal) or len(text) > _GROUPED_DIGITS:
            return text
        return "/".join(f"{int(part):,}" for part in text.split("/"))


class Estimate(Result):
    """A number that is not exact. It always has an exponent, and for a reader a `~` too."""

    def __str__(self) -> str:
        return f"{float(self.value):.3e}"

    def grouped(self) -> str:
        return f"~{self}"


Row = Mapping[str, object]


def printable(text: str) -> str:
    """Spell out control characters, so that text from a file cannot steer the terminal."""
    return (
        text
        if text.isprintable()
        else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
    )


class Fields(str):
    """Names of fields with spaces between them, and perhaps `>`. LaTeX sets them as symbols."""


def shown(cell: object) -> str:
    """A cell for a reader."""
    if cell is None:
        return "-"
    return cell.grouped() if isinstance(cell, Result) else printable(str(cell))


def textual(columns: Sequence[str], cells: list[list[object]]) -> list[bool]:
    """For each column, whether it is set flush left."""
    return [any(isinstance(row[i], str) for row in cells) for i in range(len(columns))]
