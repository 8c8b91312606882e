"""What the picture of a diagram shows: a style, an arrow and a name for each line."""

import re
from collections.abc import Sequence
from importlib.util import find_spec
from typing import cast

from feyncount._diagrams.diagram import Diagram
from feyncount._model.pdg import standard_particle
from feyncount._model.spellings import code_of, usual_name
from feyncount._model.theory import Theory
from feyncount._output.canvas import encode
from feyncount._output.drawing.dot import dot
from feyncount._output.drawing.picture import Look, Picture, Stroke, Style

_VECTOR = re.compile(r"(ph|gam|zp|wp|wm|w|v|vec|vector|b)[0-9+-]*", re.IGNORECASE)


def style(theory: Theory, name: str) -> Style:
    """From the spin and the colour where the model has them, and else from the name."""
    field = theory.by_name[name]
    particle = theory.particle(field.name)
    if particle.line:
        return cast("Style", particle.line)
    if field.fermion:
        return "dotted" if theory.is_ghost(name) else "plain"
    if not particle.spin:
        if theory.name == "gluon" and theory.one_field:
            return "curly"
        if _VECTOR.fullmatch(field.name):
            return "wavy"
        code = abs(code_of(field.name) or 0)
        particle = standard_particle(code) if code > 20 else particle
    if particle.spin == 3:
        return "wavy" if particle.colour == 1 else "curly"
    return "double" if particle.spin > 3 else "dashed"


def picture(diagram: Diagram, number: int | None = None, look: Look = Look()) -> Picture:
    """Its caption has the `number`, if one is given, and a symmetry factor other than 1."""
    theory, subprocess, labels, _ = diagram._setting

    def stroke(a: int, b: int, name: str, tag: str, flows: tuple[str, str]) -> Stroke:
        """`flows` are its momenta from a to b and back; the one without a minus is shown."""
        field, back = theory.by_name[name], flows[0].startswith("-")
        is_turned = name != field.name
        return Stroke(
            *((b, a) if is_turned else (a, b)),
            style(theory, name),
            field.name != field.antiname,
            usual_name(name, theory) if look.labels and not theory.one_field else "",
            tag if look.labels else "",
            flows[back] if look.momenta else "",
            0 if flows[0] == flows[1] else -1 if back != is_turned else 1,
        )

    routing = diagram._routing()
    strokes = [
        stroke(a, b, name, "", (routing.along(n), routing.along(n, -1)))
        for n, (a, b, name) in enumerate(diagram.propagators)
    ]
    size, cut = len(diagram.vertices), len(subprocess.incoming)
    for n, (vertex, name) in enumerate(diagram.legs):
        side = range(cut) if n < cut else range(cut, len(labels))
        like = {labels[m] for m in side if diagram.legs[m][1] == name}
        ends = (size + n, vertex) if n < cut else (vertex, size + n)
        strokes.append(
            stroke(*ends, name, str(n + 1) if len(like) > 1 else "", (routing.legs[n], ""))
        )
    loose = [*range(size, size + len(labels))]
    has_sides = bool(subprocess.outgoing) or not theory.one_field
    if not has_sides:  # a mere number of legs goes all around
        from feyncount._output.drawing.planar import around

        loose, cut = around([s[:2] for s in strokes], loose), (cut + 1) // 2
    words = [f"no. {number}"] if number is not None else []
    if diagram.symmetry_factor != 1:
        words.append(f"factor {diagram.symmetry_factor}")
    return Picture(
        tuple(strokes),
        tuple(loose[:cut]),
        tuple(loose[cut:]),
        frozenset(n for n, vertex in enumerate(diagram.vertices) if vertex.loops),
        ",  ".join(words) if look.captions else "",
        has_sides,
        look.keep_sides,
    )


def as_source(diagram: Diagram, language: str, look: Look) -> str:
    """A diagram in "dot" or "tikz"."""
    if language == "dot":
        return dot(picture(diagram, look=look), look.colour)
    from feyncount._output.drawing.tikz import tikz  # NumPy loads here

    return tikz(picture(diagram, look=look))


def as_svg(diagrams: Sequence[Diagram], title: str = "") -> str | None:
    """A sheet for a notebook, if the plotting extra is there."""
    if not diagrams or find_spec("matplotlib") is None:
        return None
    from feyncount._output.drawing.sheet import sheet

    numbered = len(diagrams) > 1
    pictures = [picture(d, n if numbered else None) for n, d in enumerate(diagrams, 1)]
    return encode(sheet(pictures, title), "svg").decode()
