"""What a model may know beyond its fields and vertices. Cards, names and drawings use it."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple


class Particle(NamedTuple):
    """In UFO's terms: the PDG `code`, 2s + 1 (negative for ghosts), and the colour's size.

    Each is 0 if it is not known. `mass` is a name that fields of equal mass share, or empty.
    """

    code: int = 0
    spin: int = 0
    colour: int = 0
    massless: bool = False
    goldstone: bool = False
    charges: tuple[tuple[str, Fraction], ...] = ()
    mass: str = ""
    line: str = ""  # how it is drawn, if the model says

    @property
    def ghost(self) -> bool:
        """Whether it is a Faddeev-Popov ghost."""
        return self.spin < 0

    def anti(self) -> "Particle":
        """The antiparticle."""
        return self._replace(
            code=-self.code,
            colour=self.colour if self.colour in (1, 8) else -self.colour,
            charges=tuple((name, -charge) for name, charge in self.charges),
        )


class Physics(NamedTuple):
    """The particles by name, and for each coupling order what the model declares.

    `hierarchy` is its weight in WEIGHTED, `expansion` the highest power that makes sense, and the
    `perturbative` orders are those whose loops the model is made for. `aliases` are further names
    for one field or several, and `never` has each kind of line, "chord" or "bridge", that a field
    cannot be. `texts` are the functions of each field, as a style file writes them, and `constants`
    those of the whole model.
    """

    particles: Mapping[str, Particle] = {}
    hierarchy: Mapping[str, int] = {}
    expansion: Mapping[str, int] = {}
    perturbative: tuple[str, ...] = ()
    gauges: tuple[str, ...] = ("unitary", "Feynman")
    aliases: Mapping[str, tuple[str, ...]] = {}
    never: tuple[tuple[str, str], ...] = ()
    texts: Mapping[str, Mapping[str, str]] = {}
    constants: Mapping[str, str] = {}
