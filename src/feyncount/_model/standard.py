"""The Standard Model in Feynman gauge, plain or with one of MadGraph's restrictions."""

import re
from fractions import Fraction
from itertools import product

from feyncount._model.parts import Field, Vertex
from feyncount._model.pdg import GOLDSTONES, STANDARD_CODES, mass_name, standard_particle
from feyncount._model.physics import Particle, Physics
from feyncount._model.theory import Theory, build
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import nearest, quote

_GENERATIONS = (("u", "d", "ve", "e"), ("c", "s", "vm", "mu"), ("t", "b", "vt", "ta"))
_CODES = STANDARD_CODES | dict(zip(("g0", "g+"), GOLDSTONES, strict=True))
_EATEN = {"G0": "Z", "G+": "W+"}  # in Feynman gauge they have the masses of these
_GHOSTS = {"ghA": "a", "ghZ": "Z", "ghWp": "W+", "ghWm": "W-", "ghG": "g"}

# Electroweak vertices that are their own charge conjugates.
_NEUTRAL = """
    H H H, G0 G0 H, G+ G- H, H H H H, G0 G0 H H, G0 G0 G0 G0, G+ G- H H, G+ G- G0 G0, G+ G+ G- G-,
    W+ W- a, W+ W- Z, W+ W- a a, W+ W- a Z, W+ W- Z Z, W+ W+ W- W-,
    G+ G- a, G+ G- Z, G0 H Z, W+ W- H, Z Z H, ghZ~ ghZ H,
    G+ G- a a, G+ G- a Z, G+ G- Z Z, G+ G- W+ W-, H H Z Z, H H W+ W-, G0 G0 Z Z, G0 G0 W+ W-
"""
# Those that come with a conjugate.
_PAIRED = """
    W+ G- H, W+ G- G0, W+ G- a, W+ G- Z, W+ G- a H, W+ G- a G0, W+ G- Z H, W+ G- Z G0,
    ghWp~ ghWp a, ghWp~ ghWp Z, ghWp~ ghWp H, ghWp~ ghWp G0,
    ghWp~ ghA W+, ghWp~ ghZ W+, ghWp~ ghZ G+,
    ghA~ ghWp W-, ghA~ ghWp G-, ghZ~ ghWp W-, ghZ~ ghWp G-
"""

# What each restriction does to the default: masses (with their Yukawa couplings) and mixing that
# it switches on, and those that it switches off.
_DEFAULT = {"t", "b", "ta-"}
RESTRICTIONS = {
    "default": ("", ""),
    "no_widths": ("", ""),
    "ckm": ("ckm", ""),
    "c_mass": ("c", ""),
    "lepton_masses": ("e- mu-", ""),
    "no_b_mass": ("", "b"),
    "no_tau_mass": ("", "ta-"),
    "no_masses": ("", "b ta-"),
    "zeromass_ckm": ("ckm", "b ta-"),
    "full": ("ckm c e- mu-", ""),
}


def _switches(restriction: str) -> set[str]:
    one = "|".join(RESTRICTIONS)
    if not re.fullmatch(f"(?:{one})(?:_(?:{one}))*", restriction):
        raise FeyncountError(
            f"the built-in Standard Model has no restriction {quote(restriction)}. Names can be "
            "joined with '_', and a card of your own needs a UFO model; "
            + nearest(restriction, RESTRICTIONS)
        )
    switches = set(_DEFAULT)
    for name in re.findall(one, restriction):
        on, off = RESTRICTIONS[name]
        switches = (switches | {*on.split()}) - {*off.split()}
    return switches


