"""Running a suspect, and solving for its number if it has one.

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
from indexspec.audit.reconcile.suspects.changes import Change, Suspect, Unknown
from indexspec.audit.reconcile.track import FAILURES

_ROUNDS, _PATIENCE = 16, 3
# Lines are not exact, since guidelines round shares and prices; less so without sharp levels.
_ROOM, _BLUNT_ROOM = 1.3, 2.2
# A step that would leave more of the misfit than this shows the number to be the wrong one.
_PROGRESS = 0.3
# Within so many margins of the published levels, a line through the unchanged run is good enough.
_NEAR = 30


class Trial(NamedTuple):
    """A change that was run, and matches up to the day `reach`. Its cost includes its value's."""

    change: Change
    run: Run
    reach: int
    cost: float


class _Point(NamedTuple):
    value: Decimal
    run: Run


class _Line(NamedTuple):
    n: int
    gap: float
    slope: float


def trials(scene: Scene, suspect: Suspect, ceiling: float) -> Iterator[Trial]:
    """The runs of a suspect that get past the break. What costs more than `ceiling` is not run."""
    if isinstance(suspect, Unknown):
        left = ceiling - suspect.change(suspect.was).cost
        found = _solved(scene, suspect, left) if left > 1 else iter(())
    else:
        found = _lengthened(scene, suspect) if suspect.cost <= ceiling else iter(())
    return (trial for trial in found if trial.reach >= scene.n)


def _tried(scene: Scene, change: Change, cost: float = 0) -> Trial | None:
    try:
        setup = change.setup()
    except FAILURES:  # the spec or the row cannot bear that value
        return None
    engine = scene.run.track.engine
    run = Run.of(setup, engine) if change.is_blunt else scene.run.changed(setup, change.since)
    if change.until:
        run = scene.rejoined(run, change.until)
    reach = scene.judge.reach(run, min(change.since, scene.day))
    return Trial(change, run, reach, change.cost + cost)


def _lengthened(scene: Scene, change: Change) -> Iterator[Trial]:
    reach = scene.n - 1
    while (trial := _tried(scene, change)) and trial.reach > reach:
        yield trial
        reach = trial.reach
        if not change.longer or reach == scene.judge.last:
            return
        change = change.longer(scene.judge.days[reach + 1])


def _solved(scene: Scene, unknown: Unknown, ceiling: float) -> Iterator[Trial]:
    judge, origin = scene.judge, _Point(unknown.was, scene.run)
    if not (probed := _probed(scene, unknown)):
        return
    value, trial = probed
    since, near = trial.change.since, _NEAR * judge.margin(trial.run)
    latest, other, tried = _Point(value, trial.run), origin, {unknown.was, value}
    due, patience = scene.n, _PATIENCE
    for _ in range(_ROUNDS):
        yield trial
        due = max(due, trial.reach + 1)
        if due > judge.last or patience < 0:
            return
        options = _options(scene, unknown, _lines(scene, latest, other, since, due), latest, due)
        cost, value = next((x for x in options if x[1] not in tried), (0, unknown.was))
        # Only near the solution does a value's cost say anything of the solution's.
        if cost > ceiling and abs(judge.gap(due, latest.run) or 0) <= near:
            return
        if value in tried or not (found := _runnable(scene, unknown, value, cost, latest, due)):
            return
        tried.add(value)
        value, trial = found
        before, after = (judge.gap(due, x) or 0 for x in (latest.run, trial.run))
        # Matching for twice as long is progress, and so is coming much nearer from afar.
        goes_on = trial.reach - scene.n >= 2 * (due - scene.n) or abs(before) > near + 2 * abs(
            after
        )
        patience -= not goes_on
        # Two runs with nearly the same levels would give a line that is all rounding.
        latest, other = _Point(value, trial.run), latest if abs(after) > near else origin


