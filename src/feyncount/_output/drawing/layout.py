"""Where to put the points of a picture.

Many starts, random and planar, are relaxed at once: distances on the page follow those in the
graph, points keep away from lines, and legs are drawn out to their sides. No step takes a point
across a line, so a planar start stays planar. The one with the fewest crossings wins, and is then
held to each of the `rules` that does it no harm.
"""

from collections import Counter
from collections.abc import Callable
from itertools import combinations

import numpy as np

from feyncount._output.drawing.geometry import Points, crossing, nearest_on
from feyncount._output.drawing.picture import Picture
from feyncount._output.drawing.planar import Link, planar_starts, sides
from feyncount._output.drawing.rules import LayoutRule, Rules

Projection = Callable[[Points], Points]
_RANDOM, _KEPT, _PLANAR = 16, 4, 6  # starts
_LOOP = 0.7  # the length of a self-loop, where a line is about 1
_CLEARANCE, _SHORTEST = 0.55, 0.65
_LEG = 0.7  # how far the legs stand out
_TENSION, _LINED_UP, _FIRM = 0.22, 1.2, 1.5  # forces: on the legs, among their ends, off the lines
_OF_A_LEG, _OF_A_LOOP = 2.5, 7  # what it costs to cross one, where a plain line costs 1
_STRAIN = 1.5  # the energy that a rule may add


def arranged(picture: Picture) -> Picture:
    """With legs moved to the other side where that saves a crossing. Their tags then say so."""
    if picture.keeps_sides:
        return picture
    left, right = sides(_links(picture)[0], [*picture.incoming], [*picture.outgoing])
    words = dict.fromkeys({*right} - {*picture.outgoing}, "in")
    words |= dict.fromkeys({*left} - {*picture.incoming}, "out")
    strokes = []
    for stroke in picture.strokes:
        word = words.get(stroke.start) or words.get(stroke.end)
        is_told = word and picture.has_sides
        strokes.append(
            stroke._replace(tag=f"{stroke.tag}, {word}".lstrip(", ")) if is_told else stroke
        )
    return picture._replace(strokes=(*strokes,), incoming=(*left,), outgoing=(*right,))


def _links(picture: Picture) -> tuple[dict[Link, float], dict[int, int]]:
    """What it costs to cross each link, and the tip of each self-loop by its stroke.

    Parallel lines are one link, and a self-loop is a link to a point of its own.
    """
    loops = [n for n, stroke in enumerate(picture.strokes) if stroke.start == stroke.end]
    tips = {stroke: picture.size + n for n, stroke in enumerate(loops)}
    bundles = Counter(
        (min(a, b), tips.get(n, max(a, b))) for n, (a, b, *_) in enumerate(picture.strokes)
    )
    legs, costs = {*picture.incoming, *picture.outgoing}, {}
    for link, times in bundles.items():
        is_loop = times > 1 or link[1] >= picture.size
        costs[link] = _OF_A_LOOP if is_loop else 1 if legs.isdisjoint(link) else _OF_A_LEG
    return costs, tips


def positions(picture: Picture) -> tuple[Points, dict[int, complex]]:
    """The points, and the far tip of each self-loop by the number of its stroke."""
    layout = _Layout(picture)
    best = layout.best()
    return best[: picture.size], {stroke: complex(best[tip]) for stroke, tip in layout.tips.items()}


