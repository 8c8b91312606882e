"""A figure that a notebook shows even if pyplot was never imported."""

import io
from typing import Any

from matplotlib.figure import Figure

from feyncount._output.canvas import own_style


class SelfShowing(Figure):
    """Otherwise Matplotlib's own, but for its look, which does not follow the user's style."""

    def draw(self, renderer: Any) -> None:
        with own_style():  # ticks are made only now
            super().draw(renderer)

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        """On its own background, unless another is named."""
        if not keywords.get("transparent"):
            keywords = {"facecolor": "auto", "edgecolor": "auto"} | keywords
        with own_style():
            super().savefig(*arguments, **keywords)

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png", dpi=100)
        return content.getvalue()


def new_figure(width: float, height: float, tight: bool = True) -> Figure:
    """A figure of this size in inches, which needs no screen and shows itself in a notebook."""
    return SelfShowing((width, height), layout="constrained" if tight else None)
