"""Counts and breakdowns, and their rows for readers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from feyncount._counting.integrals import Cell, MatterIntegral
from feyncount._counting.methods import FERMION_LOOPS, Dressing, Job
from feyncount._display.cells import Fields, Result, Row
from feyncount._display.views import Tabular
from feyncount._skeletons.graph import RING

Count = int | Fraction
_WIDE = 60  # characters of a label


class Table(dict[Cell, Count], Tabular):
    """The count for each pair (legs, loops). A notebook shows it as a table."""

    def _rows(self) -> list[Row]:
        return count_rows(self, grid=True)


class Breakdown(dict[str, Count], Tabular):
    """The count of each part. A notebook shows it as a table."""

    def _rows(self) -> list[Row]:
        rows = [
            *zip(short_labels(list(self)), self.values(), strict=True),
            ("total", sum(self.values())),
        ]
        return [{"part": label, "count": Result(n)} for label, n in rows]


class Part(NamedTuple):
    """One line of a breakdown: its name, the same as data, and its diagrams."""

    label: str
    details: dict[str, object]
    diagrams: Count


def exact(count: Count, weighted: bool) -> Count:
    """A fraction if it is weighted, and else an integer."""
    if count < 0 or not (weighted or count.denominator == 1):
        raise AssertionError("a count is negative or not whole: this is a bug in feyncount")
    return Fraction(count) if weighted else count.numerator


def split(job: Job, by: str) -> dict[Cell, list[Part]]:
    """Run a job, and give its parts that have diagrams."""
    if isinstance(job, Dressing):
        return {job.cell: _parts(job, by)}
    assert isinstance(job, MatterIntegral)
    return {
        cell: [
            Part(str(k), {}, exact(n, job.request.weighted)) for k, n in sorted(own.items()) if n
        ]
        for cell, own in job.by_loops().items()
    }


def _parts(job: Dressing, by: str) -> list[Part]:
    merged: dict[Any, Count] = defaultdict(int)
    for subprocess, parts in zip(job.subprocesses, job.parts(), strict=True):
        for (label, sums, order), count in parts.items():
            skeleton = RING if getattr(label, "is_cycle", False) else label
            merged[
                {"process": subprocess, "skeleton": skeleton, "counterterms": order}.get(by, sums)
            ] += count
    counts = {key: exact(count, job.request.weighted) for key, count in merged.items() if count}
    if by == "process":
        return [Part(Fields(subprocess), {}, n) for subprocess, n in counts.items()]
    if by == "counterterms":
        return [Part(str(order), {}, n) for order, n in sorted(counts.items())]
    if FERMION_LOOPS in job.sums:
        return [Part(str(loops), {}, n) for (loops,), n in sorted(counts.items())]
    if by == "skeleton":
        rising = sorted(
            counts, key=lambda s: (len(s.edges) - s.size, len(s.edges), s.edges) if s else ()
        )
        return [Part(s.name if s else "tree", {}, counts[s]) for s in rising]
    found = []
    for totals, count in sorted(counts.items(), reverse=True):
        values = dict(zip(job.sums, totals, strict=True))
        if by == "order":
            label, key = " ".join(f"{name}=={n}" for name, n in values.items()), "orders"
        else:
            label, key = " ".join(f"{name}^{n}" for name, n in values.items() if n), "vertices"
        found.append(Part(label, {key: values}, count))
    return found


def short_labels(labels: Sequence[str]) -> list[str]:
    """Without the orders that are 0 throughout and, if that is still wide, any that is 0."""
    words = [label.split(" ") for label in labels]
    if not all("==" in word for own in words for word in own):
        return list(labels)
    zeros = {word for own in words for word in own if word.endswith("==0")}
    always = zeros.intersection(*words)
    wide = any(len(" ".join(w for w in own if w not in always)) > _WIDE for own in words)
    return [
        " ".join(w for w in own if w not in (zeros if wide else always)) or "all 0" for own in words
    ]


def count_rows(counts: Mapping[Cell, Count], grid: bool) -> list[Row]:
    """A row for each count; as a `grid`, one for each number of legs if legs and loops vary."""
    legs, loops = (sorted({cell[i] for cell in counts}) for i in (0, 1))
    if not grid or min(len(legs), len(loops)) < 2 or len(counts) < len(legs) * len(loops):
        return [{"legs": n, "loops": k, "count": Result(c)} for (n, k), c in counts.items()]
    names = {k: f"{k} loop" + "s" * (k != 1) for k in loops}
    return [{"legs": n} | {name: Result(counts[n, k]) for k, name in names.items()} for n in legs]


def part_rows(cells: Mapping[Cell, list[Part]], by: str, readable: bool) -> list[Row]:
    """A row for each part; for readers with short labels, and a total."""
    labels = [part.label for parts in cells.values() for part in parts]
    shown = iter(short_labels(labels) if readable and by == "order" else labels)
    rows: list[Row] = []
    for (legs, loops), parts in cells.items():
        cell = {"legs": legs, "loops": loops}
        rows += [{**cell, by: next(shown), **p.details, "count": Result(p.diagrams)} for p in parts]
        if readable:
            rows.append({**cell, by: "total", "count": Result(sum(p.diagrams for p in parts))})
    return rows
