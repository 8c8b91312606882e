"""From the objects of a UFO model to a theory."""

import re
from fractions import Fraction
from math import isfinite

from feyncount._model.names import resolve
from feyncount._model.parts import Field, Vertex, with_colour
from feyncount._model.physics import Particle, Physics
from feyncount._model.theory import Draft, Theory
from feyncount._readers.ufo.files import UfoFiles
from feyncount._readers.ufo.interpreter import Interpreter
from feyncount._readers.ufo.restriction import vanishing
from feyncount._readers.ufo.values import Declared, Unknown, is_charge
from feyncount._runtime.errors import FeyncountError, Place, located
from feyncount._runtime.wording import some_of

_GOLDSTONE = ("goldstone", "GoldstoneBoson", "goldstoneboson")
_GAUGES = {0: "unitary", 1: "Feynman"}
_NO_LIMIT = 99


def interpret(files: UfoFiles, card: tuple[str, str] | None, loop_order: str | None) -> Theory:
    """The model without the couplings that vanish at a card, which is a text and its path."""
    interpreter, draft = Interpreter(files), Draft()
    if not interpreter.objects("Vertex"):
        place = Place(files.path("vertices.py"), 1)
        raise FeyncountError("no Vertex(...) is declared; is it complete?", place)
    zeros: set[Declared] = set()
    if card is not None:
        zeros = vanishing(interpreter, *card, draft.notices)
    particles: dict[str, Particle] = {}
    for particle in interpreter.objects("Particle"):
        _add_particle(draft, particle, particles, zeros)
    particles = _with_masses_of_vectors(particles, interpreter.objects("Particle"))
    orders = {coupling: _orders(coupling) for coupling in interpreter.objects("Coupling")}
    names = sorted({name for own in orders.values() for name in own})
    draft.add_orders(names)
    if loop_order is not None:
        loop_order = resolve(loop_order, names, "coupling order for the loop order")
    _add_vertices(draft, interpreter.objects("Vertex"), orders, zeros, loop_order)
    if "CT_vertices.py" in files.names and re.search(
        r"CTVertex\s*\(", files.read("CT_vertices.py")[0]
    ):
        draft.notices.append("the counterterm vertices of CT_vertices.py are left out")
    used = {name for vertex in draft.vertices for name in vertex.orders}
    return draft.finish(files.name, _physics(interpreter, particles, used))


def _add_particle(
    draft: Draft, declared: Declared, particles: dict[str, Particle], zeros: set[Declared]
) -> None:
    name, antiname = declared.get("name", str), declared.get("antiname", str)
    spin, attributes = declared.get("spin", int), declared.attributes  # 2s + 1; below 0 for ghosts
    fermion = spin % 2 == 0 or spin == -1
    try:
        field, mirror = (
            Field(*names, fermion=fermion) for names in ((name, antiname), (antiname, name))
        )
    except FeyncountError as error:
        declared.fail(str(error))
    if name != antiname and draft.by_name.get(name) == mirror:  # its antiparticle came first
        return
    draft.add_field(field, declared.place)
    mass = attributes.get("mass")
    mass_name = mass.name if isinstance(mass, Unknown) else mass
    if isinstance(mass, Declared):
        mass_name = "ZERO" if mass in zeros else mass.attributes.get("name")
    charges = {
        key: Fraction(value).limit_denominator(1000)
        for key, value in attributes.items()
        if is_charge(key, value) and abs(value) < 1e9 and isfinite(value)
    }
    particles[name] = Particle(
        code=declared.get("pdg_code", int, 0),
        spin=spin,
        colour=declared.get("color", int, 1),
        massless=isinstance(mass_name, str) and mass_name.upper() == "ZERO",
        goldstone=any(declared.get(key, int, 0) for key in _GOLDSTONE),
        charges=tuple(charges.items()),
        mass=mass_name if isinstance(mass_name, str) else "",
    )
    if antiname != name:
        particles[antiname] = particles[name].anti()


