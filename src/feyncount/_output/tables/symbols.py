"""Names of fields as the symbols that physicists write, for LaTeX and for Matplotlib."""

import re
import unicodedata

GREEK = (
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa"),
    *("lambda", "mu", "nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi"),
    *("omega", "Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi"),
    "Omega",
)
_KNOWN = {
    **{name: f"\\{name}" for name in GREEK},
    **dict.fromkeys(["a", "photon"], r"\gamma"),
    "ta": r"\tau",
    "ve": r"\nu_e",
    "vm": r"\nu_\mu",
    "vt": r"\nu_\tau",
    "vl": r"\nu_\ell",
    "w": "W",
    "z": "Z",
    "l": r"\ell",
    "go": r"\tilde{g}",
    "G0": "G^0",
    "ghA": r"c_\gamma",
    "ghZ": "c_Z",
    "ghWp": "c_+",
    "ghWm": "c_-",
    "ghG": "c_g",
}
_NAME = re.compile(r"([A-Za-z]+?)([0-9]*)(~|bar)?(\+*|-*)")


def spelled(character: str) -> str | None:
    """The name of a Greek letter, as LaTeX has it."""
    words = unicodedata.name(unicodedata.normalize("NFKC", character)[:1], "").split()
    if words[:1] != ["GREEK"]:
        return None
    name = words[-1].lower().replace("lamda", "lambda")
    name = name.title() if "CAPITAL" in words else name
    return name if name in GREEK else None


def symbol(name: str) -> str | None:
    r"""Mathematics for a name, or None if it has to stay text.

    >>> print(symbol("mu+"), symbol("t~"), symbol("q2"), symbol("a$b"))
    \mu^{+} \bar{t} q_{2} None
    """
    match = _NAME.fullmatch("".join(spelled(c) or c for c in name))
    if match is None:
        return None
    stem, index, bar, charge = match.groups()
    if stem + index in _KNOWN:
        stem, index = stem + index, ""
    known = _KNOWN.get(stem) if stem != "a" or name == "a" else None
    base, _, below = (known or (stem if len(stem) == 1 else rf"\mathrm{{{stem}}}")).partition("_")
    if bar:
        base = rf"\overline{{{base}}}" if "mathrm" in base else rf"\bar{{{base}}}"
    below += index
    if charge and "^" in base:
        base = f"{{{base}}}"
    return base + (f"_{{{below}}}" if below else "") + (f"^{{{charge}}}" if charge else "")


def momentum_symbol(momentum: str) -> str:
    r"""Mathematics for a sum of momenta.

    >>> print(momentum_symbol("k1-pe_in"))
    k_{1}{-}\mathrm{pe\_in}
    """

    def name(match: re.Match[str]) -> str:
        stem = match[1] if len(match[1]) == 1 else rf"\mathrm{{{match[1]}}}".replace("_", r"\_")
        return f"{stem}_{{{match[2]}}}" if match[2] else stem

    return re.sub("([+-])", r"{\1}", re.sub(r"([A-Za-z]\w*?)([0-9]*)\b", name, momentum))
