"""FeynArts' patterns for fields and vertices, and the restrictions that are made of them."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations

from feyncount._readers.feynarts.classes import LETTERS, ClassModel, Member
from feyncount._readers.mathematica.expressions import (
    BLANKS,
    Expr,
    has_head,
    is_negated,
    items,
    spelled,
    walk,
)
from feyncount._readers.mathematica.patterns import is_followed
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import nearest, quote

OPTIONS = ("ExcludeParticles", "ExcludeFieldPoints")
_ANY = ("BlankNullSequence",)


def unsigned(pattern: Expr) -> Expr:
    """Without a minus sign."""
    return pattern[-1] if is_negated(pattern) else pattern


def has_indices(pattern: Expr) -> bool:
    """Whether it speaks of particles, and not of classes."""
    own = unsigned(pattern)
    return (
        any(map(has_indices, own[1:]))
        if has_head(own, "Alternatives")
        else isinstance(own, tuple) and len(own) > 2
    )


def checked(pattern: Expr) -> Expr:
    """A pattern for fields, such as S, F[1|2] or F[_, {1}]."""
    own = unsigned(pattern)
    if has_head(own, "Alternatives"):
        return "Alternatives", *map(checked, own[1:])
    head = own[0] if isinstance(own, tuple) else own
    if has_head(head, "Alternatives"):  # (S|U)[_]
        return checked(("Alternatives", *((letter, *own[1:]) for letter in head[1:])))
    if head in LETTERS and len(own) == 3 and own[2] in [(blank,) for blank in BLANKS]:
        own = own[:2] if own[2] == _ANY else (*own[:2], ("List",))
    is_mixed = head in ("SV", "VS") or has_head(head, "Mix", "Rev") or has_head(own, "Mix", "Rev")
    is_plain = head in LETTERS and (
        own == head or len(own) == 2 or (len(own) == 3 and has_head(own[2], "List"))
    )
    if not (is_mixed or own == ("Blank",) or (is_plain and is_followed(own))):
        raise FeyncountError(
            f"cannot read {quote(spelled(pattern))} as fields; write them as in S, F[3], F[1|2] or "
            "F[_, {1}]"
        )
    if is_plain and (name := next((n for n in _numbers(own) if type(n) is str), None)):
        raise FeyncountError(
            f"{name} in {spelled(pattern)} has no value; give it one, or write _ for any"
        )
    return own


def _numbers(pattern: Expr) -> Iterator[Expr]:
    """What stands for the number of a class and for its indices."""
    for part in pattern[1:] if isinstance(pattern, tuple) else ():
        yield from _numbers(part) if has_head(part, "List", "Alternatives") else [part]


class Restrictions:
    """The fields that are no propagators and the vertices that are left out, by their patterns."""

    def __init__(self, model: ClassModel, given: Iterable[Expr] = ()) -> None:
        """From rules for the two `OPTIONS`, and lists of those."""
        self._model, self.fields = model, list[Expr]()
        self.points: list[tuple[Expr, list[Expr]]] = []  # a counterterm order, and fields
        for rule in items(model.value(("List", *given), "the restrictions")):
            if not (
                has_head(rule, "Rule", "RuleDelayed") and len(rule) == 3 and rule[1] in OPTIONS
            ):
                hint = nearest(spelled(rule), self.known())
                raise FeyncountError(f"the model has no restriction {quote(spelled(rule))}; {hint}")
            for pattern in items(model.value(rule[2], rule[1])):
                if rule[1] == OPTIONS[0]:
                    self.fields.append(checked(pattern))
                else:
                    self.points.append(_field_point(pattern))

    def known(self) -> list[str]:
        """The names of the model's restrictions."""
        values = self._model.kernel.definitions.values.items()
        return [
            name
            for name, own in values
            if items(own) and all(has_head(r, "Rule") and r[1] in OPTIONS for r in items(own))
        ]

    def matches(self, field: Member, pattern: Expr) -> bool:
        """Whatever their signs. An index without a value matches only a blank."""
        if has_head(pattern, "Alternatives"):
            return any(self.matches(field, own) for own in pattern[1:])
        if not isinstance(pattern, tuple) or pattern == ("Blank",):
            return pattern in (field.of.letter, ("Blank",))
        if pattern[0] != field.of.letter or (len(pattern) > 2 and not field.values):
            return False
        wanted = ("List", pattern[1], (*pattern[2], _ANY) if len(pattern) > 2 else _ANY)
        return self._model.kernel.matches(("List", field.of.number, field.written_values), wanted)

    def excludes(self, field: Member) -> bool:
        """Whether it is no propagator."""
        return any(self.matches(field, pattern) for pattern in self.fields)

    def removes(self, fields: Sequence[Member], order: int) -> bool:
        """Whether a vertex is left out."""
        for orders, patterns in self.points:
            if len(patterns) == len(fields) and self._model.kernel.matches(order, orders):
                fitting = [
                    {n for n, own in enumerate(patterns) if self.matches(f, own)} for f in fields
                ]
                if all(fitting) and any(
                    all(map(set.__contains__, fitting, way))
                    for way in permutations(range(len(fields)))
                ):
                    return True
        return False


def _field_point(pattern: Expr) -> tuple[Expr, list[Expr]]:
    head = pattern[0] if isinstance(pattern, tuple) else None
    if head != "FieldPoint" and not (
        has_head(head, "FieldPoint") and len(head) == 2 and is_followed(head)
    ):
        raise FeyncountError(
            f"cannot read {quote(spelled(pattern))} as a vertex; write it as in "
            "FieldPoint[_][-F[2], F[2], S]"
        )
    names = [{part[1] for part in walk(own) if has_head(part, "Pattern")} for own in pattern]
    if sum(map(len, names)) > len(set().union(*names)):
        raise FeyncountError(
            "a name that ties the indices of a FieldPoint's fields is not supported; write a "
            "FieldPoint for each value"
        )
    return ("Blank",) if head == "FieldPoint" else head[1], [*map(checked, pattern[1:])]
