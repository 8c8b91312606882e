"""Read the names of options, and check them against the model."""

from collections.abc import Iterable

from feyncount._model.pdg import PHOTON
from feyncount._model.spellings import codes
from feyncount._model.theory import MASSLESS, Theory
from feyncount._request.process import Process
from feyncount._request.selection import AMPUTATED, DUALS, NONZERO, OPTIONS, Selection
from feyncount._runtime.checks import texts
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.notes import note
from feyncount._runtime.wording import nearest, quote, some_of

_SYNONYMS = {"1pi": "onepi", "nobridge": "onepi", "1pr": "onepr", "tadpoles": "tadpole"}
_SYNONYMS |= {"notadpoles": "notadpole", "nosbridge": "notadpole"}
# Near spellings of an option that mean something else.
_MEANT = dict.fromkeys(["nofloop", "nofloops"], "for no closed fermion loop, use true=floops[0,0]")
_MEANT["floops"] = (
    "write floop for Furry's theorem in QED, or true=floops[1,1] for one fermion loop"
)
_BY_OUTPUT_ORDER = ("new_elinks", "new_loops", "new_partition", "new_topology")


def parse_options(
    options: str | Iterable[str], theory: Theory, place: Place | None = None
) -> Selection:
    """Read option names, each alone or several with commas."""
    names = set(" ".join(texts(options, "options")).lower().replace(",", " ").split())
    names = {_SYNONYMS.get(name, name.replace("color", "colour")) for name in names}
    for name in sorted(names - set(OPTIONS)):
        if name in _BY_OUTPUT_ORDER:
            raise FeyncountError(
                f"the QGRAF option {quote(name)} depends on the order of QGRAF's list, which a "
                "count does not have; remove it, or count topologies with --symmetrize",
                place,
            )
        hint = _MEANT.get(name) or nearest(name, OPTIONS)
        raise FeyncountError(f"unknown option {quote(name)}; {hint}", place)
    if "amputated" in names:
        names |= AMPUTATED.options
    if "nonzero" in names:
        names.update(NONZERO)
    for name in sorted(names & {"floop", "notfloop"}):
        check_fermion_lines(theory, f"the option {name}", place)
    duals = frozenset(DUALS[name] for name in names if name in DUALS)
    if "topol" in names and not theory.one_field:
        raise FeyncountError(
            f"topol is for one neutral field, but {theory.name} has {theory.content}; "
            "'--symmetrize all' works for every model",
            place,
        )
    symmetrize = "all" if "topol" in names else None
    return Selection(frozenset(names & set(DUALS.values())), duals, symmetrize=symmetrize)


def check_fermion_lines(theory: Theory, purpose: str, place: Place | None = None) -> None:
    """Refuse a model in which they branch or end."""
    for vertex in theory.vertices:
        fermions = sum(theory.by_name[name].fermion for name in vertex.fields)
        if fermions not in (0, 2):
            raise FeyncountError(
                f"{purpose} needs 0 or 2 fermions at every vertex, but "
                f"{quote(' '.join(vertex.fields))} has {fermions}, so fermion loops are not "
                "defined; drop the option, or split four-fermion vertices with an auxiliary field",
                place,
            )


def note_floop(selection: Selection, theory: Theory) -> None:
    """Furry's theorem, which `floop` stands for, holds only for loops with nothing but photons."""
    if "floop" not in selection.options | selection.duals:
        return
    photon = codes(theory).get(PHOTON)
    for vertex in sorted(theory.vertices, key=lambda v: any(map(theory.is_ghost, v.fields))):
        fermions = [theory.by_name[name] for name in vertex.fields if theory.by_name[name].fermion]
        if len(fermions) != 2 or len(vertex.fields) == 2:
            continue
        if fermions[0] != fermions[1] or len(vertex.fields) > 3 or photon not in vertex.fields:
            note(
                "floop removes every fermion loop with an odd number of propagators. Those vanish "
                f"in QED, but need not with a vertex such as {quote(' '.join(vertex.fields))}. "
                "The option nofurry removes only those that do"
            )
            return


def lacking(theory: Theory, option: str) -> str | None:
    """Say what the model would have to tell for an option on whole diagrams, or `topologies`."""
    names = [field.name for field in theory.fields]
    if option == "nocolourzero":
        unknown = [name for name in names if not theory.particle(name).colour]
        what, flag = "colour", '--colour "q=3 g=8"'
    elif option in ("noscaleless", "nozerosnail", "topologies"):
        unknown = [name for name in names if theory.mass(name) is None]
        what, flag = "mass", '--massless "g q"'
    else:
        return None
    if not unknown:
        return None
    return f"{theory.name} does not tell the {what} of {some_of(unknown, 5)}; give it, as in {flag}"


def for_whole_diagrams(selection: Selection, theory: Theory, process: Process) -> Selection:
    """Check the options on whole diagrams, and keep the legs apart that they treat differently."""
    for option in selection.whole:
        if cause := lacking(theory, option):
            raise FeyncountError(f"{option} cannot be tested: {cause}")
    if "nofurry" in selection.whole:
        note_photon(theory)
    if "ordered" in selection.whole and selection.symmetrize:
        note("the option ordered tells all legs apart, so that none are swapped")
        selection = selection._replace(symmetrize=None)
    if "noscaleless" in selection.whole:
        return with_virtual_legs(selection, theory, process)
    return selection


def with_virtual_legs(selection: Selection, theory: Theory, process: Process) -> Selection:
    """A leg that is alone on its side is not light-like, and so may differ from its like."""
    entering = [{*leg.fields} for leg in process.incoming]
    entering += [{*map(theory.anti, leg.fields)} for leg in process.outgoing]
    lone = process.lone_legs()
    others = (fields for n, fields in enumerate(entering) if n not in lone)
    shared = {name for fields in others for n in lone for name in fields & entering[n]}
    if MASSLESS not in map(theory.mass, shared):
        return selection
    if selection.symmetrize == "all":
        note(
            "the leg that is alone on its side is virtual, and is not swapped with its light-like "
            "kin; so there are more diagrams than without a test for scales"
        )
    return selection & Selection(apart=(frozenset(lone),))


def note_photon(theory: Theory) -> None:
    """Say how `nofurry` finds the photon in a model without PDG codes."""
    bosons = [f.name for f in theory.fields if f.name == f.antiname and not f.fermion]
    could_be = any(theory.particle(name).colour in (0, 1) for name in bosons)
    if theory.by_code or not (could_be and any(field.fermion for field in theory.fields)):
        return
    if photon := codes(theory).get(PHOTON):
        others = lacking(theory, "nocolourzero") and len(bosons) > 1
        limit = ", and keeps loops with other bosons, whose colours are not known" if others else ""
        note(f"nofurry takes {quote(photon)} for the photon, by its name{limit}")
    else:
        note("nofurry removes nothing, since no field is called a, gamma or photon")
