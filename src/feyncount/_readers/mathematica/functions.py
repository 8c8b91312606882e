"""The built-in functions that are worked out, and those that are known not to be.

Each takes the values of its arguments, and returns None to stay as it is. The list of those that
are not followed matters: any other name is taken for a symbol of the model, which is never 0.
"""

import operator
import re
from collections.abc import Callable
from itertools import pairwise

from feyncount._readers.mathematica.algebra import plus, power, times
from feyncount._readers.mathematica.expressions import (
    Expr,
    Real,
    String,
    has_head,
    is_number,
    items,
    root,
    truth,
    walk,
)


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


LOOPS = _names(
    "Do For While Table Array Map MapAll MapAt MapIndexed MapThread MapApply Scan Fold "
    "FoldList Nest NestList NestWhile FixedPoint Outer Inner Sum Product ParallelDo "
    "ParallelTable ParallelMap"
)
SCOPES = _names("Function Block Module With DynamicModule Manipulate Hold HoldForm Defer")
BRANCHES = _names("If Which Switch Piecewise Check CheckAbort TimeConstrained Assert")
# Those of them that do not start by working their arguments out.
HOLDING = (SCOPES | BRANCHES) | _names(
    "Do For While Table Sum Product ParallelDo ParallelTable Unevaluated Catch"
)
NOT_FOLLOWED = (LOOPS | SCOPES | BRANCHES) | _names(
    "ReplaceAll ReplaceRepeated Replace ReplacePart Select Cases DeleteCases DeleteDuplicates "
    "Delete Drop Take Insert Part Extract First Last Rest Most Position Pick Union "
    "Intersection Complement Sort SortBy Reverse Riffle Partition Permutations Subsets Tuples "
    "Thread Through Transpose Total Dot Tr Det Inverse IdentityMatrix DiagonalMatrix "
    "ConstantArray PadLeft PadRight Catenate Level Distribute Simplify FullSimplify Expand "
    "ExpandAll Factor Together Apart Cancel Collect ComplexExpand Refine PowerExpand "
    "TrigExpand TrigReduce Coefficient D Series Normal Limit Integrate N Chop Rationalize "
    "Round Floor Ceiling Mod Quotient Min Max Sign Signature LeviCivitaTensor Boole UnitStep "
    "Binomial Factorial FreeQ MemberQ MatchQ Count Head NumericQ Positive Negative AtomQ "
    "ListQ StringQ VectorQ StringMatchQ StringContainsQ StringTake StringDrop StringSplit "
    "Symbol ToExpression Association Import Read ReadList Input Environment FileExistsQ Out "
    "Unevaluated ReleaseHold Return Throw Catch Goto Composition RightComposition Options "
    "DownValues OptionValue RandomInteger RandomChoice"
)
# They change their first argument in ways that are not followed.
CHANGES = _names(
    "AddTo SubtractFrom TimesBy DivideBy Increment Decrement PreIncrement PreDecrement "
    "PrependTo SetAttributes ClearAttributes"
)
# Their values depend on the computer, or on how Mathematica was started.
SYSTEM = _names(
    "$FrontEnd $Notebooks $CommandLine $ScriptCommandLine $Version $VersionNumber "
    "$OperatingSystem $System $SystemID $MachineName $BatchInput $ProcessorCount $KernelCount "
    "$UserName"
)
LISTABLE = frozenset({"Plus", "Times", "Power", "Sqrt", "Conjugate", "Subtract", "Minus", "Divide"})
_COMPARISONS = ("Equal", "Unequal", "Less", "LessEqual", "Greater", "GreaterEqual")
_CONSTANTS = ("Pi", "Degree", "E", "I", "Infinity", "GoldenRatio", "EulerGamma")
_LOOKS_BUILT_IN = re.compile("[A-Z][a-z]+([A-Z][a-z]*|[0-9]+)*|GCD|LCM")
_INERT = (*_COMPARISONS, "List", "Rule", "Plus", "Times", "Power", "Not", "Index", "IndexDelta")
_REAL = ("IndexDelta", "KroneckerDelta", "Abs", "Re", "Im")