def _with_masses_of_vectors(
    particles: dict[str, Particle], declared: list[Declared]
) -> dict[str, Particle]:
    """Some models give Goldstone bosons and ghosts mass parameters of their own."""
    parameters = (own.attributes.get("mass") for own in declared)
    values = {str(p): p.attributes.get("value") for p in parameters if isinstance(p, Declared)}
    vectors = [own for own in particles.values() if own.spin == 3 and not own.massless]
    found = dict(particles)
    for name, own in particles.items():
        if (own.goldstone or own.ghost) and own.mass not in (vector.mass for vector in vectors):
            alike = {v.mass for v in vectors if _kind(v) == _kind(own)}
            equal = {mass for mass in alike if values.get(own.mass) in (mass, values.get(mass))}
            if len(equal or alike) == 1:
                found[name] = own._replace(mass=min(equal or alike))
    return found


def _kind(particle: Particle) -> tuple[int, Fraction | None]:
    return particle.colour, dict(particle.charges).get("charge")


def _orders(coupling: Declared) -> dict[str, int]:
    orders = coupling.get("order", dict)
    for name, power in orders.items():
        if not isinstance(name, str) or type(coupling.check(power, object, "an order")) is not int:
            coupling.fail("the orders must be whole numbers, as in {'QED':1}")
    return orders


def _add_vertices(
    draft: Draft,
    vertices: list[Declared],
    orders: dict[Declared, dict[str, int]],
    zeros: set[Declared],
    loop_order: str | None,
) -> None:
    """Each object is a vertex for each set of coupling orders, whatever its other structures."""
    small: list[str] = []
    for vertex in vertices:
        particles = (vertex.part(item, "Particle") for item in vertex.get("particles", list))
        fields = [particle.get("name", str) for particle in particles]
        found: dict[frozenset[tuple[str, int]], tuple[dict[str, int], list[str]]] = {}
        for key, value in vertex.get("couplings", dict).items():
            for item in value if isinstance(value, list | tuple) else [value]:
                coupling = vertex.part(item, "Coupling")
                if coupling not in zeros:
                    own = orders.get(coupling) or _orders(coupling)
                    powers = frozenset(pair for pair in own.items() if pair[1])
                    found.setdefault(powers, (own, []))[1].append(_structure(vertex, key))
        for own, structures in found.values():
            loops = own.get(loop_order or "", 0)
            if len(fields) < 3 and not loops:
                small.append(" ".join(fields))
            else:
                with located(vertex.place):
                    new = Vertex(fields, own, loops=loops)
                    draft.add_vertex(with_colour(new, dict.fromkeys(structures)))
    if small:
        shown = some_of(small, 5)
        draft.notices.append(f"the vertices of one or two fields are left out: {shown}")


def _structure(vertex: Declared, key: object) -> str:
    """The colour structure of one of its couplings. A fault matters only to a test of colour."""
    structures = vertex.attributes.get("color")
    match structures, key:
        case [*known], [int(place), *_] if 0 <= place < len(known) and isinstance(
            known[place], str
        ):
            return str(known[place])
    return f"none that can be worked out, at {vertex.place}"


def _physics(interpreter: Interpreter, particles: dict[str, Particle], used: set[str]) -> Physics:
    """Without a declared hierarchy, MadGraph's depends on the orders that are `used`."""
    declared = interpreter.objects("CouplingOrder") if interpreter.declares_orders else []
    orders = {order.get("name", str): order for order in declared}
    hierarchy = {name: order.get("hierarchy", int, 1) for name, order in orders.items()}
    limits = {name: order.get("expansion_order", int, _NO_LIMIT) for name, order in orders.items()}
    gauges = interpreter.package.get("gauge")
    return Physics(
        particles,
        hierarchy=hierarchy or {"QED": 2 if used == {"QCD", "QED"} else 1},
        expansion={name: limit for name, limit in limits.items() if 0 < limit < _NO_LIMIT},
        perturbative=tuple(
            n for n, o in orders.items() if o.get("perturbative_expansion", int, 0) > 0
        ),
        gauges=tuple(
            g for n, g in _GAUGES.items() if not isinstance(gauges, list | tuple) or n in gauges
        ),
    )
