"""Fill in the templates of a style. All that can be wrong with them is found before the first."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from feyncount._diagrams.diagram import Diagram
from feyncount._output.styles.functions import StyleTexts, Texts
from feyncount._output.styles.numbered import Numbered, Ray
from feyncount._readers.qgraf_style import StyleCall, StyleFile, StylePiece, StyleWord
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import nearest, quote

Value = Callable[[Any], object]
Step = Callable[[list[str], Any, Any], None]  # takes the text so far, the section's and loop's item

_OF_A_DIAGRAM: dict[str, Callable[[Numbered], object]] = {
    "diagram_index": lambda d: d.number,
    "legs": lambda d: len(d.own.legs),
    "legs_in": lambda d: d.incoming,
    "legs_out": lambda d: len(d.own.legs) - d.incoming,
    "loops": lambda d: len(d.own.propagators) - len(d.own.vertices) + 1,
    "propagators": lambda d: len(d.own.propagators),
    "vertices": lambda d: len(d.own.vertices),
    "sign": lambda d: "+" if d.sign > 0 else "-",
    "minus": lambda d: "" if d.sign > 0 else "-",
    "symmetry_factor": lambda d: d.own.symmetry_factor,
    "symmetry_number": lambda d: d.own.symmetry_factor.denominator,
}
_LOOPS: dict[str, Callable[[Any, Any], Iterable[Any]]] = {
    "command_loop": lambda frame, _: frame["statements"],
    "command_line_loop": lambda _, lines: ([line] for line in lines),
    "in_loop": lambda d, _: d.legs(outgoing=False),
    "out_loop": lambda d, _: d.legs(outgoing=True),
    "propagator_loop": lambda d, _: d.propagators(),
    "vertex_loop": lambda d, _: (rays[0] for rays in d.by_vertex),  # its first ray stands for it
    "ray_loop": lambda d, first: d.by_vertex[first.vertex],
}
_OF_A_RAY: dict[str, Callable[[Ray], object]] = {
    "field_index": lambda ray: ray.index,
    "field_sign": lambda ray: "-" if ray.diagram.theory.by_name[ray.field].fermion else "+",
    "field_type": lambda ray: ray.kind,
    "vertex_index": lambda ray: ray.vertex + 1,
    "vertex_degree": lambda ray: ray.degree,
    "ray_index": lambda ray: ray.place + 1,
    "propagator_index": lambda ray: ray.number if ray.index > 0 else ray.index,
    "in_index": lambda ray: ray.number,
    "out_index": lambda ray: ray.number,
    "leg_index": lambda ray: ray.leg,
}


class StyleWriter:
    """A style with the texts of a model, and the lines of each statement of the control file."""

    def __init__(
        self, style: StyleFile, texts: StyleTexts, statements: Sequence[Sequence[str]] = ()
    ) -> None:
        self._texts, self._statements = texts, statements
        self._sections = [self._compiled(pieces, None) for pieces in style]

    def write(self, diagrams: Iterable[tuple[int, Diagram]]) -> Iterator[str]:
        """The text for diagrams with their numbers, piece by piece."""
        prologue, each, epilogue = self._sections
        program = f"feyncount-{sys.modules['feyncount'].__version__}"
        frame = {"program": program, "statements": self._statements, "diagram_index": 0}
        yield _filled(prologue, frame)
        for written, (number, diagram) in enumerate(diagrams, 1):
            frame["diagram_index"] = written
            yield _filled(each, Numbered(diagram, number))
        yield _filled(epilogue, frame)

    def _compiled(self, pieces: list[StylePiece], loop: str | None) -> list[Step]:
        return [self._step(piece, loop) for piece in pieces]

    def _step(self, piece: StylePiece, loop: str | None) -> Step:
        if isinstance(piece, str):
            return lambda text, *_: text.append(piece)
        if isinstance(piece, StyleCall):
            return _of_item(self._function(piece, loop))
        if piece.body is not None:
            return _repeated(_LOOPS[piece.name], self._compiled(piece.body, piece.name))
        if piece.name == "back":
            return _back
        if piece.name == "program" or piece.name in _OF_A_DIAGRAM:
            return _of_section(piece.name)
        return _of_item(self._keyword(piece))

    def _keyword(self, word: StyleWord) -> Value:
        name, names, momenta = (
            word.name.removeprefix("dual-"),
            self._texts.names,
            self._texts.momenta,
        )
        dual = name != word.name
        if name == "command_data":
            return lambda lines: "".join(f"{line}\n" for line in lines)
        if name == "field":
            return lambda ray: names.get(field := _field(ray, dual), field)
        if name == "momentum" and momenta:
            return lambda ray: _respelled(ray.momentum(-1 if dual else 1), momenta)
        if name == "momentum":
            return lambda ray: ray.momentum(-1 if dual else 1)
        value = _OF_A_RAY[name]
        return (lambda ray: value(ray.other) if ray.other else 0) if dual else value

    def _function(self, call: StyleCall, loop: str | None) -> Value:
        """A function of the field comes before one of the vertex, and that before a constant."""
        name, texts = call.name, self._texts
        fields = {quote(field): own for field, own in texts.fields.items()}
        vertices = {
            f"no. {n}, {quote(' '.join(v.fields))},": own for n, (v, own) in texts.vertices.items()
        }
        in_diagram = loop is not None and not loop.startswith("command")
        if in_diagram and loop != "vertex_loop" and _all_have(fields, "field", call):
            return lambda ray: texts.fields[_field(ray, call.dual)][name]
        may_be_dual = not call.dual or loop == "propagator_loop"
        if in_diagram and may_be_dual and _all_have(vertices, "vertex", call):
            return lambda ray: texts.vertices[_vertex_number(ray, call.dual)][1][name]
        if name in texts.constants and not call.dual:
            return lambda _: texts.constants[name]
        raise _unknown(call, texts.constants, _names(fields), _names(vertices))


def _filled(steps: list[Step], subject: object) -> str:
    text: list[str] = []
    for step in steps:
        step(text, subject, None)
    return "".join(text)


def _of_item(value: Value) -> Step:
    return lambda text, _, item: text.append(str(value(item)))


def _of_section(name: str) -> Step:
    def step(text: list[str], subject: Any, _: object) -> None:
        is_diagram = isinstance(subject, Numbered)
        text.append(str(_OF_A_DIAGRAM[name](subject) if is_diagram else subject[name]))

    return step


def _repeated(items: Callable[[Any, Any], Iterable[Any]], body: list[Step]) -> Step:
    def step(text: list[str], subject: object, outer: object) -> None:
        for item in items(subject, outer):
            for own in body:
                own(text, subject, item)

    return step


def _back(text: list[str], *_: object) -> None:
    while text and not text[-1]:
        text.pop()
    if text:
        text[-1] = text[-1][:-1]


def _field(ray: Ray, dual: bool) -> str:
    return ray.diagram.theory.anti(ray.field) if dual else ray.field


def _vertex_number(ray: Ray, dual: bool) -> int:
    return int(ray.diagram.own._numbers[(dual and ray.other or ray).vertex])


def _respelled(momentum: str, spelling: Texts) -> str:
    return re.sub(r"\w+", lambda name: spelling.get(name[0], name[0]), momentum)


def _names(owners: Mapping[str, Texts]) -> list[str]:
    return [*dict.fromkeys(name for own in owners.values() for name in own)]


def _all_have(owners: Mapping[str, Texts], kind: str, call: StyleCall) -> bool:
    """Whether it is a function of theirs. Then none may lack it."""
    lacking = [owner for owner, own in owners.items() if call.name not in own]
    if 0 < len(lacking) < len(owners):
        raise FeyncountError(
            f"the {kind} {lacking[0]} has no function {quote(call.name)}; declare it so in the "
            "model",
            call.place,
        )
    return len(lacking) < len(owners)


def _unknown(
    call: StyleCall, constants: Texts, of_fields: list[str], of_vertices: list[str]
) -> FeyncountError:
    name = quote(call.name)
    if call.name in of_fields:
        cause = f"{name} is a function of fields; use it in a loop over legs, propagators or rays"
    elif call.name in of_vertices and call.dual:
        cause = f"{name} is a function of vertices, and has a dual only in <propagator_loop>"
    elif call.name in of_vertices:
        cause = f"{name} is a function of vertices; use it in <vertex_loop>"
    elif call.name in constants:
        cause = f"{name} is a constant, and has no dual; remove 'dual-'"
    else:
        cause = (
            f"the model has no function or constant {name} (for a plain [ write [[); "
            + nearest(call.name, [*of_fields, *of_vertices, *constants])
        )
    return FeyncountError(cause, call.place)
