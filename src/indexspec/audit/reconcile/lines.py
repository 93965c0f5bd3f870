"""Which value of a number to run next.

Two runs give each day's level as a line in the number. Each published level then confines the
number to a range, and the simplest value in all the ranges is run next.
"""

import datetime
import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from indexspec.audit.reconcile.runs import Run
from indexspec.audit.reconcile.scene import LOOK_BACK, Scene
from indexspec.audit.reconcile.simplicity import cost_of, simplest
from indexspec.audit.reconcile.suspects.changes import Unknown

# Lines are not exact, since guidelines round shares and prices; less so without sharp levels.
_ROOM, _BLUNT_ROOM = 1.3, 2.2
# A step that would leave more of the misfit than this shows the number to be the wrong one.
_PROGRESS = 0.3


class Point(NamedTuple):
    """A value of the number, and its run."""

    value: Decimal
    run: Run


class Line(NamedTuple):
    """The gap on day `n`, and how much a unit of the number closes it."""

    n: int
    gap: float
    slope: float


def lines_through(
    scene: Scene, latest: Point, other: Point, since: datetime.date, due: int
) -> Iterator[Line]:
    """Up to the day that is due to match, and as far again beyond it."""
    judge, distance = scene.judge, float(latest.value - other.value)
    for n in judge.span(since, due + 2 * (due - scene.n) + LOOK_BACK):
        gap, other_gap = judge.gap(n, latest.run), judge.gap(n, other.run)
        if gap is not None and other_gap is not None and distance:
            yield Line(n, gap, (other_gap - gap) / distance)


def next_values(
    scene: Scene, unknown: Unknown, lines: Iterator[Line], latest: Point, due: int
) -> list[tuple[float, Decimal]]:
    """The values to run next, each with its cost, the cheapest first."""
    margin = scene.judge.margin(latest.run)
    room = margin * (_ROOM if scene.run.is_sharp else _BLUNT_ROOM)
    taken: list[Line] = []
    bounds = (-math.inf, math.inf)
    for line in lines:
        if bounds[0] > bounds[1] and line.n > due:
            # The last days before the lines part may already belong to another fault.
            taken = [x for x in taken if x.n <= max(due, (due + taken[-1].n - 1) // 2)]
            break
        taken.append(line)
        bounds = _confined(bounds, line, room)
    values: set[Decimal] = set()
    # Once a run misses by less than the room, the room would only offer more such values.
    is_near = any(x.n == due and abs(x.gap) <= room for x in taken)
    for width in (margin, room):
        low, high = -math.inf, math.inf
        for line in taken:
            low, high = _confined((low, high), line, width)
        if low <= high and math.isfinite(high - low):
            values |= simplest(latest.value + Decimal(low), latest.value + Decimal(high), unknown)
            if is_near:
                break
    values = values or _least_squares([x for x in taken if x.n <= due], latest.value)
    if values and abs(step := min(values) - latest.value) > abs(unknown.was) / 2:
        # So long a step is rough: a likely value anywhere near it is worth a run.
        values |= {x for x in unknown.likely if 0.4 < (x - latest.value) / step < 2.5}
    return sorted((cost_of(value, unknown), value) for value in values)


def _confined(bounds: tuple[float, float], line: Line, width: float) -> tuple[float, float]:
    if not line.slope:
        return bounds if abs(line.gap) <= width else (math.inf, -math.inf)
    low, high = sorted(((line.gap - width) / line.slope, (line.gap + width) / line.slope))
    return max(bounds[0], low), min(bounds[1], high)


def _least_squares(lines: Sequence[Line], value: Decimal) -> set[Decimal]:
    """Where the lines agree on no value, they may only be too straight: go nearer if it helps."""
    steepness = sum(x.slope**2 for x in lines)
    step = sum(x.gap * x.slope for x in lines) / steepness if steepness else 0
    left = sum((x.gap - step * x.slope) ** 2 for x in lines)
    helps = left < _PROGRESS**2 * sum(x.gap**2 for x in lines)
    return {value + Decimal(f"{step:.12g}")} if helps else set()
