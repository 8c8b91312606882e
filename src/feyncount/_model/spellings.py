"""The many ways in which physicists write the particles of the Standard Model."""

import re
import unicodedata

from feyncount._model.pdg import NEUTRAL, STANDARD_CODES, madgraph_name
from feyncount._model.theory import Theory

_LETTERS = str.maketrans(
    {"γ": "gamma", "μ": "mu", "ν": "nu", "τ": "tau", "φ": "phi", "ℓ": "l"}
    | dict.fromkeys("\u0304\u0305", "bar")
    | dict.fromkeys("_^", "")
)
_BARRED = re.compile(r"anti-?(.+)|(.+?)(?:bar|~)|(nu)bar(.+)")


def _simple(word: str) -> str:
    return unicodedata.normalize("NFKD", word).translate(_LETTERS)


def _unbarred(word: str) -> str | None:
    match = _BARRED.fullmatch(word)
    return match and "".join(match.groups(""))


def code_of(word: str) -> int | None:
    """The PDG code that a name suggests.

    >>> [code_of(word) for word in ("photon", "μ+", "ν_e", "tbar", "x")]
    [22, -13, 12, -6, None]
    """
    word = _simple(word).lower()
    if word in STANDARD_CODES:
        return STANDARD_CODES[word]
    code = STANDARD_CODES.get(_unbarred(word) or "")
    return None if code is None or code in NEUTRAL else -code


def codes(theory: Theory) -> dict[int, str]:
    """The fields by their codes: those that the model declares, or else those of their names."""
    if theory.by_code:
        return dict(theory.by_code)
    guesses: dict[int, set[str]] = {}
    for name, field in theory.by_name.items():
        code, neutral = code_of(name), field.name == field.antiname
        if code and bool(field.fermion) == (abs(code) < 21) and neutral == (code in NEUTRAL):
            guesses.setdefault(code, set()).add(name)
            if not neutral:
                guesses.setdefault(-code, set()).add(theory.anti(name))
    found = {code: names.pop() for code, names in guesses.items() if len(names) == 1}
    return {code: name for code, name in found.items() if list(found.values()).count(name) == 1}


def meaning(word: str, theory: Theory) -> str | None:
    """The field that a word stands for, if it is not the model's own name but has one meaning."""
    by_code, simple = codes(theory), _simple(word)
    if re.fullmatch(r"-?[0-9]{1,12}", word):
        return by_code.get(int(word))
    for own, anti in ((simple, False), (_unbarred(simple), True)):
        matches = [n for n in theory.by_name if n == own] or [
            n for n in theory.by_name if own and _simple(n).lower() == own.lower()
        ]
        if len(matches) == 1 and not (anti and theory.anti(matches[0]) == matches[0]):
            return theory.anti(matches[0]) if anti else matches[0]
    usual = (code for code in by_code if madgraph_name(code) == simple.lower())
    numbered = (name for name in by_code.values() if usual_name(name, theory) == simple)
    return by_code.get(code_of(word) or next(usual, 0)) or next(numbered, None)


def usual_name(name: str, theory: Theory) -> str:
    """A field that FeynArts merely numbers is shown by its everyday name, if it has one."""
    code = theory.particle(name).code if "[" in name else 0
    bosons = {24: "W+", -24: "W-", 23: "Z", 25: "H", 250: "G0", 251: "G+", -251: "G-"}
    return bosons.get(code) or madgraph_name(code) or name
