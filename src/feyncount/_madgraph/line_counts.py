"""Count one line of a card, and say why if it has no diagrams."""

from feyncount._madgraph.brackets import count_bracket
from feyncount._madgraph.commands import CardLine
from feyncount._madgraph.decays import NoDiagrams, count_chain
from feyncount._madgraph.lines import Stage
from feyncount._madgraph.orders import negative_orders
from feyncount._madgraph.results import LineCount, SubprocessCount, add_up
from feyncount._madgraph.trees import spectra
from feyncount._request.conservation import why_zero
from feyncount._request.selection import Selection
from feyncount._runtime.notes import note
from feyncount._runtime.wording import quote


def count_line(line: CardLine) -> LineCount:
    """Its totals and its subprocesses."""
    context, stage, default = line.context, line.stage, None
    for name in negative_orders(stage.orders, context.theory):
        note(
            f"some vertices have a negative {name}. The bound holds for a diagram's total; "
            "MadGraph also applies it on the way, and may keep fewer diagrams"
        )
    if line.mode == "tree":
        try:
            chain = count_chain(context, stage)
        except NoDiagrams as empty:
            stage, counts, processes = empty.stage, [], 0
        else:
            counts = [SubprocessCount(process=str(s), born=n) for s, n in chain.subprocesses]
            processes, default = (
                1 if stage.decays else len(counts),
                ", ".join(chain.defaults) or None,
            )
    else:
        born, virtual, real, default = count_bracket(context, stage, line.mode)
        counts = [
            SubprocessCount(process=str(s), born=born.get(s, 0), virtual=virtual.get(s, 0))
            for s in born | virtual
        ]
        processes = len(counts)
        if any(virtual.values()):
            note(
                "all loop diagrams are counted; MadGraph may print fewer, since it merges loops of "
                "equal value, as in '36(+9) loops' for 45"
            )
        counts += [SubprocessCount(process=str(s), real=n) for s, n in real.items()]
    reason = None if counts else _reason(line, stage)
    if reason:
        note(f"no diagrams: {reason}")
    return LineCount(
        line=line.text,
        number=line.place.line or 1,
        processes=processes,
        subprocesses=(*counts,),
        model=line.model.name,
        restriction=line.model.restriction,
        gauge=context.settings.gauge,
        default_order=default,
        reason=reason,
        **add_up((*counts,)),
    )


def _reason(line: CardLine, stage: Stage) -> str:
    """Lift the demands one after another, to see which of them leaves nothing."""
    context, where = line.context, (f"in {quote(stage.text)}, " if line.stage.decays else "")
    if not all(leg.fields for side in stage.process for leg in side):
        return f"{where}a massless particle cannot have the polarisation 0"
    if stage.forbids_its_parent():
        return f"{where}MadGraph finds none if '/' names the decaying particle; write '$$' instead"
    if general := why_zero(context.theory, stage.process, 0):
        return where + general
    if line.mode in ("virt", "sqrvirt", "noborn"):
        return "no QCD loop that MadGraph keeps meets the line's orders and selections"
    subprocesses = context.subprocesses(stage, both_beams=False)
    if not spectra(context, subprocesses, Selection(), []):
        if line.mode != "tree":
            return "the model has no tree with these particles, and no loop that MadGraph keeps"
        return (
            f"{where}the model has no tree with these particles; if a loop of quarks or gluons can "
            "join them, add [noborn=QCD]"
        )
    if not spectra(context, subprocesses, stage.selection, []):
        return f"{where}there are trees, but the required or forbidden particles remove them all"
    return f"{where}there are trees, but none within the bounds on the coupling orders"
