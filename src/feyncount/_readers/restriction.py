"""Which couplings of a UFO model vanish at the values of a restriction card."""

import os
from pathlib import Path

from feyncount._errors import FeyncountError, Place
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
    used = ("name", "nature", "value", "lhablock", "lhacode")
    given, missing = 0, []
    for parameter in read_module(*files.read("parameters.py"), "Parameter", used).declarations:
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
    if os.path.isfile(path) or os.path.dirname(name):
        return read_text(path, "restriction card"), name
    short = f"restrict_{name}.dat"
    return files.read(short if short in files.names else name)


def _with_functions(files: UfoFiles) -> Evaluator:
    evaluator = Evaluator()
    if "function_library.py" not in files.names:
        return evaluator
    try:
        library = read_module(*files.read("function_library.py"), "Function", ("expression",))
        for function in library.declarations:
            body = evaluator.parse(function.literal("expression", str), function.place)
            single = getattr(function.node("arguments"), "value", None)  # ('z') lacks its comma
            names = (single,) if single else function.literal("arguments", tuple)
            evaluator.functions[function.literal("name", str)] = tuple(map(str, names)), body
    except FeyncountError:
        pass  # Python 2, perhaps. The usual functions are built in, and others are refused by name.
    return evaluator


def _look_up(card: Card, parameter: Declaration) -> float | None:
    code = parameter.literal("lhacode", list)
    if not all(isinstance(number, int) for number in code):
        parameter.fail("'lhacode' must be a list of integers")
    return card.get((parameter.literal("lhablock", str).lower(), tuple(code)))
