"""Work Mathematica's statements out, within a budget.

Only assignments, definitions, conditions and the `FUNCTIONS` are followed. Anything else that could
compute or assign is *given up*: its value becomes a `GivenUp`, and so does every symbol that it
could have changed. That does no harm until such a value is needed.
"""

from collections.abc import Callable, Sequence
from copy import copy

from feyncount._readers.budget import Budget
from feyncount._readers.mathematica.algebra import TooLarge
from feyncount._readers.mathematica.definitions import Definitions
from feyncount._readers.mathematica.expressions import (
    MAX_DEPTH,
    Call,
    Expr,
    GivenUp,
    Located,
    String,
    has_head,
    root,
    spelled,
    substituted,
    truth,
    walk,
    written,
)
from feyncount._readers.mathematica.functions import (
    CHANGES,
    FUNCTIONS,
    HOLDING,
    LISTABLE,
    NOT_FOLLOWED,
    SYSTEM,
    Again,
    NotFollowed,
    is_settled,
)
from feyncount._readers.mathematica.patterns import Matcher, is_followed
from feyncount._readers.mathematica.reach import Reach
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.progress import tick

STEPS_PER_CHARACTER = 10
_SIGNS = {
    "ReplaceAll": " (/.)",
    "ReplaceRepeated": " (//.)",
    "Map": " (/@)",
    "Function": " (&)",
    "Part": " ([[...]])",
}
_GIVEN_UP = NOT_FOLLOWED | CHANGES
_UP_VALUES = ("Conjugate", "Re", "Im", "Abs")  # those for other functions are passed over
_HOLDERS = ("List", "Rule", "Sequence")  # one of their parts may be unknown without harm to others


class _TooDeep(Exception):
    pass


class _Undecided(Exception):
    def __init__(self, unknown: GivenUp) -> None:
        self.unknown = unknown