def standard_model(name: str = "sm", restriction: str | None = None) -> Theory:
    """`sm`, `loop_sm` with only the ghost of QCD, or `heft` with the vertices of a heavy top.

    Unrestricted, `sm` has a diagonal CKM matrix and all nine Yukawa couplings.
    """
    if restriction is None and name != "loop_sm":
        switches = {"u", "d", "s", "c", "e-", "mu-", *_DEFAULT}
    else:
        switches = _switches("full" if restriction is None else restriction)
    ghosts = {"gh": "g"} if name == "loop_sm" else _GHOSTS
    bosons = [*map(Field, ("a", "Z", "g", "H", "G0")), Field("W+", "W-"), Field("G+", "G-")]
    pairs = [(ghost, f"{ghost}~") for ghost in ghosts]
    conjugate = _PAIRED.translate(str.maketrans("+-pm", "-+mp"))
    weak = [
        v
        for v in f"{_NEUTRAL}, {_PAIRED}, {conjugate}".split(",")
        if name != "loop_sm" or "gh" not in v
    ]
    strong = ["g g g", "g g g g", f"{pairs[-1][1]} {pairs[-1][0]} g"]
    for u, d, v, lepton in _GENERATIONS:
        up, down, neutrino = (u, f"{u}~"), (d, f"{d}~"), (v, f"{v}~")
        charged = (f"{lepton}-", f"{lepton}+")
        pairs += [up, down, neutrino, charged]
        strong += [f"{bar} {f} g" for f, bar in (up, down)]
        for (f, bar), x in product((up, down, charged), ("a", "Z", "H", "G0")):
            if x in "aZ" or f in switches:
                weak.append(f"{bar} {f} {x}")
        weak.append(f"{v}~ {v} Z")
        downs = [(q, f"{q}~") for _, q, _, _ in _GENERATIONS if q == d or "ckm" in switches]
        for (upper, upper_bar), (lower, lower_bar) in (*product([up], downs), (neutrino, charged)):
            carriers = "WG" if switches & {upper, lower} else "W"
            weak += [f"{upper_bar} {lower} {x}+" for x in carriers]
            weak += [f"{lower_bar} {upper} {x}-" for x in carriers]
    vertices = [
        Vertex(fields, {order: len(fields.split()) - 2})
        for order, group in (("QCD", strong), ("QED", weak))
        for fields in group
    ]
    fields = [*bosons, *(Field(*pair, fermion=True) for pair in pairs)]
    particles = _particles(fields, ghosts, switches)
    if name == "heft":
        return _with_heavy_top(fields, vertices, particles)
    perturbative = ("QCD",) if name == "loop_sm" else ()
    return build(name, fields, vertices, Physics(particles, perturbative=perturbative))


def _with_heavy_top(
    fields: list[Field], vertices: list[Vertex], particles: dict[str, Particle]
) -> Theory:
    """MadGraph's model, in which top loops have shrunk to points. `h1` is a pseudoscalar."""
    effective = [Vertex("a a H", {"HIW": 1})]
    for scalar, gluons in (("H", 2), ("H", 3), ("H", 4), ("h1", 2), ("h1", 3)):
        strong = {"QCD": gluons - 2} if gluons > 2 else {}
        effective.append(Vertex([*["g"] * gluons, scalar], {"HIG": 1, **strong}))
    physics = Physics(
        particles | {"h1": Particle(9000006, spin=1, colour=1, mass="MP")},
        hierarchy={"QCD": 1, "QED": 2, "HIG": 2, "HIW": 2},
        expansion={"HIG": 1, "HIW": 1},
    )
    return build("heft", [*fields, Field("h1")], vertices + effective, physics)


def _particles(
    fields: list[Field], ghosts: dict[str, str], massive: set[str]
) -> dict[str, Particle]:
    particles: dict[str, Particle] = {}
    for field in fields:
        name = field.name
        if name in ghosts:
            boson, code = (
                particles[ghosts[name]],
                82 if name == "gh" else 9000001 + [*ghosts].index(name),
            )
            charges = (*boson.charges, ("GhostNumber", Fraction(1)))
            particles[name] = boson._replace(code=code, spin=-1, charges=charges)
        else:
            massless = name in ("a", "g") or (field.fermion and name not in massive)
            particles[name] = standard_particle(_CODES[name.lower()])._replace(
                massless=massless, mass=mass_name(_EATEN.get(name, name))
            )
        particles.setdefault(field.antiname, particles[name].anti())
    return particles
