"""Furry's theorem: fermion loops that cancel against themselves with the other direction."""

from collections import Counter
from functools import lru_cache

from feyncount._diagrams.diagram import Diagram
from feyncount._diagrams.lines import single_flavour_loops
from feyncount._model.pdg import GLUON, HIGGS, PHOTON
from feyncount._model.spellings import codes
from feyncount._model.theory import Theory


def vanishes_by_furry(diagram: Diagram) -> bool:
    """Whether a Dirac fermion's loop has odd photons, 0 or 2 gluons, and else neutral scalars."""
    theory = diagram._setting.theory
    kinds = _kinds(theory)
    if "photon" in kinds.values():
        for loop in single_flavour_loops(diagram):
            fields = (name for start, *_ in loop for name in diagram.vertices[start].fields)
            attached = Counter(
                kinds.get(name) for name in fields if not theory.by_name[name].fermion
            )
            is_odd = attached["photon"] % 2 and attached["gluon"] in (0, 2) and not attached[None]
            if is_odd and not theory.is_ghost(loop[0][2]):
                return True
    return False


@lru_cache(maxsize=16)
def _kinds(theory: Theory) -> dict[str, str]:
    """The photon, the gluon and the neutral colourless scalars."""
    known, kinds = codes(theory), {}
    for name in (f.name for f in theory.fields if f.name == f.antiname and not f.fermion):
        particle = theory.particle(name)
        if name == known.get(PHOTON):
            kinds[name] = "photon"
        elif name == known.get(GLUON) and particle.colour == 8:
            kinds[name] = "gluon"
        elif particle.colour == 1 and (particle.spin == 1 or name == known.get(HIGGS)):
            kinds[name] = "scalar"
    return kinds
