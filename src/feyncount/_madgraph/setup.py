"""The state that a card's commands build up: the model, its multiparticles and the settings."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from feyncount._madgraph.models import Imported, as_madgraph_has_it, import_model
from feyncount._model.pdg import BOTTOM, PHOTON
from feyncount._request.multiparticles import Vocabulary
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.wording import nearest, quote

UNLIMITED = 99  # as a bound on an order
_YES, _NO = ("true", "t", ".true.", "on", "1"), ("false", "f", ".false.", "off", "0")
_GAUGES = {"unitary": "unitary", "axial": "unitary", "feynman": "Feynman"}
SETTINGS = ("gauge", "group_subprocesses", "ignore_six_quark_processes", "default_unset_couplings")


class Settings(NamedTuple):
    """What `set` can change about a count."""

    gauge: str = "unitary"
    both_beams: bool = False
    six_quarks: frozenset[int] = frozenset()  # the PDG codes that count towards the six
    unset_couplings: int = UNLIMITED
    mixed_expansion: bool = True


class Setup:
    """Starts, as MadGraph does, with the Standard Model."""

    def __init__(self, folders: Sequence[Path], beside: Sequence[Path]) -> None:
        self._folders = [*beside, *folders]
        self.settings = Settings()
        self._own_names = False
        self._imported: Imported | None = None
        self._vocabulary: Vocabulary | None = None

    @property
    def imported(self) -> Imported:
        """The model."""
        if self._imported is None:
            self._take(import_model("sm", self._folders))
        assert self._imported is not None
        return self._imported

    @property
    def vocabulary(self) -> Vocabulary:
        """The model as MadGraph has it, with the multiparticles."""
        assert self.imported and self._vocabulary is not None
        return self._vocabulary

    def import_model(self, words: list[str]) -> None:
        """`import model NAME`, or `import NAME`."""
        flags = [word for word in words if word.startswith("-")]
        names = [word for word in words if not word.startswith("-")]
        for flag in set(flags) - {"-modelname", "--modelname", "--noprefix"}:
            raise FeyncountError(f"the flag {quote(flag)} of an import is not supported; remove it")
        if names[:1] == ["model"]:
            del names[0]
        elif len(names) > 1:
            raise FeyncountError(
                f"'import {quote(names[0])[1:-1]}' is not supported; only UFO models are read, "
                "with 'import model NAME'"
            )
        if len(names) != 1:
            raise FeyncountError("write one model's name, without spaces: 'import model sm'")
        self._own_names = any(flag.endswith("modelname") for flag in flags)
        self._take(import_model(names[0], self._folders))

    def meet_bracket(self, with_loops: bool) -> None:
        """Turn `sm` into `loop_sm`. For loops, refuse any other model not made for those of QCD."""
        model = self.imported
        if model.name == "sm" and not model.theory.physics.perturbative:
            self._take(import_model(f"loop_sm-{model.restriction or 'full'}", self._folders))
        elif with_loops and "QCD" not in model.theory.physics.perturbative:
            raise FeyncountError(
                f"{model.name} is not made for QCD loops (QCD has no perturbative_expansion), so "
                "MadGraph takes no loop bracket; import its NLO version, or use 'count --loops 1'"
            )

    def _take(self, imported: Imported) -> None:
        physics, gauge = imported.theory.physics, self.settings.gauge
        if set(physics.perturbative) - {"QCD"}:
            gauge = "Feynman"
        if physics.gauges and gauge not in physics.gauges:
            gauge = physics.gauges[0]
        self.settings = self.settings._replace(gauge=gauge)
        new = Vocabulary(
            as_madgraph_has_it(imported.theory, gauge, self._own_names), takes_codes=True
        )
        if "all" in new.multiparticles:  # with the ghosts, if the model has loops
            new.multiparticles["all"] = ((*new.theory.by_name,),)
        if self._vocabulary is not None:
            _carry_over(self._vocabulary, new)
        _adjust_partons(new)
        self._imported, self._vocabulary = imported, new

    def set(self, words: list[str]) -> bool:
        """Apply a `set`, and say whether MadGraph would forget the earlier processes."""
        if not words:
            raise FeyncountError("'set' needs a name and a value, as in 'set gauge Feynman'")
        name, *values = [word for word in words if word not in ("=", "--no_save")] or [""]
        name, value, old = name.lower(), "".join(values[:1]), self.settings
        if name == "gauge":
            if value.lower() not in _GAUGES:
                raise FeyncountError(
                    f"the gauge {quote(value)} is not supported; use unitary or Feynman"
                )
            self.settings = old._replace(gauge=_GAUGES[value.lower()])
            if self._imported and self.settings != old:
                self._take(self._imported)
            return self.settings != old
        if name == "group_subprocesses":
            self.settings = old._replace(both_beams=not _truth(name, value, "auto", "nlo", "gpu"))
            return True
        if name == "nlo_mixed_expansion":
            self.settings = old._replace(mixed_expansion=_truth(name, value))
        elif name == "default_unset_couplings":
            if not (value.isascii() and value.isdigit() and len(value) < 9):
                raise FeyncountError(f"{name} takes a whole number, not {quote(value)}")
            self.settings = old._replace(unset_couplings=int(value))
        elif name == "ignore_six_quark_processes":
            self.settings = old._replace(six_quarks=self._quarks(value))
        return False

    def _quarks(self, label: str) -> frozenset[int]:
        if label.lower() in _NO:
            return frozenset()
        vocabulary = self.vocabulary
        if not vocabulary.knows(label):
            hint = nearest(label, vocabulary.multiparticles)
            raise FeyncountError(
                f"ignore_six_quark_processes takes a multiparticle or False; {hint}"
            )
        particles = map(vocabulary.theory.particle, vocabulary.fields(label))
        return frozenset(abs(p.code) for p in particles if abs(p.colour) == 3 and p.spin % 2 == 0)


def _truth(name: str, value: str, *more: str) -> bool:
    if value and value.lower() not in (*_YES, *_NO, *more):
        raise FeyncountError(f"{name} takes True or False, not {quote(value)}")
    return value.lower() not in _NO


def _carry_over(old: Vocabulary, new: Vocabulary) -> None:
    """A definition survives an import if its particles do."""
    same = {name: new.theory.by_code.get(code) for code, name in old.theory.by_code.items()}
    for label, groups in old.multiparticles.items():
        if label != "all" and not new.is_field(label):
            moved = tuple(tuple(same.get(name) or "" for name in group) for group in groups)
            if all(map(all, moved)):
                new.multiparticles[label] = moved


def _adjust_partons(vocabulary: Vocabulary) -> None:
    """`p` and `j` hold the b just if it is massless, and the photon just if QED has loops."""
    theory = vocabulary.theory
    if BOTTOM not in theory.by_code:
        return
    light = theory.particle(theory.by_code[BOTTOM]).massless
    wanted = {BOTTOM: light, PHOTON: "QED" in theory.physics.perturbative}
    for label in filter(vocabulary.multiparticles.__contains__, "pj"):
        group, *others = vocabulary.multiparticles[label]
        for code in wanted.keys() & theory.by_code.keys():
            pair = dict.fromkeys([theory.by_code[code], theory.anti(theory.by_code[code])])
            if (theory.by_code[code] in group) != wanted[code]:
                change = "joins" if wanted[code] else "leaves"
                note(f"as in MadGraph, {theory.by_code[code]} {change} '{label}' for this model")
                group = (*(n for n in group if n not in pair), *(pair if wanted[code] else ()))
        vocabulary.multiparticles[label] = (group, *others)
