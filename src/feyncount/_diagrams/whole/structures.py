"""The colour structures of a vertex: those that its model writes, or the usual ones."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import quote

# The colour of each index of UFO's tensors. A model may also use them with all colours conjugated.
_TENSORS = {
    "T": (8, 3, -3),
    "f": (8, 8, 8),
    "d": (8, 8, 8),
    "Epsilon": (3, 3, 3),
    "EpsilonBar": (-3, -3, -3),
    "T6": (8, 6, -6),
    "K6": (6, -3, -3),
    "K6Bar": (-6, 3, 3),
}
_USUAL = {
    (): ["1"],
    (-3, 3): ["Identity({0},{1})"],
    (-6, 6): ["Identity({0},{1})"],
    (8, 8): ["Identity({0},{1})"],
    (-3, 3, 8): ["T({2},{1},{0})"],
    (8, 8, 8): ["f({0},{1},{2})"],
    (8, 8, 8, 8): [
        "f({0},{1},-1)*f({2},{3},-1)",
        "f({0},{2},-1)*f({1},{3},-1)",
        "f({0},{3},-1)*f({1},{2},-1)",
    ],
}
_FACTOR = re.compile(r"([A-Za-z]\w*)\((-?[0-9]{1,9}(?:,-?[0-9]{1,9})*)\)")
_NUMBER = re.compile(r"-?[1-9][0-9]*\.?")


class Factor(NamedTuple):
    """A tensor. Indices from 0 are the vertex's coloured fields, and negative ones are summed."""

    name: str
    indices: tuple[int, ...]
    colours: tuple[int, ...]


class ColourVertex(NamedTuple):
    """The colours of its coloured fields, and each structure as a product."""

    colours: tuple[int, ...]
    structures: tuple[tuple[Factor, ...], ...]


def conjugate(colour: int) -> int:
    """The colour of the antiparticle."""
    return colour if colour in (1, 8) else -colour


def read_structures(given: Sequence[str], colours: Sequence[int]) -> ColourVertex:
    """From UFO's notation, which numbers all fields from 1, and from the colours of those."""
    coloured = {n: colour for n, colour in enumerate(colours, 1) if colour != 1}
    if not given:
        numbers = sorted(coloured, key=coloured.__getitem__)
        if (kinds := tuple(map(coloured.__getitem__, numbers))) not in _USUAL:
            raise FeyncountError(
                f"no structure is usual for the colours {', '.join(map(str, colours))}; see that "
                "every coloured field has its colour, or take a UFO model, which can state its own"
            )
        given = [text.format(*numbers) for text in _USUAL[kinds]]
    return ColourVertex((*coloured.values(),), tuple(_product(text, coloured) for text in given))


def _product(text: str, coloured: dict[int, int]) -> tuple[Factor, ...]:
    words = [word for word in "".join(text.split()).split("*") if not _NUMBER.fullmatch(word)]
    written = []
    for word in words:
        match = _FACTOR.fullmatch(word)
        indices = tuple(map(int, match[2].split(","))) if match else ()
        if not match or len(indices) != (
            2 if match[1] == "Identity" else len(_TENSORS.get(match[1], ()))
        ):
            raise FeyncountError(
                f"cannot read its structure {quote(text)}; that must be a product of Identity, "
                f"{', '.join(_TENSORS)}"
            )
        written.append((match[1], indices))
    place = {number: n for n, number in enumerate(coloured)}
    for mirrored in (False, True):
        if (factors := _typed(written, coloured, mirrored)) is not None:
            return tuple(
                f._replace(indices=(*(place.get(i, i) for i in f.indices),)) for f in factors
            )
    raise FeyncountError(f"its structure {quote(text)} does not fit the colours of its fields")


def _typed(
    written: list[tuple[str, tuple[int, ...]]], coloured: dict[int, int], mirrored: bool
) -> list[Factor] | None:
    """With the colours of all indices, if each field has its own and each sum a conjugate pair."""
    factors = []
    for name, indices in written:
        if name in ("T", "T6") and mirrored:  # its conjugate is its transpose
            factors.append(Factor(name, (indices[0], indices[2], indices[1]), _TENSORS[name]))
        elif name != "Identity":
            colours = tuple(map(conjugate, _TENSORS[name])) if mirrored else _TENSORS[name]
            factors.append(Factor(name, indices, colours))
    wanted = {i: conjugate(c) for f in factors for i, c in zip(*f[1:], strict=True)} | coloured
    for _, (a, b) in (pair for pair in written if pair[0] == "Identity"):
        colour = wanted.get(a) or conjugate(wanted.get(b, 0))
        factors.append(Factor("Identity", (a, b), (colour, conjugate(colour))))
    uses = defaultdict(list)
    for factor in factors:
        for index, colour in zip(factor.indices, factor.colours, strict=True):
            uses[index].append(colour)
    sums = [own for index, own in uses.items() if index < 0]
    fits = {i: own for i, own in uses.items() if i >= 0} == {i: [c] for i, c in coloured.items()}
    paired = all(len(own) == 2 and own[0] == conjugate(own[1]) != 0 for own in sums)
    known = all(abs(colour) in (3, 6, 8) for factor in factors for colour in factor.colours)
    return factors if fits and paired and known else None
