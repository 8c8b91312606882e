"""What a user can change about any model: its gauge, its counterterms, its masses and colours."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from feyncount._model.names import field_name, fields_named, resolve, words_in
from feyncount._model.physics import Particle
from feyncount._model.theory import Theory
from feyncount._runtime.checks import texts
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import quote

COLOURS = (1, 3, -3, 6, -6, 8)
_COLOUR = re.compile(r"(.+)=([+-]?[0-9]{1,9})")


class Variants(NamedTuple):
    """The arguments of `load_model` that apply to a finished theory, as the user gave them."""

    gauge: str | None = None
    renormalise: str | None = None
    massless: str | Iterable[str] | None = None
    colour: str | Iterable[str] | Mapping[str, int] | None = None

    def of(self, theory: Theory) -> Theory:
        """The theory with these changes."""
        if self.massless is not None:
            theory = _with_massless(theory, _words(self.massless, "massless"))
        if self.colour is not None:
            theory = _with_colours(theory, self.colour)
        if self.gauge is not None:
            theory = _in_gauge(theory, str(self.gauge))
        if self.renormalise is not None:
            theory = _renormalised(theory, str(self.renormalise))
        return theory


def _words(given: str | Iterable[str], what: str) -> list[str]:
    return words_in(re.sub(r" *= *", "=", " ".join(texts(given, what))))


def described(theory: Theory, changes: Mapping[str, Mapping[str, Any]]) -> Theory:
    """The theory in which more is known of some fields' particles, and of their antiparticles."""
    particles = dict(theory.physics.particles)
    for name, change in changes.items():
        particle = theory.particle(name)._replace(**change)
        if particle.colour not in (0, 1, 8) and theory.anti(name) == name:
            raise FeyncountError(f"{quote(name)} is its own antifield, so its colour is 1 or 8")
        particles |= {theory.anti(name): particle.anti(), name: particle}
    return replace(theory, physics=theory.physics._replace(particles=particles))


def with_functions(theory: Theory, functions: Mapping[str, Mapping[str, int | str]]) -> Theory:
    """Take masses and colours from the propagator functions `m` or `mass`, and `colour`.

    Values that are no masses or colours are passed over: the functions may mean something else.
    """
    changes: dict[str, dict[str, Any]] = {name: {} for name in functions}
    colours = {}
    for name, own in functions.items():
        values = {key.lower().replace("color", "colour"): value for key, value in own.items()}
        if (mass := values.get("mass", values.get("m"))) is not None:
            is_zero = re.fullmatch(r"[+-]?0+\.?0*|zero", str(mass).lower()) is not None
            changes[name] = {"mass": str(mass), "massless": is_zero}
        colours[name] = values.get("colour")
    fitting = all(
        colour is None or colour in ((1, 8) if theory.anti(name) == name else COLOURS)
        for name, colour in colours.items()
    )
    if fitting and any(colours.values()):
        changes = {name: own | {"colour": colours[name] or 1} for name, own in changes.items()}
    return described(theory, {name: own for name, own in changes.items() if own})


def _with_massless(theory: Theory, words: list[str]) -> Theory:
    """The other fields keep their masses; where none is known, each gets one of its own."""
    changes: dict[str, dict[str, Any]] = {
        field.name: {"mass": field.name} for field in theory.fields if not theory.mass(field.name)
    }
    for name in (name for word in words for name in fields_named(word, theory)):
        changes[theory.by_name[name].name] = {"massless": True}
    return described(theory, changes)


def _with_colours(theory: Theory, given: str | Iterable[str] | Mapping[str, int]) -> Theory:
    """The other fields have no colour."""
    if any(theory.particle(name).colour for name in theory.by_name):
        raise FeyncountError(f"{theory.name} tells its colours itself; leave out --colour")
    pairs = [f"{k}={n}" for k, n in given.items()] if isinstance(given, Mapping) else given
    named = {}
    for word in _words(pairs, "colour"):
        match = _COLOUR.fullmatch(word)
        if match is None or int(match[2]) not in COLOURS:
            raise FeyncountError(
                f"cannot read the colour {quote(word)}; write it as in 'q=3 g=8', with one of "
                f"{', '.join(map(str, COLOURS))}"
            )
        name = field_name(match[1], theory)
        if name in named or theory.anti(name) in named:
            raise FeyncountError(f"the colour of {quote(name)} is given twice; keep one")
        named[name] = {"colour": int(match[2])}
    return described(described(theory, {f.name: {"colour": 1} for f in theory.fields}), named)


def _in_gauge(theory: Theory, gauge: str) -> Theory:
    """Unitary gauge keeps only the ghosts that couple to massless vectors of their own group."""
    if gauge.lower() != "unitary":
        raise FeyncountError(
            f"the gauge {quote(gauge)} is not supported: a model can only be taken to unitary "
            "gauge; leave it out for the model's own"
        )
    if not all(theory.particle(name).spin for name in theory.by_name):
        raise FeyncountError(
            f"{theory.name} does not tell which fields are Goldstone bosons and ghosts; forbid "
            "them with '/' instead of --gauge"
        )
    unbroken: set[str] = set()
    for vertex in theory.vertices:
        particles: list[Particle] = [*map(theory.particle, vertex.fields)]
        ghosts = {theory.by_name[n].name for n in vertex.fields if theory.particle(n).ghost}
        if all(p.massless and (p.ghost or p.spin == 3) for p in particles):
            unbroken |= ghosts
    if not any(theory.particle(name).goldstone for name in theory.by_name):
        for vertex in theory.vertices:
            if {-1, 1} <= {theory.particle(name).spin for name in vertex.fields}:
                raise FeyncountError(
                    f"the ghosts of {theory.name} couple to scalars, but it does not tell which of "
                    "those are Goldstone bosons; forbid them with '/' instead of --gauge"
                )
    gone = (f.name for f in theory.fields if f.name not in unbroken)
    return theory.without(
        n for n in gone if theory.particle(n).ghost or theory.particle(n).goldstone
    )


def _renormalised(theory: Theory, word: str) -> Theory:
    order = resolve(word, theory.orders, "coupling order")
    if not theory.pure_vertices(order):
        raise FeyncountError(
            f"no vertex of {theory.name} has the order {order} alone, so no field would be "
            "renormalised; name another order, or use --counterterms"
        )
    return replace(theory, makes_counterterms=True, renormalised=order)
