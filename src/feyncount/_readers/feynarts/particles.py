"""What a class's description tells of its particles: spin, colour, mass, and a usual name."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from feyncount._model.pdg import (
    CHARGED_GOLDSTONE,
    GLUON,
    HIGGS,
    LEPTONS,
    NEUTRAL,
    NEUTRAL_GOLDSTONE,
    PHOTON,
    QUARKS,
    W_BOSON,
)
from feyncount._model.physics import Particle
from feyncount._model.spellings import code_of
from feyncount._readers.feynarts.classes import ClassModel, Member
from feyncount._readers.mathematica.expressions import (
    Expr,
    String,
    has_head,
    is_number,
    items,
    spelled,
    unknown_in,
)

_SPINS = {"S": 1, "F": 2, "V": 3, "T": 5, "U": -1}
_COLOURS = {(): 1, ("Colour",): 3, ("Gluon",): 8}
_LINES = {
    "Straight": "plain",
    "Sine": "wavy",
    "Cycles": "curly",
    "ScalarDash": "dashed",
    "GhostDash": "dotted",
}
_CHARGES = ("Charge", "Q")  # as the stock models and FeynRules call it
_Z_BOSON = 23


def particles_of(model: ClassModel, fields: Sequence[Member]) -> dict[str, Particle]:
    """By name. A PDG code is given only where a label leaves no doubt."""
    masses = {field: _mass(model, field) for field in fields}
    of_vectors = {masses[field] for field in fields if field.of.letter == "V"} - {"0", ""}
    listed = items(_value(model, "FR$GoldstoneList"))
    is_goldstone = {
        f: f.of.letter == "S" and (masses[f] in of_vectors or f.of[:2] in listed) for f in fields
    }
    codes = {field: _code(model, field, is_goldstone[field]) for field in fields}
    owners, coloured = Counter(map(abs, codes.values())), _has_usual_colours(model)
    found: dict[str, Particle] = {}
    for field in fields:
        code = codes[field] if owners[abs(codes[field])] == 1 else 0
        particle = Particle(
            code,
            _SPINS[field.of.letter],
            (_colour(field) or 0) if coloured else 0,
            massless=masses[field] == "0",
            goldstone=is_goldstone[field],
            mass=masses[field],
            line=_LINES.get(spelled(field.of.settings.get("PropagatorType")), ""),
        )
        found |= {field.conjugate().name: particle.anti(), field.name: particle}
    return found


def _value(model: ClassModel, expression: Expr) -> Expr:
    return model.kernel.run(expression, model.kernel.budget.place)


def _expression(field: Member) -> Expr:
    return (*field.of[:2], field.written_values) if field.values else field.of[:2]


def _mass(model: ClassModel, field: Member) -> str:
    """A name that particles of equal mass share; empty if it cannot be worked out."""
    given, values = field.of.settings.get("Mass"), [n for n in field.values if n is not None]
    mass = _value(model, asked := ("TheMass", _expression(field)))
    if mass == asked:
        mass = (
            asked if given is None else (given, *values) if values and type(given) is str else given
        )
        mass = _value(model, mass)
    return "" if unknown_in(mass) else spelled(mass)


def _colour(field: Member) -> int | None:
    folded = tuple(
        name for name, own in zip(field.of.indices, field.of.ranges, strict=True) if own is None
    )
    return _COLOURS.get(folded)


def _has_usual_colours(model: ClassModel) -> bool:
    """Whether each class with a colour index can be a triplet, and not its conjugate."""
    if any(
        not _colour(Member(own)) or (own.is_neutral and _colour(Member(own)) == 3)
        for own in model.classes.values()
    ):
        return False
    trialities = (
        sum(-1 if f.anti else 1 for f in own.fields if _colour(f) == 3) for own in model.couplings
    )
    return not any(total % 3 for total in trialities)


def _label(model: ClassModel, field: Member) -> str:
    """In plain letters; empty if it has an accent, or is the same for several particles."""
    label = _value(model, ("TheLabel", _expression(field)))
    if has_head(label, "TheLabel"):
        is_alone = all(own is None for own in field.of.ranges)
        label = _value(model, field.of.settings.get("PropagatorLabel")) if is_alone else None
    parts = label[1:] if has_head(label, "ComposedChar") and len(label) < 5 else [label]
    if not all(isinstance(part, String) or part == "Null" for part in parts):
        return ""
    return "".join(part.value for part in parts if part != "Null").replace("\\", "")


def _charge(model: ClassModel, field: Member) -> Fraction | None:
    for number in items(_value(model, field.of.settings.get("QuantumNumbers"))):
        if number in _CHARGES:
            return Fraction(1)
        if (
            has_head(number, "Times")
            and len(number) == 3
            and is_number(number[1])
            and number[2] in _CHARGES
        ):
            return Fraction(number[1])
    return None


def _code(model: ClassModel, field: Member, is_goldstone: bool) -> int:
    label, charge, (letter, _, is_neutral, *_) = (
        _label(model, field),
        _charge(model, field),
        field.of,
    )
    if is_goldstone:
        charged = {1: CHARGED_GOLDSTONE, -1: -CHARGED_GOLDSTONE}
        return NEUTRAL_GOLDSTONE if is_neutral else charged.get(int(charge or 0), 0)
    if label == "W" and charge in (1, -1):
        label += "+" if charge == 1 else "-"
    code = code_of({"ta": "tau"}.get(label, label)) or 0
    kinds = {"F": (*QUARKS, *LEPTONS), "V": (GLUON, PHOTON, _Z_BOSON, W_BOSON), "S": (HIGGS,)}
    colour = 8 if code == GLUON else 3 if abs(code) in QUARKS else 1
    if (
        abs(code) not in kinds.get(letter, ())
        or is_neutral != (code in NEUTRAL)
        or _colour(field) != colour
    ):
        return 0
    if letter == "F" and charge:  # the particle is negative if its code is odd
        return abs(code) if (charge < 0) == bool(code % 2) else -abs(code)
    return code
