"""A figure that a notebook shows even if pyplot was never imported."""

import io

from matplotlib.figure import Figure


class SelfShowing(Figure):
    """Otherwise Matplotlib's own."""

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png", dpi=100)
        return content.getvalue()
