"""One InsertFields as requests: for the model of classes, and for that of particles."""

from collections.abc import Sequence
from dataclasses import replace

from feyncount._feynarts.topologies import Topologies
from feyncount._model.parts import Vertex
from feyncount._readers.feynarts.classes import ClassModel, Member
from feyncount._readers.feynarts.restrictions import (
    OPTIONS,
    Restrictions,
    checked,
    has_indices,
    unsigned,
)
from feyncount._readers.feynarts.unfold import COUNTERTERM_ORDER, members_of, theory_of
from feyncount._readers.mathematica.expressions import Expr, has_head, items, spelled
from feyncount._request.process import Process
from feyncount._request.request import Effort, Request
from feyncount._request.selection import Bound, LineSum, Selection, keywords
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.wording import quote

DEFAULTS: dict[str, Expr] = {
    "Model": "SM",
    "GenericModel": "Lorentz",
    "InsertionLevel": "Classes",
    **dict.fromkeys([*OPTIONS, "Restrictions", "LastSelections"], ("List",)),
}


class FieldInsertion:
    """The process and the options, worked out in their model."""

    def __init__(
        self,
        model: ClassModel,
        name: str,
        topologies: Sequence[Topologies],
        process: Expr,
        settings: dict[str, Expr],
    ) -> None:
        if not (has_head(process, "Rule") and len(process) == 3):
            raise FeyncountError(
                f"{quote(spelled(process))} is no process; write it as in {{F[1], -F[1]}} -> "
                "{V[1], V[1]}"
            )
        self.model, self.name, self.topologies = model, name, topologies
        self.process = " -> ".join(
            ", ".join(map(spelled, items(side))) for side in process[1:]
        ).strip()
        self.sides = [[self._leg(field) for field in items(side)] for side in process[1:]]
        rules = [("Rule", option, settings[option]) for option in OPTIONS]
        self.restrictions = Restrictions(model, [settings["Restrictions"], *rules])
        self._is_generic = {*items(settings["InsertionLevel"])} == {"Generic"}
        self._last = [
            _last_selection(own)
            for own in items(model.value(settings["LastSelections"], "LastSelections"))
        ]
        self._theories = {
            own: theory_of(model, name, self.restrictions, own) for own in (False, True)
        }
        for own in topologies:
            if own.legs != len(self.legs) or own.incoming not in (None, len(self.sides[0])):
                has = (
                    own.legs
                    if own.incoming is None
                    else f"{own.incoming} -> {own.legs - own.incoming}"
                )
                raise FeyncountError(
                    f"the topologies have {has} legs, but the process has {len(self.sides[0])} -> "
                    f"{len(self.sides[1])}; make them agree"
                )

    @property
    def legs(self) -> list[Member]:
        """The fields that enter."""
        return [*self.sides[0], *map(Member.conjugate, self.sides[1])]

    def _leg(self, field: Expr) -> Member:
        member, indices = self.model.member(field)
        for index, allowed, name in zip(indices, member.of.ranges, member.of.indices, strict=False):
            if type(index) is int and allowed is not None and index not in allowed:
                raise FeyncountError(
                    f"{spelled(field)} is not in the model: its {name} is one of "
                    f"{', '.join(map(str, allowed))}"
                )
        values = [index if type(index) is int else None for index in indices]
        return member._replace(values=(*values, *[None] * (len(member.of.indices) - len(values))))

    def without_particles(self) -> str | None:
        """Why there is no Particles total, if there is none."""
        folded: dict[str, set[int]] = {}
        for leg in self.legs:
            for name, allowed, value in zip(leg.of.indices, leg.of.ranges, leg.values, strict=True):
                if value is None and allowed is not None:
                    return (
                        f"Particles needs a number for the {name} of {leg._replace(values=()).name}"
                    )
                if value is not None and allowed is None:
                    folded.setdefault(name, set()).add(value)
        several = next((name for name, values in folded.items() if len(values) > 1), None)
        return several and f"Particles is not counted for legs with different values of {several}"

    def request(self, topologies: Topologies, unfolded: bool, effort: Effort) -> Request:
        """The count of one level, before the indices of classes are looked at."""
        whole = self._theories[unfolded]
        counterterms = (
            Vertex(v.fields, {COUNTERTERM_ORDER: v.loops}, loops=v.loops) for v in whole.dormant
        )
        vertices = [v for v in (*whole.vertices, *counterterms) if topologies.allows(v)]
        theory = replace(whole, vertices=(*vertices,), dormant=(), orders=(COUNTERTERM_ORDER,))
        names = ([_at_level(leg, unfolded).name for leg in side] for side in self.sides)
        selection = keywords(theory) & topologies.selection(vertices) & self._selected(unfolded)
        if not unfolded:
            alike = {
                leg: frozenset(n for n, own in enumerate(self.legs) if own == leg)
                for leg in self.legs
            }
            selection &= Selection(
                apart=tuple(own for leg, own in alike.items() if any(leg.values))
            )
        return Request(
            theory,
            Process.of(*names),
            [topologies.legs],
            [topologies.loops],
            selection,
            effort=effort,
        )

    def _selected(self, unfolded: bool) -> Selection:
        """The LastSelections. One with indices acts only on particles."""
        bounds = []
        for pattern, is_wanted in self._last:
            if unfolded or not has_indices(pattern):
                fields = (
                    own
                    for own in members_of(self.model, unfolded)
                    if self.restrictions.matches(own, pattern)
                )
                bounds.append(
                    Bound(
                        LineSum("iprop", tuple((own.name, 1) for own in fields)),
                        0,
                        0,
                        not is_wanted,
                    )
                )
        return Selection(bounds=tuple(bounds))

    def note_differences(self, where: str) -> None:
        """Say what FeynArts does unseen, and where it may list a diagram twice."""
        theory, classes = self._theories[False], self.model.classes.values()
        if self._is_generic:
            note(
                f"{where}: asked for Generic alone, FeynArts also lists those that no classes fit; "
                "these are the totals of a run down to Classes"
            )
        for own in self.topologies:
            if unused := [
                v for v in theory.vertices if len(v.fields) > max(own.degrees, default=2)
            ]:
                many = f"{len(unused):,} vertices" if unused[1:] else "1 vertex"
                note(
                    f"{where}: as in FeynArts, {many} of {self.name} with up to "
                    f"{max(len(v.fields) for v in unused)} fields stay{'' if unused[1:] else 's'} "
                    "unused, unless Adjacencies names those degrees"
                )
            if own.carried[-1] > 1:
                note(
                    f"{where}: from counterterm order 2, FeynArts lists some topologies twice at "
                    "half the weight; these are the distinct diagrams"
                )
            if own.loops - own.carried[0] > 1 and any(None in each.ranges for each in classes):
                note(
                    f"{where}: from two loops, colour labels can hide a symmetry from FeynArts, "
                    "which then lists more; these are the distinct diagrams"
                )


def _at_level(leg: Member, unfolded: bool) -> Member:
    """Without the values that are no part of its name there."""
    values = (
        None if allowed is None else n for n, allowed in zip(leg.values, leg.of.ranges, strict=True)
    )
    return leg._replace(values=(*values,) if unfolded else ())


def _last_selection(given: Expr) -> tuple[Expr, bool]:
    """A pattern for fields, and whether one of them must occur or none may."""
    is_wanted = not (has_head(given, "Not") and len(given) == 2)
    pattern = given if is_wanted else given[1]
    if is_wanted and any(
        unsigned(own) != own
        for own in (pattern[1:] if has_head(pattern, "Alternatives") else [pattern])
    ):
        raise FeyncountError(
            f"{spelled(pattern)} in LastSelections depends on how FeynArts directs its "
            "propagators; leave the minus sign out"
        )
    return checked(pattern), is_wanted