class _Layout:
    def __init__(self, picture: Picture) -> None:
        self._incoming, self._outgoing = list(picture.incoming), list(picture.outgoing)
        self._costs, self.tips = _links(picture)
        self._size = size = picture.size + len(self.tips)
        self._links, costs = [*self._costs], np.array([*self._costs.values()])
        self._a, self._b = np.array(self._links).T
        self._ends = np.eye(size)[self._a], np.eye(size)[self._b]  # by link and point
        self._touches = (self._ends[0] + self._ends[1]).T > 0
        fat = costs == _OF_A_LOOP
        self._clearance = (
            _CLEARANCE + 0.25 * fat + 0.15 * (np.arange(size) >= picture.size)[:, None]
        )
        legs = {*picture.incoming, *picture.outgoing}
        apart = ~(self._touches.T.astype(int) @ self._touches > 0)
        self._crossing_costs = np.outer(costs, costs) * apart / 2
        has_names = any(stroke.label for stroke in picture.strokes)
        self._shortest = 1 if has_names and not legs else _SHORTEST  # they need room within
        self._inner = [point for point in range(size) if point not in legs]
        distance = np.where(np.eye(size), 0.0, size)
        for a, b in self._links:
            distance[a, b] = distance[b, a] = _LOOP if b >= picture.size else 1
        for k in range(size):
            distance = np.minimum(distance, distance[:, [k]] + distance[[k]])
        # Far points lie nearer on the page than along the lines; this keeps loops round.
        self._distance = np.where(distance > 1, distance ** (0.88 if legs else 0.99), distance)
        self._weight = (1 - np.eye(size)) / (self._distance + np.eye(size)) ** 2
        self._weight[list(legs)] *= 0.6
        self._weight[:, list(legs)] *= 0.6
        self._stiffness = self._weight.sum(1)
        self._standing = np.where(np.array(self._inner) < picture.size, _LEG, 0.2)

    def best(self) -> Points:
        dice = np.random.default_rng(0)
        points = dice.normal(size=(_RANDOM, self._size, 2)) @ np.array([1, 1j])
        for step in range(70):
            sideways = 0.3 * self._sides(points)[0] if step > 25 else 0
            points = points + self._stress(points)[0] + sideways
            if step == 25:
                points = self._turned(points)
        points = points[np.argsort(self._score(points, 0))[:_KEPT]]
        vacuum = not self._incoming + self._outgoing
        is_relaxed = self._score(points)[0] < 0.03 * self._size
        if not (vacuum and is_relaxed) or self._crowding(points[:1])[1][0]:
            noise = dice.normal(size=(*points.shape, 2)) @ np.array([1, 1j])
            points += 0.08 * noise  # off the lines
            starts = planar_starts(self._size, self._costs, self._incoming, self._outgoing, _PLANAR)
            points = self._relaxed(np.array([*points, *starts]), 110)
            points = self._relaxed(points[np.argsort(self._score(points))[:2]], 70)
        chosen = points[np.argmin(self._score(points))]
        return self._regular(self._flat(chosen) if vacuum else chosen)

    def _regular(self, points: Points) -> Points:
        fat = {link for link, cost in self._costs.items() if cost == _OF_A_LOOP}
        rules = Rules(self._links, self._incoming, self._outgoing, fat)
        kept = LayoutRule([], [])

        def hold_to(rule: LayoutRule) -> bool:
            nonlocal points, kept
            both = LayoutRule(kept.across + rule.across, kept.up + rule.up)
            project = _projection(both, self._size)
            start = project(points[None])
            is_new = abs(start - points).max() > 1e-9
            tried = self._relaxed(start, 25, project) if is_new else start
            if is_good := self._score(tried)[0] < self._score(points[None])[0] + _STRAIN:
                points, kept = tried[0], both
            return bool(is_good)

        ends = self._incoming + self._outgoing
        points = points - points[ends or slice(None)].mean()
        points -= 1j * points[rules.axis].imag.mean() if rules.axis else 0
        for rule in rules.straight():
            hold_to(rule)
        for choices in rules.symmetric(points):
            any(map(hold_to, choices))
        hold_to(rules.ladders(points))
        hold_to(rules.upright(points))
        points = self._relaxed(points[None], 40, _projection(kept, self._size))[0]
        points = self._upright(points, rules) if ends else points
        lines = abs(points[self._a] - points[self._b])[self._b < self._size - len(self.tips)]
        return points * np.clip(self._shortest / lines.min(initial=1), 1, 2 * self._shortest)  # type: ignore[no-any-return]

    def _relaxed(self, points: Points, steps: int, project: Projection | None = None) -> Points:
        """Go downhill, with momentum, and perhaps only in some directions."""
        move = np.zeros_like(points)
        for _ in range(steps):
            push, _, room = self._crowding(points)
            force = (
                self._stress(points)[0] * self._stiffness + self._sides(points)[0] + _FIRM * push
            )
            inertia = self._stiffness.max() if project else self._stiffness
            move = 0.8 * move + 0.45 * force / (inertia + 2)
            move = project(move) if project else move
            share = np.minimum(1, 0.45 * room / (abs(move) + 1e-12))
            move *= share.min() if project else share
            points = points + move
        return points

    def _upright(self, points: Points, rules: Rules) -> Points:
        """With the first leg of a side on top, or else most of the picture above its legs."""
        ends = max(self._incoming, self._outgoing, key=lambda own: len(own) > 1)
        low = points[ends[-1]] if len(ends) > 1 else points[self._incoming + self._outgoing].mean()
        high = points[ends[0]] if len(ends) > 1 else points.mean()
        points = points if high.imag >= low.imag - 1e-6 else points.conj()
        turned = points.copy()
        if rules.axis and points[self._outgoing[0]].imag < points[self._outgoing[-1]].imag:
            beyond = rules.beyond_axis()
            turned[beyond] = points[beyond].conj() + 2j * points[rules.axis[-1]].imag
        now, then = self._score(np.array([points, turned]))
        return turned if then < now + 0.1 else points

    def _stress(self, points: Points) -> tuple[Points, Points]:
        """A step of stress majorisation, and the stress."""
        apart = points[:, :, None] - points[:, None, :]
        length = abs(apart) + 1e-9
        pull = self._weight * (self._distance - length)
        return (pull * apart / length).sum(2) / self._stiffness, (
            pull * (self._distance - length)
        ).sum((1, 2)) / 4

    def _sides(self, points: Points) -> tuple[Points, Points]:
        """The force that draws the legs' ends apart, in line and beyond the rest; its energy."""
        force, energy = np.zeros(points.shape), np.zeros(len(points))
        for ends, side in ((self._incoming, -1), (self._outgoing, 1)):
            if ends:
                x = side * points.real
                edge = x[:, ends].mean(1, keepdims=True)
                beyond = np.maximum(x[:, self._inner] + self._standing - edge, 0)
                pull = _TENSION if self._incoming and self._outgoing else 0
                outward = (beyond.sum(1, keepdims=True) + pull) / len(ends)
                force[:, ends] += side * (outward + _LINED_UP * (edge - x[:, ends]))
                force[:, self._inner] -= side * beyond
                energy += (beyond**2).sum(1) / 2 + _LINED_UP * ((x[:, ends] - edge) ** 2).sum(1) / 2
                energy -= pull * (edge[:, 0] - x.mean(1))
        return force + 0j, energy

    def _crowding(self, points: Points) -> tuple[Points, Points, Points]:
        """A step away from lines that are too near, its energy, and how far each point may move."""
        away, where = nearest_on(points, points[:, self._a], points[:, self._b])
        gap = np.where(self._touches, 9, abs(away))
        short = np.maximum(self._clearance - gap, 0)
        push = away / (gap + 1e-12) * short * (1 + 2 * short)
        back = (push * (1 - where)).sum(1) @ self._ends[0] + (push * where).sum(1) @ self._ends[1]
        of_links = np.where(self._touches, gap.min(1)[:, None, :], 9).min(2)
        return (
            push.sum(2) - back,
            (short**2).sum((1, 2)),
            np.minimum(gap.min(2), of_links).clip(0, 1),
        )

    def _score(self, points: Points, touching: float = 0.08) -> Points:
        met = crossing(points[:, self._a], points[:, self._b])
        crossings = (met * self._crossing_costs).sum((1, 2))
        _, crowding, room = self._crowding(points)
        energy = self._stress(points)[1] + self._sides(points)[1] + 3 * crowding + 10 * crossings
        # A point on a line would change the diagram, which is worse than a crossing.
        flaws = np.where(room.min(1) < touching, 2000, 0) + np.where(crossings > 0, 1000, 0)
        return flaws + energy  # type: ignore[no-any-return]

    def _turned(self, points: Points) -> Points:
        """With the outgoing ends to the right of the incoming ones."""
        centred = points - points.mean(1, keepdims=True)
        across = centred[:, self._outgoing].sum(1) - centred[:, self._incoming].sum(1)
        return centred * np.exp(-1j * np.angle(across))[:, None]  # type: ignore[no-any-return]

    def _flat(self, points: Points) -> Points:
        """With its longest side across."""
        turns = (np.exp(-1j * np.angle(a - b)) for a, b in combinations(points, 2))
        return min((points * turn for turn in turns), key=lambda p: round(float(np.ptp(p.imag)), 2))  # type: ignore[no-any-return]


def _projection(rule: LayoutRule, size: int) -> Projection:
    """To the nearest points that keep a rule."""
    matrices = []
    for equations in rule:
        rows = np.zeros((len(equations) + 1, size))
        for row, equation in zip(rows, equations, strict=False):
            row[[*equation]] = [*equation.values()]
        matrices.append(np.eye(size) - np.linalg.pinv(rows, 1e-9) @ rows)
    return lambda points: points.real @ matrices[0] + 1j * (points.imag @ matrices[1])
