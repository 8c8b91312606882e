"""What a diagram knows of its model and its process."""

from typing import NamedTuple

from feyncount._model.theory import Theory
from feyncount._request.momentum_names import MomentumNames
from feyncount._request.process import Subprocess


class Setting(NamedTuple):
    """What the diagrams of a subprocess share. Legs with the same label may be swapped."""

    theory: Theory
    subprocess: Subprocess
    labels: tuple[int, ...]
    momenta: MomentumNames = MomentumNames()
