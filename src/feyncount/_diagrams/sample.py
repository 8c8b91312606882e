"""A list of diagrams that knows where it came from."""

from collections.abc import Iterable
from fractions import Fraction

from feyncount._diagrams.diagram import Diagram

_SHOWN = 24


class Sample(list[Diagram]):
    """`total` is the count that they were drawn from, and `seed` draws them again."""

    def __init__(
        self, diagrams: Iterable[Diagram] = (), total: int | Fraction = 0, seed: int | None = None
    ) -> None:
        super().__init__(diagrams)
        self.total, self.seed = total, seed

    def _repr_svg_(self) -> str | None:
        from feyncount._output.drawing.diagrams import as_svg

        return as_svg(self[:_SHOWN], f"the first {_SHOWN} of {len(self):,}" * (len(self) > _SHOWN))