def _probed(scene: Scene, unknown: Unknown) -> tuple[Decimal, Trial] | None:
    """A first run that moves the day of the break, and not the days long before it."""
    unmoved = (None, scene.run.level(scene.day))
    for value in unknown.probes:
        trial = _tried(scene, unknown.change(value), cost_of(value, unknown))
        is_late = trial and trial.reach >= scene.n - 3 * LOOK_BACK
        if trial and is_late and trial.run.level(scene.day) not in unmoved:
            return value, trial
    return None


def _runnable(
    scene: Scene, unknown: Unknown, value: Decimal, cost: float, safe: _Point, due: int
) -> tuple[Decimal, Trial] | None:
    """The run of a value or, if a line overshot what can be run, of one on the way to it."""
    on_the_way = [safe.value + (value - safe.value) / part for part in (1, 2, 4, 8)]
    for x in on_the_way:
        trial = _tried(scene, unknown.change(x), cost if x == value else cost_of(x, unknown))
        if trial and trial.run.level(scene.judge.days[due]) is not None:
            return x, trial
    return None


def _lines(
    scene: Scene, latest: _Point, other: _Point, since: datetime.date, due: int
) -> Iterator[_Line]:
    """Up to the day that is due to match, and as far again beyond it."""
    judge, distance = scene.judge, float(latest.value - other.value)
    for n in judge.span(since, due + 2 * (due - scene.n) + LOOK_BACK):
        gap, other_gap = judge.gap(n, latest.run), judge.gap(n, other.run)
        if gap is not None and other_gap is not None and distance:
            yield _Line(n, gap, (other_gap - gap) / distance)


def _options(
    scene: Scene, unknown: Unknown, lines: Iterator[_Line], latest: _Point, due: int
) -> list[tuple[float, Decimal]]:
    """The values to run next, each with its cost, the cheapest first."""
    margin = scene.judge.margin(latest.run)
    room = margin * (_ROOM if scene.run.is_sharp else _BLUNT_ROOM)
    taken: list[_Line] = []
    bounds = (-math.inf, math.inf)
    for line in lines:
        if bounds[0] > bounds[1] and line.n > due:
            # The last days before the lines part may already belong to another fault.
            taken = [x for x in taken if x.n <= max(due, (due + taken[-1].n - 1) // 2)]
            break
        taken.append(line)
        bounds = _confined(bounds, line, room)
    values: set[Decimal] = set()
    for width in (room, margin):
        low, high = -math.inf, math.inf
        for line in taken:
            low, high = _confined((low, high), line, width)
        if low <= high and math.isfinite(high - low):
            values |= simplest(latest.value + Decimal(low), latest.value + Decimal(high), unknown)
    values = values or _least_squares([x for x in taken if x.n <= due], latest.value)
    if values and abs(step := min(values) - latest.value) > abs(unknown.was) / 2:
        # So long a step is rough: a likely value anywhere near it is worth a run.
        values |= {x for x in unknown.likely if 0.4 < (x - latest.value) / step < 2.5}
    return sorted((cost_of(value, unknown), value) for value in values)


def _confined(bounds: tuple[float, float], line: _Line, width: float) -> tuple[float, float]:
    if not line.slope:
        return bounds if abs(line.gap) <= width else (math.inf, -math.inf)
    low, high = sorted(((line.gap - width) / line.slope, (line.gap + width) / line.slope))
    return max(bounds[0], low), min(bounds[1], high)


def _least_squares(lines: Sequence[_Line], value: Decimal) -> set[Decimal]:
    """Where the lines agree on no value, they may only be too straight: go nearer if it helps."""
    steepness = sum(x.slope**2 for x in lines)
    step = sum(x.gap * x.slope for x in lines) / steepness if steepness else 0
    left = sum((x.gap - step * x.slope) ** 2 for x in lines)
    helps = left < _PROGRESS**2 * sum(x.gap**2 for x in lines)
    return {value + Decimal(f"{step:.12g}")} if helps else set()
