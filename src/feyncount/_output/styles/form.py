"""The style that comes with feyncount: diagrams as expressions of FORM."""

import re
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

from feyncount._diagrams.diagram import Diagram
from feyncount._model.theory import Theory
from feyncount._output.styles.functions import StyleTexts
from feyncount._output.styles.writer import StyleWriter
from feyncount._readers.qgraf_style import StyleFile, parse_style

_TAKEN = re.compile("in|out|prop|vertex|d[0-9]+")


@cache
def _style() -> StyleFile:
    return parse_style((files(__package__) / "form.sty").read_text("utf-8"), "form.sty")


def form_writer(theory: Theory, most: int, momenta: Iterable[str]) -> StyleWriter:
    """For vertices up to this `size`, and with these names of momenta."""
    vectors = {
        name: name if name.isalnum() and not _TAKEN.fullmatch(name) else f"[{name}]"
        for name in momenta
        if name != "0"
    }
    symbols = _symbols(theory.by_name, {*vectors.values()})
    constants = {"fields": ", ".join(symbols.values()), "momenta": ", ".join(vectors.values())}
    numbered = zip(theory.numbers_up_to(most), theory.vertices_up_to(most), strict=True)
    vertices = {number: (vertex, {"number": str(number)}) for number, vertex in numbered}
    changed = {name: own for name, own in vectors.items() if own != name}
    return StyleWriter(_style(), StyleTexts(constants, {}, vertices, symbols, changed))


def as_form(diagram: Diagram) -> str:
    """A file with this one as `d1`."""
    theory, subprocess, _, names = diagram._setting
    momenta = names.every(len(subprocess.incoming), len(subprocess.outgoing), diagram.loops)
    writer = form_writer(theory, 2 * diagram.loops + len(diagram.legs), momenta)
    return "".join(writer.write([(1, diagram)]))


def _symbols(names: Iterable[str], taken: set[str]) -> dict[str, str]:
    """In square brackets, and without anything that FORM or its preprocessor would act on.

    >>> [*_symbols(["e-", "-F[2,{1}]", "a;b", "a'b"], set()).values()]
    ['[e-]', '[-F(2,(1))]', '[a_b]', '[a_b_2]']
    """
    symbols = {}
    for name in names:
        safe = name.translate(str.maketrans("[]{}", "()()"))
        safe = re.sub("[^A-Za-z0-9+~(),-]", "_", safe)
        symbol, copies = f"[{safe}]", 1
        while symbol in taken:
            symbol = f"[{safe}_{(copies := copies + 1)}]"
        taken.add(symbol)
        symbols[name] = symbol
    return symbols
