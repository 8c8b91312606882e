"""Python source as a syntax tree. It is parsed, and never run."""

import ast
import re
import warnings
from typing import Any

from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.settings import BORROWING

_OLD_PRINT = re.compile(r"^([ \t]*)print[ \t]+['\"][^;\n]*$", re.MULTILINE)


def parse(text: str, place: Place, mode: str = "exec") -> Any:
    """The statements of a file or, in the mode `eval`, the expression at `place`."""
    try:
        with BORROWING, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # TeX names are full of unknown escapes
            return getattr(ast.parse(text, mode=mode), "body", None)
    except SyntaxError as error:
        cause = f"cannot read this as Python ({error.msg}); mend the line"
        raise FeyncountError(cause, Place(place.file, place.line or error.lineno or 1)) from None
    except (RecursionError, MemoryError, ValueError):
        cause = "an expression is too long or nested too deeply; break it up"
        raise FeyncountError(cause, Place(place.file, place.line or 1)) from None


def parse_file(text: str, file: str) -> Any:
    """Python 2's way to print a message does no harm, unless more is done on its line."""
    try:
        return parse(text, Place(file))
    except FeyncountError:
        return parse(
            _OLD_PRINT.sub(lambda m: m[0] if "(" in m[0] else f"{m[1]}pass", text), Place(file)
        )
