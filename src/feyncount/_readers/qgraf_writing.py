"""What a QGRAF control file says about writing its diagrams. Counts need none of it."""

import os
import re
from typing import NamedTuple

from feyncount._readers.qgraf_control import ControlStatement, find_file, legs_of
from feyncount._request.momentum_names import MomentumNames
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.notes import note
from feyncount._runtime.wording import quote

_FOR_THE_SCREEN = {"", "info", "noinfo", "verbose"}
_NAME = re.compile("[A-Za-z][A-Za-z0-9_]*")


class Writing(NamedTuple):
    """The statements of a control file, if there is one."""

    statements: tuple[ControlStatement, ...] = ()

    def _given(self, key: str, advice: str = "keep one") -> ControlStatement | None:
        found = [statement for statement in self.statements if statement.key == key]
        if found[1:]:
            raise FeyncountError(f"'{key}' is given twice; {advice}", found[1].place)
        return found[0] if found and found[0].value else None

    def note_unused(self, has_output: bool) -> None:
        """Say what QGRAF would write otherwise."""
        values = {own.key: own.value for own in reversed(self.statements)}
        if values.get("output") and not has_output:
            path = os.path.join(values.get("output_dir", ""), values["output"])
            note(f"this goes to standard output; for {path!r}, name it with --output")
        for own in self.statements:
            if own.key == "config" and {*own.value.lower().split(",")} - _FOR_THE_SCREEN:
                note(f"{own.place}: config is not applied; the output is just what the style says")

    def styles(self) -> list[str]:
        """The paths of all style files that it names."""
        folders = [own.value for own in self.statements if own.key == "style_dir"] or [""]
        named = (own for own in self.statements if own.key == "style")
        return [find_file(own.value, folders[0], own.place.file) for own in named if own.value]

    def style(self) -> tuple[str, Place] | None:
        """The path of the style file, and where it is named."""
        style = self._given("style", "choose one with --style")
        self._given("style_dir")
        return None if style is None else (self.styles()[0], style.place)

    def offset(self) -> int:
        """What is added to the number of each diagram."""
        given = self._given("index_offset")
        if given and not re.fullmatch(r"\+?[0-9]{1,18}", given.text):
            cause = f"cannot read the offset {quote(given.text)}; write a whole number, 0 or more"
            raise FeyncountError(cause, given.place)
        return int(given.text) if given else 0

    def momenta(self, loops: int) -> MomentumNames:
        """Their names in diagrams of so many loops."""
        prefix, zero = self._given("loop_momentum"), self._given("zero_momentum")
        sides = [own for key in ("in", "out") if (own := self._given(key))]
        legs = [(name, side.place) for side in sides for _, name in legs_of(side)]
        names = MomentumNames(
            tuple(name if name is None else _name(name, place) for name, place in legs),
            _name(prefix.text, prefix.place) if prefix else "k",
            _name(zero.text, zero.place) if zero and zero.text != "0" else "0",
        )
        incoming = sum(len(legs_of(side)) for side in sides if side.key == "in")
        every = names.of_legs(incoming, len(legs) - incoming)
        for name, (given, place) in zip(every, legs, strict=True):
            if name in names.of_loops(loops):
                cause = "a leg and a loop; give the loops another prefix, with loop_momentum = l;"
            elif name == names.zero:
                cause = "a leg and no momentum; change zero_momentum"
            elif given is None and every.count(name) > 1:
                cause = "two legs, of which one has no name of its own; name all legs"
            else:
                continue
            raise FeyncountError(f"the momentum {name} would stand for {cause}", place)
        if zero and names.zero in names.of_loops(loops):
            raise FeyncountError(f"{names.zero} is a loop momentum; take another name", zero.place)
        return names


def _name(text: str, place: Place) -> str:
    if not _NAME.fullmatch(text):
        raise FeyncountError(
            f"the momentum {quote(text)} is no name; write a letter, and then letters or digits",
            place,
        )
    return text
