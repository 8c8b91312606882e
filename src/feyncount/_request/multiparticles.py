"""The words that a process may use for particles: fields, PDG codes and multiparticles."""

import re
from collections.abc import Iterable, Sequence
from itertools import product
from math import prod

from feyncount._model.names import closed_up, field_name, resolve
from feyncount._model.pdg import BOTTOM
from feyncount._model.spellings import code_of, meaning
from feyncount._model.theory import Theory
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import quote

Group = tuple[str, ...]  # fields
MAX_ALTERNATIVES = 1000
SHELL_HINT = "If you typed $$, the shell has put its process number there; use single quotes"
_PARTONS = "g u c d s u~ c~ d~ s~"
PREDEFINED = {
    "p": _PARTONS,
    "j": _PARTONS,
    "l+": "e+ mu+",
    "l-": "e- mu-",
    "vl": "ve vm vt",
    "vl~": "ve~ vm~ vt~",
}
_CODE = r"-?[0-9]{1,12}"
_LABEL = r"[^\s>/$|,()\[\]{}@=<]+"


class Vocabulary:
    """A theory and its multiparticles. Each has one group of fields, or several joined by `|`."""

    def __init__(self, theory: Theory, takes_codes: bool = False) -> None:
        self.theory, self._takes_codes = theory, takes_codes  # codes then need no note
        self.multiparticles: dict[str, tuple[Group, ...]] = {}
        self._lower = {name.lower() for name in theory.by_name}
        bottom = theory.by_code.get(BOTTOM)
        partons = f"{_PARTONS} b b~" if bottom and theory.particle(bottom).massless else _PARTONS
        for label, names in PREDEFINED.items():
            found = [*map(self._usual, (partons if names == _PARTONS else names).split())]
            if all(found) and not self.is_field(label):
                self.multiparticles[label] = (tuple(filter(None, found)),)
        self.multiparticles |= {name: (own,) for name, own in theory.physics.aliases.items()}
        if not self.is_field("all"):
            self.multiparticles["all"] = (
                tuple(n for n in theory.by_name if not theory.particle(n).ghost),
            )

    def _usual(self, name: str) -> str | None:
        """The field that MadGraph calls so. A model without codes may have those very names."""
        own = name if name in self.theory.by_name else None
        return self.theory.by_code.get(code_of(name) or 0, own)

    @property
    def needs_case(self) -> bool:
        """Whether two fields differ only in letter case."""
        return len(self._lower) < len(self.theory.by_name)

    def is_field(self, word: str) -> bool:
        """Whether a word is the name of a field."""
        return word in self.theory.by_name if self.needs_case else word.lower() in self._lower

    def knows(self, word: str) -> bool:
        """Whether a word is the name of a field or multiparticle, in any letter case."""
        return word.lower() in {*self._lower, *map(str.lower, self.multiparticles)}

    def define(self, text: str) -> None:
        """Read a definition such as `v = w+ w- z`, `j = j / g` or `v = z | a`."""
        label, *words = re.sub(r"([=/|])", r" \1 ", closed_up(text)).split() or [""]
        words = words[words[:1] == ["="] :]
        slash = words.index("/") if "/" in words else len(words)
        if not slash or "=" in words or not re.fullmatch(_LABEL, label):
            raise FeyncountError(
                f"cannot read the definition {quote(text.strip())}; write it as in 'v = w+ w- z'"
            )
        if self.is_field(label):
            raise FeyncountError(f"{quote(label)} is a particle's name already; choose another")
        removed = self.all_of(word for word in words[slash:] if word != "/")
        given = map(dict.fromkeys, self.alternatives(words[:slash]))
        groups = (tuple(name for name in group if name not in removed) for group in given)
        kept = tuple(filter(None, groups))
        if not kept:
            raise FeyncountError(f"{quote(label)} would hold no particle; remove fewer")
        self.multiparticles[label if self.needs_case else label.lower()] = kept

    def understands(self, word: str) -> bool:
        """Whether it knows a word, or can tell what it means."""
        if self.knows(word):
            return True
        return meaning(word, self.theory) is not None

    def _groups(self, word: str) -> tuple[Group, ...]:
        theory = self.theory
        if word not in theory.physics.aliases and word.upper() in theory.physics.aliases:
            return ((field_name(word, theory),),)  # s is a quark, and S all scalars
        if word in self.multiparticles or (self.knows(word) and word.lower() not in self._lower):
            return self.multiparticles[resolve(word, self.multiparticles, "multiparticle")]
        if not self.knows(word) and re.fullmatch(_CODE, word):
            if self._takes_codes and int(word) in theory.by_code:
                return ((theory.by_code[int(word)],),)
            if not self.understands(word):
                cause = f"{theory.name} has no particle with the PDG code {word}"
                raise FeyncountError(cause if word[0] == "-" else f"{cause}. {SHELL_HINT}")
        if not self.understands(word) and re.match("[0-9]{3}", word):
            raise FeyncountError(f"unknown field {quote(word)}. {SHELL_HINT}")
        if not self.understands(word) and word.lower() in PREDEFINED:
            raise FeyncountError(
                f"{theory.name} lacks some of the particles of the multiparticle "
                f"{quote(word)}; define it, as in '{word} = {' '.join([*theory.by_name][:3])}'"
            )
        return ((field_name(word, theory, others=self.multiparticles),),)

    def fields(self, word: str) -> Group:
        """The fields that a word stands for."""
        group, *others = self._groups(word)
        if others:
            raise FeyncountError(
                f"{quote(word)} is defined with '|', which serves only as a required s-channel"
            )
        return group

    def all_of(self, words: Iterable[str]) -> Group:
        """The fields of several words, each once."""
        return tuple(dict.fromkeys(name for word in words for name in self.fields(word)))

    def alternatives(self, words: Sequence[str]) -> list[Group]:
        """The groups that words with `|` between some of them stand for; a field may repeat."""
        found: list[Group] = []
        for part in " ".join(words).split(" | "):
            choices = [self._groups(word) for word in part.split() if word != "|"]
            if not choices or "|" in part.split():
                raise FeyncountError("'|' stands between particles, as in 'z | a'")
            if len(found) + prod(map(len, choices)) > MAX_ALTERNATIVES:
                raise FeyncountError(f"over {MAX_ALTERNATIVES:,} alternatives; use fewer '|'")
            found += (sum(each, ()) for each in product(*choices))
        return found
