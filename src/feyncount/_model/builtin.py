"""The built-in theories."""

import re

from feyncount._model.parts import Field, Vertex
from feyncount._model.pdg import STANDARD_CODES, mass_name, standard_particle
from feyncount._model.physics import Particle, Physics
from feyncount._model.standard import standard_model
from feyncount._model.theory import MAX_DEGREE, Effective, Theory, build
from feyncount._runtime.checks import whole_number
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import quote

NAMES = ("phi3", "phi4", "phi3+phi4", "gluon", "effective", "qed", "qcd", "sm", "loop_sm", "heft")
STANDARD = ("sm", "loop_sm", "heft")
MAX_FLAVOURS = 100
_SCALAR = re.compile(r"phi[0-9]{1,9}(\+phi[0-9]{1,9})*")


def is_builtin(name: str) -> bool:
    """Whether the name is that of a built-in model."""
    return name in NAMES or _SCALAR.fullmatch(name) is not None


def builtin(name: str, flavours: int | None = None, restriction: str | None = None) -> Theory:
    """Build a built-in model; `flavours` is for `qed` and `qcd`, a restriction for `STANDARD`."""
    if name in ("qed", "qcd"):
        flavours = 1 if flavours is None else whole_number(flavours, "flavours")
        if flavours > MAX_FLAVOURS:
            raise FeyncountError(f"{name} takes {MAX_FLAVOURS} flavours at most")
        return _qed(flavours) if name == "qed" else _qcd(flavours)
    if name in STANDARD:
        return standard_model(name, restriction)
    if name == "effective":
        return Effective(name, (Field("phi"),), ())
    degrees = [3, 4] if name == "gluon" else [int(term[3:]) for term in name.split("+")]
    if max(degrees) > MAX_DEGREE:
        raise FeyncountError(f"{quote(name)}: a vertex may have {MAX_DEGREE} fields at most")
    return build(name, ["phi"], [Vertex(["phi"] * degree) for degree in degrees])


def _qed(flavours: int) -> Theory:
    names = ["e", "mu", "ta", *(f"l{n}" for n in range(4, flavours + 1))][:flavours]
    leptons = [Field(f"{name}-", f"{name}+", fermion=True) for name in names]
    vertices = [Vertex([f.antiname, f.name, "a"], {"QED": 1}) for f in leptons]
    particles = {
        f.name: standard_particle(STANDARD_CODES.get(f.name, 11))._replace(mass=mass_name(f.name))
        for f in leptons
    }
    particles |= {name: particles[name]._replace(code=0) for name in [*particles][3:]}
    return _with_particles("qed", [*leptons, Field("a")], vertices, particles, "a")


def _qcd(flavours: int) -> Theory:
    names = [*["q", *(f"q{n}" for n in range(2, flavours + 1))][:flavours], "gh"]
    fermions = [Field(name, f"{name}~", fermion=True) for name in names]
    vertices = [Vertex([f.antiname, f.name, "g"], {"QCD": 1}) for f in fermions]
    vertices += [Vertex("g g g", {"QCD": 1}), Vertex("g g g g", {"QCD": 2})]
    particles = {f.name: Particle(spin=2, colour=3, massless=True) for f in fermions}
    particles["gh"] = Particle(spin=-1, colour=8, massless=True)
    return _with_particles("qcd", [*fermions, Field("g")], vertices, particles, "g")


def _with_particles(
    name: str, fields: list[Field], vertices: list[Vertex], matter: dict[str, Particle], boson: str
) -> Theory:
    particles = matter | {boson: standard_particle(STANDARD_CODES[boson])}
    particles |= {f.antiname: matter[f.name].anti() for f in fields if f.name in matter}
    return build(name, fields, vertices, Physics(particles))
