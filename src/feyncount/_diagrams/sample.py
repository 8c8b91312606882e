"""A list of diagrams that knows where it came from."""

from collections.abc import Iterable
from fractions import Fraction

from feyncount._diagrams.diagram import Diagram
from feyncount._display import rendering
from feyncount._display.cells import Fields, Result, Row
from feyncount._display.views import View, Viewable
from feyncount._runtime.progress import counted

_SHOWN = 24


class Sample(list[Diagram], Viewable):
    """Diagrams, with the `total` that they were drawn from and the `seed` that draws them again.

    With options on whole diagrams, `total` is None if it would need a long list.
    """

    _names_processes = False  # whether the process has multiparticles

    def __init__(
        self,
        diagrams: Iterable[Diagram] = (),
        total: int | Fraction | None = 0,
        seed: int | None = None,
    ) -> None:
        super().__init__(diagrams)
        self.total, self.seed = total, seed

    def _view(self, style: str) -> View:
        diagrams = counted("writing", self)
        if style == "json":
            return View([diagram._row() for diagram in diagrams])
        return View([self._row(number, diagram) for number, diagram in enumerate(diagrams, 1)])

    def _row(self, number: int, diagram: Diagram) -> Row:
        row: dict[str, object] = {"number": number}
        if self._names_processes:
            row["process"] = Fields(diagram.process)
        row["factor"] = Result(diagram.symmetry_factor)
        if diagram.orders:
            row["order"] = " ".join(f"{name}=={n}" for name, n in diagram.orders.items() if n)
        if diagram._setting.theory.has_counterterms:
            marked = (f"{n}:{v.loops}" for n, v in enumerate(diagram.vertices) if v.loops)
            row["counterterms"] = " ".join(marked)
        row["legs_at"] = " ".join(str(vertex) for vertex, _ in diagram.legs)
        row["propagators"] = " ".join(f"{a}-{b}:{name}" for a, b, name in diagram.propagators)
        return row

    def _repr_svg_(self) -> str | None:
        title = f"the first {_SHOWN} of {len(self):,}" if len(self) > _SHOWN else ""
        return rendering.svg(self[:_SHOWN], title)
