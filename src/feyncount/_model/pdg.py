"""The particles that everybody knows, by their PDG codes."""

from fractions import Fraction

from feyncount._model.physics import Particle

BOTTOM, GLUON, PHOTON, W_BOSON = 5, 21, 22, 24
QUARKS = range(1, 7)
LEPTONS = range(11, 17)

HIGGS, NEUTRAL_GOLDSTONE, CHARGED_GOLDSTONE = 25, 250, 251
GOLDSTONES = NEUTRAL_GOLDSTONE, CHARGED_GOLDSTONE

# For each code MadGraph's name, or "-" if it has none, and then other usual spellings. A name that
# ends in a sign has an antiparticle of the other sign, a neutral one is its own, and any other
# adds a tilde.
_NAMES = {
    **dict(enumerate(["d down", "u up", "s strange", "c charm", "b bottom beauty", "t top"], 1)),
    11: "e- e electron",
    -11: "e+ positron",
    12: "ve nue",
    13: "mu- mu muon muon-",
    -13: "mu+ muon+",
    14: "vm vmu numu",
    15: "ta- tau- tau",
    -15: "ta+ tau+",
    16: "vt vtau nutau",
    21: "g gluon glu",
    22: "a gamma photon",
    23: "z z0 zboson",
    24: "w+ wp wplus",
    -24: "w- wm wminus",
    25: "- h higgs h0",
    **dict(enumerate(["h2", "h3", "h+"], 35)),
    **dict(enumerate(["dl", "ul", "sl", "cl", "b1", "t1"], 1000001)),
    **dict(enumerate(["dr", "ur", "sr", "cr", "b2", "t2"], 2000001)),
    **dict(enumerate(["el-", "sve", "mul-", "svm", "ta1-", "svt"], 1000011)),
    **dict(enumerate(["go", "n1", "n2", "x1+", "n3"], 1000021)),
    2000011: "er-",
    2000013: "mur-",
    2000015: "ta2-",
    1000035: "n4",
    1000037: "x2+",
}
NEUTRAL = (21, 22, 23, 25, 35, 36, 1000021, 1000022, 1000023, 1000025, 1000035)
# The particles of the Standard Model by any of their names, in lower case.
STANDARD_CODES = {
    word: code
    for code, words in _NAMES.items()
    for word in words.split()
    if code <= HIGGS and word != "-"
}


def madgraph_name(code: int) -> str | None:
    """What MadGraph calls a particle, whatever its model does."""
    name = _NAMES.get(abs(code), "-").split()[0]
    if name == "-" or -code in NEUTRAL:
        return None
    if code > 0:
        return name
    return name[:-1] + {"+": "-", "-": "+"}[name[-1]] if name[-1] in "+-" else f"{name}~"


def standard_particle(code: int) -> Particle:
    """A particle of the Standard Model. Of quarks and leptons, the lower ones have odd codes."""
    charge = Fraction(1 if code in (W_BOSON, CHARGED_GOLDSTONE) else 0)
    if code in QUARKS:
        charge = Fraction(-1 if code % 2 else 2, 3)
    elif code in LEPTONS:
        charge = Fraction(-(code % 2))
    return Particle(
        code,
        spin=2 if code < GLUON else 3 if code <= W_BOSON else 1,
        colour=3 if code in QUARKS else 8 if code == GLUON else 1,
        massless=code in (GLUON, PHOTON),
        goldstone=code in GOLDSTONES,
        charges=(("charge", charge),),
    )


def mass_name(field: str) -> str:
    """That of a built-in field's mass parameter, as MadGraph has it.

    >>> [mass_name(field) for field in ("t", "W+", "ta-", "mu-")]
    ['MT', 'MW', 'MTA', 'MM']
    """
    return {"e-": "Me", "mu-": "MM"}.get(field, f"M{field.rstrip('+-').upper()}")
