"""QGRAF model files."""

import os
import re
from typing import NamedTuple

from feyncount._model.names import resolve
from feyncount._model.parts import Field, Vertex, with_texts
from feyncount._model.physics import Physics
from feyncount._model.theory import Draft, Theory
from feyncount._model.variants import with_functions
from feyncount._readers.text import PathLike, read_text
from feyncount._readers.tokens import Token, Tokens
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.wording import nearest, quote

Value = tuple[str, ...]  # as written: one text, or those of a field and its antifield
Functions = dict[str, Value]

_SIGNS = {"+": False, "+1": False, "1": False, "-": True, "-1": True}
_KEYWORDS = ("notadpole", "external")
_INTEGER = re.compile(r"[+-]?[0-9]{1,18}")
_DECLARATIONS = (
    *("constant", "submodel", "sector", "p_sector", "v_sector"),
    *("function", "f_function", "p_function", "v_function"),
)


class _Entry(NamedTuple):
    """A propagator or a vertex; `sector` is None outside sectors."""

    words: list[str]
    functions: Functions
    sector: str | None
    place: Place


def read_qgraf_model(
    path: PathLike,
    submodel: str | None,
    loop_order: str | None = None,
    named_at: Place | None = None,
) -> Theory:
    """Read a model file, or one submodel of it."""
    file = _ModelFile(Tokens(read_text(path, "model file", named_at), str(path)))
    sectors = file.sectors_of(submodel, named_at or Place(str(path)))
    draft = Draft()
    if not file.propagators:
        raise FeyncountError(
            "no propagator such as [e, ebar, -] is declared; is this a QGRAF model file?",
            Place(str(path), 1),
        )
    for entry, functions in file.integers(file.propagators, "p"):
        if entry.sector in sectors:
            draft.add_field(_field(entry, functions), entry.place)
    if loop_order is not None:
        loop_order = file.demand_integers(loop_order)
    for entry, orders in file.integers(file.vertices, "v"):
        draft.add_orders(orders)
        if entry.sector in sectors:
            try:
                vertex = Vertex(entry.words, orders, loops=orders.get(loop_order or "", 0))
            except FeyncountError as error:
                hint = (
                    ". A propagator needs its sign: [a, abar, -]"
                    if len(entry.words) == 2 and "infinite" in str(error)
                    else ""
                )
                raise FeyncountError(f"{error}{hint}", entry.place) from None
            texts = _texts(file.functions_of(entry, "v"))
            draft.add_vertex(with_texts(vertex, texts), entry.place)
    used = [(e.words, file.functions_of(e, "p")) for e in file.propagators if e.sector in sectors]
    physics = Physics(
        texts={words[side]: _texts(own, -side) for words, own in used for side in (1, 0)},
        constants=_texts(file.constants_of(submodel)),
    )
    name = os.path.basename(path)
    theory = draft.finish(name if submodel is None else f"{name} ({submodel})", physics)
    return with_functions(theory, {words[0]: _plain(own) for words, own in used})


def _texts(functions: Functions, side: int = 0) -> dict[str, str]:
    return {name: value[side] for name, value in functions.items()}


def _plain(functions: Functions) -> dict[str, int | str]:
    """With integers where the values are such."""
    texts = {name: ", ".join(value).strip() for name, value in functions.items()}
    return {name: int(text) if _INTEGER.fullmatch(text) else text for name, text in texts.items()}


def _field(entry: _Entry, functions: dict[str, int]) -> Field:
    name, antiname, sign, *keywords = entry.words
    keywords = [keyword.lower() for keyword in keywords]
    for keyword in keywords:
        if keyword not in _KEYWORDS:
            hint = nearest(keyword, _KEYWORDS)
            raise FeyncountError(f"unknown keyword {quote(keyword)}; {hint}", entry.place)
    flags = {keyword: keyword in keywords for keyword in _KEYWORDS}
    try:
        return Field(name, antiname, fermion=_SIGNS[sign], functions=functions, **flags)
    except FeyncountError as error:
        raise FeyncountError(str(error), entry.place) from None


