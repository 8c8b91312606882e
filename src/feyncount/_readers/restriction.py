"""Which couplings of a UFO model vanish at the values of a restriction card."""

import os
from contextlib import suppress
from pathlib import Path

from feyncount._errors import FeyncountError, Place, nearest, quote
from feyncount._readers.card import Card, parse_card
from feyncount._readers.expressions import Evaluator
from feyncount._readers.text import read_text
from feyncount._readers.ufo_files import UfoFiles
from feyncount._readers.ufo_syntax import Declaration, Module, read_module

# MadGraph's rule: a coupling below the first size is a rounding error, unless another one lies
# between the two sizes, which shows that the model has couplings that small.
_ROUNDING, _SMALL = 1e-13, 1e-10


def vanishing_couplings(
    files: UfoFiles, card_name: str, couplings: Module, notices: list[str]
) -> set[str]:
    """The variables of the couplings that vanish; what had to be assumed goes to `notices`."""
    text, card_file = _find_card(files, card_name)
    card = parse_card(text, card_file)
    evaluator = _with_functions(files)
    given, missing = 0, []
    for parameter in read_module(*files.read("parameters.py"), "Parameter").declarations:
        name, value = parameter.literal("name", str), None
        if parameter.literal("nature", str) == "external":
            value = _look_up(card, parameter)
            given += value is not None
            missing += [name] * (value is None)
        evaluator.values[name] = (
            evaluator.evaluate(parameter.node("value"), parameter.place)
            if value is None
            else complex(value)
        )
    if not given:
        raise FeyncountError(
            "the card sets none of the model's parameters; is it a card for this model?",
            Place(card_file, 1),
        )
    if missing:
        names = ", ".join(missing[:10]) + ", ..." * (len(missing) > 10)
        notices.append(f"{card_file} does not set {names}: the model's own values are used")
    sizes = {
        variable: abs(evaluator.evaluate(coupling.node("value"), coupling.place))
        for variable, coupling in couplings.variables.items()
    }
    strict = any(_ROUNDING <= size < _SMALL for size in sizes.values())
    return {name for name, size in sizes.items() if size == 0 or (size < _ROUNDING and not strict)}


def _find_card(files: UfoFiles, name: str) -> tuple[str, str]:
    """A path; or a card in the model's folder, perhaps by MadGraph's short name for it."""
    path = Path(os.path.expanduser(name))
    own = next((card for card in (f"restrict_{name}.dat", name) if card in files.names), None)
    if os.path.dirname(name) or (own is None and os.path.isfile(path)):
        return read_text(path, "restriction card"), name
    if own is None:
        hint = nearest(name, (card for card in files.names if card.endswith(".dat")))
        raise FeyncountError(f"no restriction card {quote(name)} here or in the model; {hint}")
    text, file = files.read(own)
    if os.path.isfile(path) and read_text(path, "restriction card") != text:
        raise FeyncountError(
            f"{quote(name)} is a file here, and also a different card of the model; "
            f"write ./{name} for this one, or give the path of the model's"
        )
    return text, file


def _with_functions(files: UfoFiles) -> Evaluator:
    """What cannot be read, as in Python 2, is skipped.

    The usual functions are built in, and any other is refused by name where it is called.
    """
    evaluator, functions = Evaluator(), []
    with suppress(FeyncountError):
        functions = read_module(*files.read("function_library.py"), "Function").declarations
    for function in functions:
        with suppress(FeyncountError):
            body = evaluator.parse(function.literal("expression", str), function.place)
            given = function.literal("arguments", object)  # often ('z'), without its comma
            names = tuple(map(str, given if isinstance(given, list | tuple) else [given]))
            evaluator.functions[function.literal("name", str)] = names, body
    return evaluator


def _look_up(card: Card, parameter: Declaration) -> float | None:
    block, code = parameter.literal("lhablock", str).lower(), parameter.literal("lhacode", list)
    if not all(isinstance(number, int) for number in code):
        parameter.fail("'lhacode' must be a list of integers")
    if (block, tuple(code)) in card:
        return card[block, tuple(code)][0]
    for (other_block, other), (value, place) in card.items():
        if other_block == block and [*other, value] == code:
            raise FeyncountError("this entry has a code but no value; add one", place)
    return None
