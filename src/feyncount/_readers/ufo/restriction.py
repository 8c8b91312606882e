"""Which couplings and masses of a UFO model vanish at the values of a restriction card."""

from feyncount._readers.ufo.interpreter import Interpreter
from feyncount._readers.ufo.operations import FORMULAS
from feyncount._readers.ufo.param_card import ParameterCard
from feyncount._readers.ufo.values import Declared, Scope
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.wording import some_of

# MadGraph's rule: a coupling below the first size is a rounding error, unless another one lies
# between the two sizes, which shows that the model has couplings that small.
_ROUNDING, _SMALL = 1e-13, 1e-10


def vanishing(
    interpreter: Interpreter, text: str, card_file: str, notices: list[str]
) -> set[Declared]:
    """The parameters and couplings that vanish; what had to be assumed goes to `notices`."""
    card = ParameterCard(text, card_file)
    interpreter.load("parameters", needed=True)
    interpreter.load("function_library", needed=False)  # the usual functions are built in
    names: Scope = dict(FORMULAS)
    for function in interpreter.objects("Function"):
        if all(isinstance(function.attributes.get(key), str) for key in ("name", "expression")):
            names[str(function)] = function

    def value_of(declared: Declared) -> complex:
        return interpreter.evaluator.formula(declared.get("value", object), names, declared.place)

    zeros, given, missing = set(), 0, []
    for parameter in interpreter.objects("Parameter"):
        name, value = parameter.get("name", str), None
        if parameter.get("nature", str) == "external":
            value = _look_up(card, parameter)
            given += value is not None
            if value is None:
                missing.append(name)
        names[name] = value_of(parameter) if value is None else complex(value)
        if not names[name]:
            zeros.add(parameter)
    if not given:
        raise FeyncountError(
            "the card sets none of the model's parameters; is it a card for this model?",
            Place(card_file, 1),
        )
    if missing:
        shown = some_of(missing, 10)
        notices.append(f"{card_file} does not set {shown}: the model's own values are used")
    sizes = {coupling: abs(value_of(coupling)) for coupling in interpreter.objects("Coupling")}
    strict = any(_ROUNDING <= size < _SMALL for size in sizes.values())
    small = {coupling for coupling, size in sizes.items() if 0 < size < _ROUNDING and not strict}
    if small and interpreter.has_file("CT_couplings"):
        notices.append(
            f"couplings below {_ROUNDING:g} count as zero ({some_of(sorted(map(str, small)), 3)}); "
            "MadGraph keeps them, and their diagrams, if a value in CT_couplings.py is nearly as "
            "small"
        )
    return zeros | small | {coupling for coupling, size in sizes.items() if not size}


def _look_up(card: ParameterCard, parameter: Declared) -> float | None:
    block, code = parameter.get("lhablock", str).lower(), parameter.get("lhacode", list)
    if not all(isinstance(number, int) for number in code):
        parameter.fail("'lhacode' must be a list of integers")
    entries = card.entries(block)
    if tuple(code) in entries:
        return entries[tuple(code)][0]
    for other, (value, place) in entries.items():
        if [*other, value] == code:
            raise FeyncountError("this entry has a code but no value; add one", place)
    return None