class NotFollowed(Exception):
    """These arguments are beyond what is worked out."""


def _compare(test: Callable[[Expr, Expr], bool]) -> Callable[..., Expr]:
    def compare(*values: Expr) -> Expr:
        is_exact = all(map(is_number, values))
        if test in (operator.eq, operator.ne):
            is_exact |= len({*values}) == 1 or all(
                isinstance(v, String) or v in ("True", "False") for v in values
            )
        return truth(all(test(a, b) for a, b in pairwise(values))) if is_exact else None

    return compare


def is_settled(value: Expr) -> bool:
    """Whether Mathematica would surely leave it as it is. Only then can a test on it fail.

    >>> [is_settled(value) for value in (("Less", "j", 2), ("PrimeQ", 2), ("Less", 3, "Pi"))]
    [True, False, False]
    """
    for part in walk(value):
        head = root(part) if isinstance(part, tuple) else None
        if type(head) is str and head not in _INERT and _LOOKS_BUILT_IN.fullmatch(head):
            return False
        if isinstance(part, Real) or (head in _COMPARISONS and _is_constant(part)):
            return False
    return True


def _is_constant(value: Expr) -> bool:
    if isinstance(value, tuple):
        return has_head(value, *FUNCTIONS) and all(map(_is_constant, value[1:]))
    return type(value) is not str or value in _CONSTANTS


def _test(test: Callable[..., bool]) -> Callable[..., str]:
    """One that is always True or False."""

    def decide(*values: Expr) -> str:
        if not all(map(is_settled, values)) and (len(values) < 2 or len({*values}) > 1):
            raise NotFollowed
        return truth(test(*values))

    return decide


def _elementary(name: str, at_zero: int | None, parity: int) -> Callable[[Expr], Expr]:
    """`parity` is 1 for an even function and -1 for an odd one. No special value may be missed."""

    def function(angle: Expr) -> Expr:
        if angle == 0 and at_zero is not None:
            return at_zero
        quarters = times(2, angle, power("Pi", -1))
        if name in ("Sin", "Cos") and type(quarters) is int:
            return (0, 1, 0, -1)[(quarters + (name == "Cos")) % 4]
        terms = angle[1:] if has_head(angle, "Plus") else [angle]
        if _is_constant(angle) or any(_is_constant(t) and "Pi" in walk(t) for t in terms):
            raise NotFollowed
        if parity and repr(opposite := times(-1, angle)) < repr(angle):
            return times(parity, (name, opposite))
        return None

    return function


def _part_of_a_number(of_rational: Callable[[Expr], Expr]) -> Callable[[Expr], Expr]:
    def part(value: Expr) -> Expr:
        if not is_number(value) and _is_constant(value):
            raise NotFollowed
        return of_rational(value) if is_number(value) else None

    return part


def _conjugate(value: Expr) -> Expr:
    if is_number(value) or value == "Pi" or has_head(value, *_REAL):
        return value
    if has_head(value, "Plus", "Times"):
        return Again((value[0], *(("Conjugate", part) for part in value[1:])))
    if has_head(value, "Power") and is_number(value[1]) and value[1] > 0 and is_number(value[-1]):
        return value
    if has_head(value, "Conjugate"):
        return value[-1]
    return times(-1, "I") if value == "I" else None


class Again(tuple[Expr, ...]):
    """A result that has yet to be evaluated."""


def _delta(name: str) -> Callable[[Expr, Expr], Expr]:
    def delta(first: Expr, second: Expr) -> Expr:
        if first == second or type(first) is type(second) is int:
            return int(first == second)
        return name, *sorted([first, second], key=repr)

    return delta


def _lists(*values: Expr) -> None:
    if not all(has_head(value, "List") for value in values):
        raise NotFollowed


def _join(*lists: Expr) -> Expr:
    if not all(isinstance(own, tuple) and own[0] == lists[0][0] for own in lists):
        raise NotFollowed
    return lists[0][0], *(item for own in lists for item in own[1:])


