"""The strings and here-documents of a shell script, and what the script does with one of them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from feyncount._readers.madgraph.texts import PERCENT, UNKNOWN, Text

_TOKEN = re.compile(
    r"""(?P<blank>[ \t]+ | \\\n | (?<![^\s;])\#[^\n]*) | (?P<end>\n | ;+ | && | \|\| | [(){}](?!\S))
    | <<-?[ \t]*(?P<quoted>['"\\]?)(?P<mark>\w[-.\w]*)['"]?
    | (?P<operator><<< | >> | [|<>&()])
    | (?P<word>(?: '[^']*' | "(?:[^"\\]|\\.)*+" | \$\([^()]*\) | \\. | [^\s;|<>&()] )++)""",
    re.S | re.X,
)
_PIECE = re.compile(r"""\$?'([^']*)' | "((?:[^"\\]|\\.)*+)" | ([^'"]+)""", re.S | re.X)
_EXPANSION = re.compile(r"\\([$`\"\\>])|\$(?:(\w+)|\{([^}]*)\}|\([^)]*\)+|[$@*#?!])|`[^`]*`")
_ASSIGNMENT = re.compile(r"(\w+)\+?=")
_EDITORS = {"sed", "awk", "perl", "envsubst", "tr", "m4", "grep", "head", "tail", "ed"}


class _Here(NamedTuple):
    line: int
    body: str
    quoted: bool


class _Pipeline(NamedTuple):
    """A command or a pipeline: its words and operators, and its here-documents."""

    line: int
    words: list[str]
    documents: list[_Here]

    @property
    def file(self) -> str | None:
        """The one that it writes."""
        after = (b for a, b in zip(self.words, self.words[1:], strict=False) if a in (">", ">>"))
        return next(map(_bare, after), None)

    @property
    def variable(self) -> str | None:
        """The one that it sets."""
        found = (_ASSIGNMENT.match(word) for word in self.words[:2])
        return next((match[1] for match in found if match), None)

    def text(self, known: dict[str, str]) -> Text:
        """What it prints, assigns or feeds to a command."""
        words = self.words
        for line, body, quoted in self.documents:
            return Text(line, body if quoted else _expanded(body, known))
        if "<<<" in words[:-1]:
            return Text(self.line, _value(words[words.index("<<<") + 1], known) + "\n")
        for start, command in enumerate(words):
            if command in ("echo", "printf"):
                return Text(self.line, _printed(command, words[start + 1 :], known))
        for word in filter(_ASSIGNMENT.match, words[:2]):
            return Text(self.line, _value(word.partition("=")[2], known))
        return Text(self.line, UNKNOWN)


class ShellScript:
    """It is cut into statements, and never run."""

    language = "shell"

    def __init__(self, text: str) -> None:
        self._statements = _statements(text)
        self.texts = [statement.text({}) for statement in self._statements]

    def has_command(self, *names: str) -> bool:
        """Whether a statement starts with one of these words."""
        return any(own.words[0].lower() in names for own in self._statements if own.words)

    def versions(self, number: int) -> Iterator[Text]:
        """The text is followed through one variable, and into the files that it is written to."""
        start, content = self._statements[number], self.texts[number].content
        known = {start.variable: content} if start.variable else {}
        users = [start]
        for name in known:
            for other in (own for own in self._statements if own is not start):
                texts = [*other.words, *(here.body for here in other.documents)]
                if other.variable == name:
                    yield Text(other.line, UNKNOWN)
                elif any(re.search(rf"\$\{{?{name}\b", text) for text in texts):
                    users.append(other)
        for user in users:
            yield (
                Text(user.line, UNKNOWN)
                if user.variable and user is not start
                else user.text(known)
            )
            yield from self._in_file(user, known)

    def _in_file(self, writer: _Pipeline, known: dict[str, str]) -> Iterator[Text]:
        """What its file holds as it grows. An editor could do anything to it, also in a pipe."""
        file, content = writer.file, ""
        for other in self._statements:
            names_it = other is writer or (file is not None and file in map(_bare, other.words))
            if names_it and _EDITORS & {*other.words}:
                yield Text(other.line, UNKNOWN)
            if names_it and other.words[:1] in (["cp"], ["mv"]) and _bare(other.words[-1]) == file:
                content += UNKNOWN
            if other is writer or (names_it and other.file == file):
                content += other.text(known).content
                if other.line > writer.line or other is writer:
                    yield Text(other.line, content)
        if "-n" in writer.words and not file:  # whatever is printed next goes on its line
            yield Text(writer.line, content + UNKNOWN)


def _statements(text: str) -> list[_Pipeline]:
    found, marks, place, line = [_Pipeline(1, [], [])], [], 0, 1
    while match := _TOKEN.match(text, place):
        place, line = match.end(), line + match[0].count("\n")
        if match["mark"]:
            marks.append((found[-1], match["mark"], bool(match["quoted"])))
        elif match["word"] or match["operator"]:
            found[-1].words.append(match[0])
        while match[0] == "\n" and marks:
            owner, mark, quoted = marks.pop(0)
            end = re.compile(rf"^[ \t]*{re.escape(mark)}[ \t]*$|\Z", re.M).search(text, place)
            assert end is not None
            owner.documents.append(_Here(line, text[place : end.start()], quoted))
            place, line = end.end(), line + text.count("\n", place, end.end())
        if match["end"]:
            found.append(_Pipeline(line, [], []))
    return found


def _printed(command: str, words: list[str], known: dict[str, str]) -> str:
    """What `echo` or `printf` makes of the words after it."""
    end = next((n for n, word in enumerate(words) if word in (">", ">>", "|", "&", ")")), None)
    flags = [word for word in words[:end] if re.fullmatch("-[neE]+", word)]
    values = [_value(word, known) for word in words[:end] if word not in flags]
    if command == "echo":
        return " ".join(values) + ("" if "n" in "".join(flags) else "\n")
    if values and values[0] in ("%s", "%s\n", "%b", "%b\n"):
        return "".join(value + values[0][2:] for value in values[1:])
    return PERCENT.sub(UNKNOWN, "".join(values[:1])) + "".join(f"\n{own}" for own in values[1:])


def _value(word: str, known: dict[str, str]) -> str:
    """Without its quotes."""
    pieces = _PIECE.findall(word)
    text = "".join(single + _expanded(double + bare, known) for single, double, bare in pieces)
    return text.replace("\\n", "\n")


def _expanded(text: str, known: dict[str, str]) -> str:
    return _EXPANSION.sub(lambda found: found[1] or known.get(found[2] or found[3], UNKNOWN), text)


def _bare(word: str) -> str:
    return re.sub(r"""["'{}]""", "", word)
