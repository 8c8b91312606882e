"""Undo what a PDF or a word processor does to typed text."""

import re

_QUOTES = {
    **dict.fromkeys("\u2018\u2019\u201a\u2032\u00b4", "'"),
    **dict.fromkeys("\u201c\u201d\u201e", '"'),
}
# A curly quote within a properly quoted string is just text.
_STRING_OR_QUOTE = f"""'[^'\n]*'|"[^"\n]*"|[{"".join(_QUOTES)}]"""
_PLAIN = str.maketrans(
    {
        **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\u207b", "-"),
        **dict.fromkeys("\u00a0\u2002\u2003\u2009\u202f\u3000", " "),
        **dict.fromkeys("\u200b\u2060\ufeff\u00ad", ""),
        **dict.fromkeys("\u2192\u27f6\u21d2\u2794", " > "),
        **dict.fromkeys("\u02dc\u223c", "~"),
        "\u207a": "+",
        "\u02c6": "^",
        "\u2264": "<=",
        "\u2265": ">=",
        "\ufb01": "fi",
        "\ufb02": "fl",
    }
)


def plain(text: str) -> str:
    """Replace curly quotes, Unicode minus signs, arrows and odd spaces by their ASCII kin."""
    if text.isascii():
        return text
    return re.sub(_STRING_OR_QUOTE, lambda m: _QUOTES.get(m[0], m[0]), text).translate(_PLAIN)
