"""The charges that have a name."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from feyncount._model.pdg import LEPTONS, QUARKS, STANDARD_CODES, standard_particle
from feyncount._model.spellings import codes
from feyncount._model.theory import Theory

_THIRD = Fraction(1, 3)
_FAMILIES = {
    "muon number": ("mu-", "vm"),
    "tau number": ("ta-", "vt"),
    "electron number": ("e-", "ve"),
    "the number of third-generation quarks": ("b", "t"),
    "the number of second-generation quarks": ("s", "c"),
}
_BY_CODE: dict[str, Mapping[int, Fraction | int]] = {
    "electric charge": {
        c: standard_particle(c).charges[0][1] for c in (*QUARKS, *LEPTONS, 24, 251)
    },
    "baryon number": dict.fromkeys(QUARKS, _THIRD),
    "lepton number": dict.fromkeys(LEPTONS, 1),
    **{title: {STANDARD_CODES[name]: 1 for name in names} for title, names in _FAMILIES.items()},
}
_DECLARED = {
    "charge": "electric charge",
    "LeptonNumber": "lepton number",
    "GhostNumber": "ghost number",
}


def broken_number(theory: Theory, legs: Sequence[str]) -> str | None:
    """Name a charge that every vertex conserves, but not these incoming legs."""
    for name, charge in _candidates(theory):
        net = sum(charge.get(leg, 0) for leg in legs)
        if net and not any(sum(charge.get(n, 0) for n in v.fields) for v in theory.vertices):
            return f"{name} would change by {-net}"
    return None


def _candidates(theory: Theory) -> Iterator[tuple[str, Mapping[str, Fraction | int]]]:
    declared: dict[str, dict[str, Fraction]] = {}
    for name in theory.by_name:
        if name != theory.anti(name):
            for key, value in theory.particle(name).charges:
                declared.setdefault(_DECLARED.get(key, f"the charge {key}"), {})[name] = value
    yield "electric charge", declared.get("electric charge", {})
    named = {c: name for c, name in codes(theory).items() if name != theory.anti(name)}
    for title, values in _BY_CODE.items():
        yield title, {n: values.get(abs(c), 0) * (1 if c > 0 else -1) for c, n in named.items()}
    yield from declared.items()