class _ModelFile:
    """All statements of a file, before a submodel is chosen."""

    def __init__(self, tokens: Tokens) -> None:
        self.propagators: list[_Entry] = []
        self.vertices: list[_Entry] = []
        self._tokens = tokens
        self._block: tuple[str, Token] | None = None  # the open sector or submodel
        self._sectors: set[str] = set()
        self._submodels: dict[str, tuple[str, list[Token]] | None] = {}
        self._owners: dict[str, set[str]] = {}  # "f", "p" or "v", for declared functions
        self._integer: set[tuple[str, str]] = set()  # the owners and names of integer ones
        self._defaults: dict[str | None, Functions] = {None: {}}
        self._constants: dict[str | None, Functions] = {}  # by submodel
        while tokens.next.text:
            if tokens.skip("["):
                self._statement()
                tokens.expect("]", "to end the statement, or ',' within it")
            elif tokens.next.text.lower() in ("sector", "submodel", "end"):
                self._boundary()
            else:
                tokens.fail("'[' to start a statement, or '%' before a comment")
        if self._block is not None:
            kind, name = self._block
            raise FeyncountError(f"this {kind} is never closed; add end[{name.text}]", name.place)

    @property
    def _sector(self) -> str | None:
        return self._block[1].text if self._block and self._block[0] == "sector" else None

    def _boundary(self) -> None:
        kind = self._tokens.take().text.lower()
        self._tokens.expect("[", f"after {kind}")
        name = self._tokens.word("a name")
        self._tokens.expect("]", "after the name")
        inside = self._block[1].text if self._block else None
        if inside != (name.text if kind == "end" else None):
            cause = f"end[{inside}] must come first" if inside else "nothing is open; remove it"
            raise FeyncountError(f"{kind}[{name.text}] is out of place: {cause}", name.place)
        self._block = None if kind == "end" else (kind, name)
        if kind == "sector":
            self._sectors.add(name.text)
        elif kind == "submodel":
            if name.text in self._submodels:
                raise FeyncountError("this submodel is defined twice; keep one", name.place)
            self._submodels[name.text] = None

    def _statement(self) -> None:
        tokens = self._tokens
        place = tokens.next.place
        if tokens.skip(";"):
            scope = None if tokens.skip(";") else self._sector
            defaults = self._defaults.setdefault(scope, {})
            for name, value in self._functions().items():
                if _plain({name: defaults.setdefault(name, value)}) != _plain({name: value}):
                    raise FeyncountError(f"{quote(name)} has a second default; keep one", place)
            return
        words = [tokens.word("a name").text]
        if words[0].lower() == "integer" and tokens.next.text not in (",", "="):
            words.append(tokens.word("the kind of function").text)
        if tokens.skip("::"):
            self._declare([word.lower() for word in words], tokens.words("a name", "]"), place)
        elif tokens.skip("="):  # a constant
            scope = self._block[1].text if self._block and not self._sector else None
            constants = self._constants.setdefault(scope, {})
            constants[words[0]] = self._value()
            if tokens.skip(","):
                constants |= self._functions()
        else:
            if tokens.skip(","):
                words += [token.text for token in tokens.words("a field", ";", "]")]
            if self._block and self._block[0] == "submodel":
                raise FeyncountError("a submodel lists sectors; move this into one", place)
            entry = _Entry(
                words, self._functions() if tokens.skip(";") else {}, self._sector, place
            )
            is_propagator = len(words) > 2 and words[2] in _SIGNS
            (self.propagators if is_propagator else self.vertices).append(entry)

    def _declare(self, words: list[str], names: list[Token], place: Place) -> None:
        kind = words[-1].removesuffix("s")
        if kind in ("include", "exclude"):
            if not self._block or self._submodels.get(self._block[1].text, 0) is not None:
                raise FeyncountError(
                    f"'{kind}' belongs between submodel[...] and end[...], once in each", place
                )
            self._submodels[self._block[1].text] = kind, names
        elif kind not in _DECLARATIONS:
            hint = nearest(kind, _DECLARATIONS)
            raise FeyncountError(f"unknown declaration {quote(words[-1])}; {hint}", place)
        elif kind.endswith("sector"):
            self._sectors.update(name.text for name in names)
        elif kind.endswith("_function"):
            for name in names:
                self._owners.setdefault(name.text, set()).add(kind[0])
                if words[0] == "integer":
                    self._integer.add((kind[0], name.text))

    def _functions(self) -> Functions:
        functions: Functions = {}
        while self._tokens.next.text != "]":
            name = self._tokens.word("a function, as in m='mh', or ']'")
            self._tokens.expect("=", f"after the function {quote(name.text)}")
            if name.text in functions:
                raise FeyncountError(f"{quote(name.text)} is given twice; keep one", name.place)
            functions[name.text] = self._value()
            if not self._tokens.skip(","):
                break
        return functions

    def _value(self) -> Value:
        """A value in brackets is a pair, also for a field that is its own antifield."""
        tokens = self._tokens
        if not tokens.skip("("):
            return (self._value_part(),)
        parts = [self._value_part()]
        while tokens.skip(","):
            parts.append(self._value_part())
        tokens.expect(")", "to end the pair")
        return parts[0], parts[-1]

    def _value_part(self) -> str:
        text = self._tokens.word("a value").value
        while self._tokens.next.text[:1] == "'":  # a long string goes on in a second one
            text += self._tokens.take().value
        return (
            text + "/" + self._tokens.word("a denominator").text if self._tokens.skip("/") else text
        )

    def sectors_of(self, submodel: str | None, place: Place) -> set[str | None]:
        """The sectors that a submodel has; without one, all of them."""
        if submodel is None:
            return {None, *self._sectors}
        if submodel not in self._submodels:
            hint = nearest(submodel, self._submodels)
            raise FeyncountError(f"unknown submodel {quote(submodel)}; {hint}", place)
        choice = self._submodels[submodel]
        if choice is None:
            raise FeyncountError(f"give the submodel {quote(submodel)} [include :: ...]", place)
        for name in choice[1]:
            if name.text not in self._sectors:
                hint = nearest(name.text, sorted(self._sectors))
                raise FeyncountError(f"unknown sector {quote(name.text)}; {hint}", name.place)
        named = {name.text for name in choice[1]}
        return {None, *(named if choice[0] == "include" else self._sectors - named)}

    def constants_of(self, submodel: str | None) -> Functions:
        """Those of the model, and those that a submodel has for itself."""
        return self._constants.get(None, {}) | self._constants.get(submodel, {})

    def demand_integers(self, function: str) -> str:
        """The vertex function of this name, whose values must now all be integers."""
        names = [name for entry in self.vertices for name in entry.functions]
        names += [name for defaults in self._defaults.values() for name in defaults]
        name = resolve(function, dict.fromkeys(names), "vertex function for the loop order")
        self._integer.add(("v", name))
        return name

    def functions_of(self, entry: _Entry, kind: str) -> Functions:
        """Those of a propagator ("p") or a vertex ("v"), with the defaults."""
        defaults = self._defaults[None] | self._defaults.get(entry.sector, {})
        owners = {"p", "f"} if kind == "p" else {kind}
        own = {n: v for n, v in defaults.items() if owners & self._owners.get(n, owners)}
        return own | entry.functions

    def integers(self, entries: list[_Entry], kind: str) -> list[tuple[_Entry, dict[str, int]]]:
        """Each entry with the values, defaults included, of the functions that are all integers."""
        complete = [_plain(self.functions_of(entry, kind)) for entry in entries]
        other = set()
        for entry, functions in zip(entries, complete, strict=True):
            for name in (name for name, value in functions.items() if isinstance(value, str)):
                other.add(name)
                if (kind, name) in self._integer:
                    raise FeyncountError(f"{quote(name)} must be an integer", entry.place)
        return [
            (entry, {n: v for n, v in functions.items() if isinstance(v, int) and n not in other})
            for entry, functions in zip(entries, complete, strict=True)
        ]