class Kernel:
    """A reader adds `actions`: functions that take a call with the values of its arguments.

    Its `watchers` are told of a call that stands in something which is given up.
    """

    def __init__(self) -> None:
        self.budget, self.definitions = Budget(), Definitions()
        self.actions: dict[str, Callable[[Call], Expr]] = {}
        self.watchers: dict[str, Callable[[Call, GivenUp, Reach], None]] = {}
        self.within_definitions = self._depth = 0
        self._known: dict[Call, tuple[Expr, int]] = {}  # values and their steps, until a change
        self._matcher = Matcher(self.budget, self._holds)

    def fork(self) -> "Kernel":
        """Another that starts from the same definitions."""
        other = Kernel()
        other.definitions = copy(self.definitions)
        return other

    def run(self, statement: Expr, place: Place) -> Expr:
        """The value of a statement."""
        tick()
        self._changed()
        self.budget.place, depths = place, (self._depth, self.within_definitions)
        try:
            return self.evaluate(statement)
        except (_TooDeep, RecursionError):
            self._depth, self.within_definitions = depths
            self.budget.place = place
            return self.give_up(
                statement, f"it is nested over {MAX_DEPTH} deep, or calls itself without end"
            )

    def evaluate(self, expression: Expr) -> Expr:
        """Its value."""
        self.budget.spend(1)
        if type(expression) is str:
            if expression in SYSTEM:
                return GivenUp(f"{expression} depends on where it runs", self.budget.place)
            value = self.definitions.values.get(expression, expression)
            return value if value == expression else self._deeper(value, True)
        return self._deeper(expression, False) if isinstance(expression, tuple) else expression

    def _deeper(self, expression: Expr, is_defined: bool) -> Expr:
        if self._depth > MAX_DEPTH:
            raise _TooDeep
        self._depth, self.within_definitions = self._depth + 1, self.within_definitions + is_defined
        value = self.evaluate(expression) if is_defined else self._remembered(expression)
        self._depth, self.within_definitions = self._depth - 1, self.within_definitions - is_defined
        return value

    def _changed(self) -> None:
        self._known = {}

    def _remembered(self, call: Call) -> Expr:
        """Couplings repeat their factors. Each use is paid for, since it is part of a result."""
        if call[0] in ("List", "Equal"):  # these keep their places
            return self._call(call)
        known, left = self._known, self.budget.left
        if (found := known.get(call)) is not None:
            self.budget.spend(found[1])
            return found[0]
        value = self._call(call)
        known[call] = value, left - self.budget.left  # lost if anything has changed meanwhile
        return value

    def give_up(self, expression: Expr, cause: str = "") -> GivenUp:
        """Forget all that it could change, also through the definitions that it could use."""
        name = spelled(root(expression))
        cause = cause or f"{name}{_SIGNS.get(name, '')} is not followed here"
        return self.forget(expression, GivenUp(cause, self.place_of(expression)))

    def forget(self, expression: Expr, unknown: GivenUp) -> GivenUp:
        """The same, for a cause that is known."""
        reach = Reach(expression, self.definitions, self.budget)
        for call in reach.calls:
            if type(call[0]) is str and call[0] in self.watchers:
                self.watchers[call[0]](call, unknown, reach)
        self.definitions.values |= dict.fromkeys(reach.changed() - {*self.actions}, unknown)
        self._changed()
        return unknown

    def matches(self, expression: Expr, pattern: Expr) -> bool:
        """Whether a pattern fits. It is refused if that depends on what is not followed."""
        try:
            return self._matcher.matches(expression, pattern)
        except _Undecided as undecided:
            cause = f"cannot work out the test in a pattern: {undecided.unknown.cause}"
            raise FeyncountError(f"{cause}; list the values, as in 1|2") from None

    def _call(self, call: Call) -> Expr:
        head = self.evaluate(call[0])
        if type(head) is str and head in _HELD:
            return _HELD[head](self, call)
        if isinstance(head, GivenUp) or (type(head) is str and head in _GIVEN_UP):
            return self._passed_over(head, call)
        arguments = self._arguments(call[1:])
        value: Call = (head, *arguments)
        if isinstance(call, Located) and (head == "Equal" or head in self.actions):
            value = written(value, call.place)
        if type(head) is str and head in self.actions:
            result = self.actions[head](value)
            self._changed()
            return result
        if head not in _HOLDERS:
            for argument in arguments:
                if isinstance(argument, GivenUp):
                    return self.forget((head, "Null"), argument)
        try:
            return self._applied(value, call)
        except _Undecided as undecided:
            return self.forget((head, "Null"), undecided.unknown)

    def _passed_over(self, head: Expr, call: Call) -> GivenUp:
        """A call that is not followed. The reader's actions in its arguments come before it."""
        acting = (own for own in call[1:] if any(has_head(p, *self.actions) for p in walk(own)))
        whole = call
        if not (type(head) is str and head in HOLDING):
            whole = written((*call, *map(self.evaluate, acting)), self.place_of(call))
        return self.forget(whole, head) if isinstance(head, GivenUp) else self.give_up(whole)

    def place_of(self, expression: Expr) -> Place:
        """Where it is written, or else the statement in hand."""
        return expression.place if isinstance(expression, Located) else self.budget.place

    def _arguments(self, given: Sequence[Expr]) -> list[Expr]:
        found: list[Expr] = []
        for value in map(self.evaluate, given):
            found += value[1:] if has_head(value, "Sequence") else [value]
        return found

    def _applied(self, value: Call, call: Call) -> Expr:
        """The user's definitions come first, and then the built-in function."""
        head = value[0]
        for pattern, body in self.definitions.rules_for(value):
            for bindings in self._matcher.ways([value], pattern, {}):
                own = substituted(body, bindings)
                if not (has_head(own, "Condition") and len(own) == 3):
                    return value if own == value else self._deeper(own, True)
                if self._holds(own[2]):
                    return self._deeper(own[1], True)
        if head == "Range":
            return self._range(value, call)
        return self._built_in(value, call) if type(head) is str and head in FUNCTIONS else value

    def _built_in(self, value: Call, call: Call) -> Expr:
        head, *arguments = value
        try:
            if head in LISTABLE and (lengths := {len(a) for a in arguments if has_head(a, "List")}):
                (length,) = lengths
                self.budget.spend(length * len(arguments))
                rows = (
                    [a[n] if has_head(a, "List") else a for a in arguments]
                    for n in range(1, length)
                )
                return "List", *(self.evaluate((head, *row)) for row in rows)
            result = FUNCTIONS[head](*arguments)
        except (NotFollowed, TypeError, ValueError, IndexError):
            return self.give_up(call, f"{head} is not followed with these arguments")
        except (TooLarge, ZeroDivisionError):
            return self.give_up(call, "it divides by 0, or makes a huge number")
        self.budget.spend(len(result.value) if isinstance(result, String) else 0)
        if isinstance(result, Again):
            return self.evaluate(tuple(result))
        return value if result is None else result

    def _range(self, value: Call, call: Call) -> Expr:
        if not 1 < len(value) < 4 or any(type(n) is not int for n in value[1:]):
            return self.give_up(call, "Range is followed only for one or two integers")
        first, last = (1, *value[1:])[-2:]
        self.budget.spend(last - first)
        return "List", *range(first, last + 1)

    def _holds(self, test: Expr) -> bool:
        if isinstance(value := self.evaluate(test), GivenUp):
            raise _Undecided(value)
        if not is_settled(value):
            raise _Undecided(
                self.give_up(value, f"{spelled(value)} is neither True nor False here")
            )
        return bool(value == "True")

    def _compound(self, call: Call) -> Expr:
        return [self.evaluate(part) for part in ("Null", *call[1:])][-1]

    def _if(self, call: Call) -> Expr:
        test = self.evaluate(call[1]) if len(call) > 2 else None
        if test not in ("True", "False"):
            return self.give_up(call, "the condition of this If is neither True nor False")
        return self.evaluate((*call, "Null")[2 if test == "True" else 3])

    def _logic(self, call: Call) -> Expr:
        deciding = truth(call[0] == "Or")
        for part in call[1:]:
            if (value := self.evaluate(part)) == deciding:
                return value
            if value not in ("True", "False"):
                return self.give_up(call, "a condition is neither True nor False")
        return truth(call[0] != "Or")

    def _has_value(self, call: Call) -> Expr:
        value = self.evaluate(call[-1])
        return value if isinstance(value, GivenUp) else truth(value != call[-1])

    def _set(self, call: Call) -> Expr:
        if len(call) != 3:
            return self.give_up(call)
        head, target, value = call
        value = self.evaluate(value) if head in ("Set", "UpSet") else value
        if head.startswith("Set") or has_head(target, *_UP_VALUES):
            self._assign(target, value, call)
        return value if head == "Set" else "Null"

    def _assign(self, target: Expr, value: Expr, call: Call) -> None:
        self._changed()
        if type(target) is str:
            self.definitions.values[target] = value
        elif has_head(target, "Evaluate"):
            self._assign(self.evaluate(target), value, call)
        elif has_head(target, "List") and has_head(value, "List") and len(target) == len(value):
            for own, part in zip(target[1:], value[1:], strict=True):
                self._assign(own, part, call)
        elif has_head(target, "List", "Part", "Attributes", "Options", "DownValues", "MessageName"):
            cause = (
                value.cause
                if isinstance(value, GivenUp)
                else f"an assignment to {target[0]}{_SIGNS.get(target[0], '')} is not followed"
            )
            self.give_up(written(("Set", target, "Null"), self.place_of(call)), cause)
        elif isinstance(target, tuple):
            self._define(target, value, call)

    def _define(self, target: Call, value: Expr, call: Call) -> None:
        if has_head(target, "Condition") and len(target) == 3:
            return self._assign(target[1], ("Condition", value, target[2]), call)
        if not has_head(target, "Blank"):
            head = self.evaluate(target[0]) if target[0] in self.definitions.values else target[0]
            target = target[0] if isinstance(head, GivenUp) else head, *self._arguments(target[1:])
        if is_followed(target) and not any(isinstance(part, GivenUp) for part in walk(target)):
            self.definitions.define(target, value, self.budget)
            self._changed()
        else:
            cause = f"the pattern in this definition of {spelled(root(target))} is not followed"
            self.give_up(written(call, self.place_of(call)), cause)
        return None

    def _tagged(self, call: Call) -> Expr:
        """`f /: f[x] = y` is a plain definition; any other is an up-value."""
        if not (has_head(call[-1], "Set", "SetDelayed") and call[-1][1:]):
            return "Null"
        return self.evaluate(call[-1]) if root(call[-1][1]) in (call[1], *_UP_VALUES) else "Null"

    def _append_to(self, call: Call) -> Expr:
        if len(call) != 3 or not has_head(self.evaluate(call[1]), "List"):
            return self.give_up(call)
        return self.evaluate(("Set", call[1], ("Append", *call[1:])))

    def _clear(self, call: Call) -> Expr:
        if any(isinstance(name, tuple) for name in call[1:]):
            return self.give_up(call)
        for name in call[1:]:
            self.definitions.clear(spelled(name))
        self._changed()
        return "Null"


_HELD: dict[str, Callable[[Kernel, Call], Expr]] = {
    "CompoundExpression": Kernel._compound,
    "If": Kernel._if,
    **dict.fromkeys(["And", "Or"], Kernel._logic),
    "ValueQ": Kernel._has_value,
    **dict.fromkeys(["Set", "SetDelayed", "UpSet", "UpSetDelayed"], Kernel._set),
    "TagSet": Kernel._tagged,
    "AppendTo": Kernel._append_to,
    **dict.fromkeys(["Clear", "ClearAll", "Remove", "Unset"], Kernel._clear),
    "Pattern": lambda kernel, call: (*call[:2], *map(kernel.evaluate, call[2:])),
    "RuleDelayed": lambda kernel, call: (
        "RuleDelayed",
        *map(kernel.evaluate, call[1:2]),
        *call[2:],
    ),
    **dict.fromkeys(
        ["Condition", "PatternTest", "MessageName", "Definition", "Protect", "Unprotect"],
        lambda _, call: call,
    ),
}
