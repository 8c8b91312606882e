"""The precision of FLINT's ball arithmetic."""

from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.settings import BORROWING


def _needed(digits: int, terms: int) -> tuple[int, int]:
    """FLINT's precision, with bits to spare, and its length of series."""
    return 4 * digits + 8 * terms + 400, terms + 3


@contextmanager
def precision(digits: int, terms: int) -> Iterator[None]:
    """Borrow FLINT's settings, which hold for the whole process, for one thread at a time."""
    with BORROWING:
        before = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = _needed(digits, terms)
        try:
            yield
        finally:
            ctx.prec, ctx.cap = before


def check_precision(digits: int, terms: int) -> None:
    """Give no digits if a thread that is not ours has changed the borrowed settings."""
    if (ctx.prec, ctx.cap) != _needed(digits, terms):
        raise FeyncountError(
            "another thread changed flint.ctx during this computation; try again, or set it "
            "before the threads start"
        )
