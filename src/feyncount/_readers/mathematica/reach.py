"""What an expression that is not followed could use, and so what it could change."""

from feyncount._readers.budget import Budget
from feyncount._readers.mathematica.definitions import ASSIGNING, Definitions, changed_by
from feyncount._readers.mathematica.expressions import Call, Expr, has_head, items, spelled, walk
from feyncount._readers.mathematica.functions import FUNCTIONS, NOT_FOLLOWED
from feyncount._readers.mathematica.patterns import PATTERNS

_PROTECTED = {
    *(*FUNCTIONS, *NOT_FOLLOWED, *PATTERNS, *ASSIGNING, "List", "Rule", "RuleDelayed", "Slot"),
    *("CompoundExpression", "And", "Or", "Range", "True", "False", "Null", "I", "Pi"),
}


class Reach:
    """The `symbols` and the `calls` in it, and in the definitions that those lead to.

    A function that is only named there, as in Map[f, list], counts as a call without arguments.
    """

    def __init__(self, expression: Expr, definitions: Definitions, budget: Budget) -> None:
        self.symbols, self.calls = set[str](), list[Call]()
        self._stand_ins = {"Slot", "Evaluate"}  # an assignment to these goes to something else
        waiting = [expression]
        for own in waiting:  # the list grows
            self.calls += [(own,)] if type(own) is str else []
            for part in walk(own):
                budget.spend(1)
                if type(part) is str and part not in self.symbols:
                    self.symbols.add(part)
                    self._stand_ins |= definitions.parameters(part)
                    waiting += definitions.bodies(part)
                elif isinstance(part, tuple):
                    self.calls += [part, *((name,) for name in part[1:] if type(name) is str)]
                    self._stand_ins |= _local_names(part)

    def changed(self) -> set[str]:
        """The symbols that it assigns to; if it does so indirectly, all that it has."""
        targets = {name for call in self.calls for name in changed_by(call)}
        is_named = any(len(call) == 1 and call[0] in ASSIGNING for call in self.calls)
        if is_named or targets & self._stand_ins:
            targets |= self.symbols
        return targets - _PROTECTED


def _local_names(call: Call) -> set[str]:
    """Those that With or Function replace by something else."""
    if not (has_head(call, "With", "Function") and len(call) > 2):
        return set()
    return {spelled(own[1] if has_head(own, "Set") and own[1:] else own) for own in items(call[1])}