def _flatten(value: Expr) -> Expr:
    _lists(value)
    return "List", *items(value)


def _append(value: Expr, last: Expr) -> Expr:
    _lists(value)
    return *value, last


def _prepend(value: Expr, first: Expr) -> Expr:
    _lists(value)
    return "List", first, *value[1:]


def _apply(head: Expr, value: Expr) -> Expr:
    _lists(value)
    return Again((head, *value[1:]))


def _length(value: Expr) -> int:
    _lists(value)
    return len(value) - 1


def _texts(value: Expr) -> list[str]:
    if not all(isinstance(own, String) for own in items(value)):
        raise NotFollowed
    return [own.value for own in items(value)]


def _to_string(value: Expr) -> String:
    if type(value) not in (int, str, String):
        raise NotFollowed
    return value if isinstance(value, String) else String(str(value))


def _string_replace(text: Expr, rule: Expr) -> String:
    if not has_head(rule, "Rule"):
        raise NotFollowed
    whole, old, new = _texts(("List", text, *rule[1:]))
    if not old or whole.count(old) * len(new) > 10_000:
        raise NotFollowed
    return String(whole.replace(old, new))


FUNCTIONS: dict[str, Callable[..., Expr]] = {
    "Plus": plus,
    "Times": times,
    "Power": power,
    "Sqrt": lambda value: power(value, power(2, -1)),
    "Conjugate": _conjugate,
    "Subtract": lambda first, second: plus(first, times(-1, second)),
    "Minus": lambda value: times(-1, value),
    **dict.fromkeys(["Divide", "Rational"], lambda first, second: times(first, power(second, -1))),
    "Complex": lambda real, imaginary: plus(real, times("I", imaginary)),
    "Re": _part_of_a_number(lambda value: value),
    "Im": _part_of_a_number(lambda _: 0),
    "Abs": _part_of_a_number(abs),
    **{
        name: _elementary(name, at_zero, parity)
        for names, at_zero, parity in [
            ("Sin Tan Sinh Tanh ArcSin ArcTan", 0, -1),
            ("Cos Cosh Sec", 1, 1),
            ("Cot Csc", None, -1),
            ("Exp", 1, 0),
            ("ArcCos Arg", None, 0),
        ]
        for name in names.split()
    },
    "Log": lambda *values: 0 if values[-1:] == (1,) else None,
    "KroneckerDelta": _delta("KroneckerDelta"),
    "IndexDelta": _delta("IndexDelta"),
    "Equal": _compare(operator.eq),
    "Unequal": lambda first, second: _compare(operator.ne)(first, second),
    "Less": _compare(operator.lt),
    "LessEqual": _compare(operator.le),
    "Greater": _compare(operator.gt),
    "GreaterEqual": _compare(operator.ge),
    "SameQ": _test(lambda *values: len({*values}) < 2),
    "UnsameQ": _test(lambda *values: len({*values}) == len(values)),
    "Not": lambda value: {"True": "False", "False": "True"}.get(value),
    "TrueQ": _test(lambda value: bool(value == "True")),
    "IntegerQ": _test(lambda value: type(value) is int),
    "NumberQ": _test(is_number),
    "OddQ": _test(lambda value: type(value) is int and value % 2 == 1),
    "EvenQ": _test(lambda value: type(value) is int and value % 2 == 0),
    "Identity": lambda value: value,
    "Evaluate": lambda value: value,
    "Quiet": lambda value, *_: value,
    **dict.fromkeys(["Timing", "AbsoluteTiming"], lambda value: ("List", "seconds", value)),
    "Join": _join,
    "Flatten": _flatten,
    "Append": _append,
    "Prepend": _prepend,
    "Apply": _apply,
    "Length": _length,
    "ToString": _to_string,
    "StringJoin": lambda *values: String("".join(_texts(("List", *values)))),
    "StringReplace": _string_replace,
    "FileNameJoin": lambda value: String("/".join(_texts(value))),
}
