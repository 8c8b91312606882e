"""The card within a Python or a shell script, which is never run.

It must be a single text, and every use that the script makes of it must leave the commands that
count as they are.
"""

import re

from feyncount._readers.madgraph.card import Command, commands
from feyncount._readers.madgraph.python_script import read_python
from feyncount._readers.madgraph.shell_script import ShellScript
from feyncount._readers.madgraph.texts import UNKNOWN, Script, Text
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.wording import some_of

GENERATES = re.compile(r"(?:^|;)[ \t]*(?:generate|add[ \t]+process)[ \t]", re.I | re.M)

_COUNTS = re.compile(  # a command on which a count may depend
    r"(?:^|;)[ \t]*(?:(?:generate|(?:add[ \t]+)?process)[ \t][^\n]*[>\0]|import[ \t]+model"
    r"|define[ \t]+\S+[ \t]*=|set[ \t]+(?:gauge|group_sub|ignore_six|default_unset|nlo_mixed))",
    re.I | re.M,
)
_PYTHON_LINE = re.compile(r"^(?:from \S+ import |def \w+\(|\w+ *= *[rf]?(?:'{3}|\"{3}))", re.M)
_SHELL_LINE = re.compile(
    r"^[ \t]*(?:(?:echo|printf|export|cat)[ \t]|[^#!\n]*<<-?[ \t]*['\"\\]?\w)", re.M
)


def script_commands(text: str, name: str) -> list[Command] | None:
    """The commands of the one card in a script, or None if the text is no script."""
    if (python := read_python(text, name)) is not None:
        return _card(python, name)
    first_line = text.partition("\n")[0]
    interpreter = first_line if first_line.startswith("#!") else ""
    has_card = GENERATES.search(text)  # a plain card may have any first line, and any name
    is_python = "python" in interpreter or name.endswith(".py")
    if not is_python and (_SHELL_LINE.search(text) or ("sh" in interpreter and not has_card)):
        shell = ShellScript(text)
        return None if shell.has_command("generate", "add") else _card(shell, name)
    if _PYTHON_LINE.search(text) or (is_python and not has_card):
        cause = "it is not Python 3, so its strings cannot be read"
        raise _refusal("Python", cause, Place(name, 1))
    return None


def _refusal(language: str, cause: str, place: Place) -> FeyncountError:
    return FeyncountError(
        f"this is a {language} script, which is never run, and {cause}; give the card that it "
        "writes, such as Cards/proc_card_mg5.dat in MadGraph's output",
        place,
    )


def _card(script: Script, name: str) -> list[Command]:
    language, texts = script.language, script.texts
    numbers = [n for n, text in enumerate(texts) if _COUNTS.search(text.content)]
    if not any(GENERATES.search(texts[n].content) for n in numbers):
        raise _refusal(language, "none of its strings has a 'generate' line", Place(name, 1))
    card, *others = (texts[n] for n in numbers)
    if others:
        lines = some_of([str(text.line) for text in (card, *others)], 10)
        cause = f"it has several cards or pieces of one (lines {lines})"
        raise _refusal(language, cause, Place(name, others[0].line))
    counting = _counting(card, name)
    for place in (place for text, place in counting if UNKNOWN in text):
        raise _refusal(language, "it fills in a part of this command as it runs", place)
    for version in script.versions(numbers[0]):
        if [text for text, _ in _counting(version, name)] != [text for text, _ in counting]:
            raise _refusal(language, "it may change its card here", Place(name, version.line))
    found = commands(card.content, name, card.line)
    return [Command(text.replace(UNKNOWN, "..."), place) for text, place in found]


def _counting(card: Text, name: str) -> list[Command]:
    """The commands on which a count depends, or may once they are filled in."""
    found, launched = [], False
    for command in commands(card.content, name, card.line):
        text = command[0]
        if _COUNTS.match(text) or (UNKNOWN in text and _may_be_a_command(text, launched)):
            found.append(command)
        launched = text.lower().startswith("launch") or (launched and not _COUNTS.match(text))
    return found


def _may_be_a_command(text: str, launched: bool) -> bool:
    """Whether what is filled in could be, or complete, a command that counts. Answers cannot."""
    word, second = [*text.lower().split(), ""][:2]
    if word == "set":
        return UNKNOWN in second and not launched
    return word in ("import", "add", "define") or (UNKNOWN in word and not launched)
