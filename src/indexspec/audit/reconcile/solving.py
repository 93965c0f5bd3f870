"""Running a suspect, and solving for its number if it has one."""

import datetime
from collections.abc import Iterator
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from attrs import evolve

from indexspec.audit.reconcile.lines import Point, lines_through, next_values
from indexspec.audit.reconcile.runs import Run
from indexspec.audit.reconcile.scene import LOOK_BACK, Scene
from indexspec.audit.reconcile.simplicity import cost_of, cut, rounder
from indexspec.audit.reconcile.suspects.changes import Change, Suspect, Unknown, written
from indexspec.audit.reconcile.track import FAILURES

_ROUNDS, _PATIENCE = 16, 3
# Within so many margins of the published levels, a line through the unchanged run is good enough.
_NEAR = 30


class Trial(NamedTuple):
    """A change that was run, and matches up to the day `reach`. Its cost includes its value's."""

    change: Change
    run: Run
    reach: int
    cost: float


def trials(scene: Scene, suspect: Suspect, ceiling: float) -> Iterator[Trial]:
    """The runs of a suspect that get past the break. What costs more than `ceiling` is not run."""
    if isinstance(suspect, Unknown):
        left = ceiling - suspect.change(suspect.was).cost
        found = list(_solved(scene, suspect, left)) if left > 1 else []
        if found and found[0].change.kind == "parameter":
            found.insert(0, _as_a_limit(scene, suspect, max(found[::-1], key=attrgetter("reach"))))
    else:
        found = [x] if suspect.cost <= ceiling and (x := _tried(scene, suspect)) else []
    for trial in found:
        if trial.reach >= scene.n:
            yield from _with_sequels(scene, trial)


def _tried(scene: Scene, change: Change, cost: float = 0) -> Trial | None:
    try:
        setup = change.setup()
    except FAILURES:  # the spec or the row cannot bear that value
        return None
    engine = scene.run.track.engine
    run = Run.of(setup, engine) if change.is_blunt else scene.run.changed(setup, change.since)
    if change.kind == "parameter" and run.track.refuses_state(change.since):
        run = scene.run.changed(setup, datetime.date.min)
    if change.until:
        run = scene.rejoined(run, change.until)
    reach = scene.judge.reach(run, min(change.since, scene.day))
    return Trial(change, run, reach, change.cost + cost)


def _with_sequels(scene: Scene, best: Trial) -> Iterator[Trial]:
    """A trial and then, for as long as that matches further, its sequels."""
    yield best
    while best.change.sequels and best.reach < scene.judge.last:
        changes = best.change.sequels(scene.judge.days[best.reach + 1])
        found = [x for one in changes if (x := _tried(scene, one)) and x.reach > best.reach]
        if not found:
            return
        yield from found
        best = max(found, key=attrgetter("reach"))


def _as_a_limit(scene: Scene, unknown: Unknown, solved: Trial) -> Trial:
    """A limit binds only at times, so lines may miss its value, and many values may fit."""

    def fitting(value: Decimal) -> Trial | None:
        found = _tried(scene, unknown.change(value), cost_of(value, unknown))
        return found if found and found.reach >= max(solved.reach, scene.n) else None

    values = rounder(solved.change.value or unknown.was, unknown) if solved.reach >= scene.n else []
    if solved.reach < scene.judge.last:
        values += sorted(cut(unknown.was, 1) - {unknown.was, *values})
    found = filter(None, map(fitting, values))
    best = max(found, key=attrgetter("reach"), default=solved)
    further = 2 * (best.change.value or unknown.was) - unknown.was
    if best.reach == scene.judge.last and (other := fitting(further)) and other.reach == best.reach:
        description = f"{best.change.description} ({written(further)} fits as well)"
        return best._replace(change=evolve(best.change, description=description))
    return best


def _solved(scene: Scene, unknown: Unknown, ceiling: float) -> Iterator[Trial]:
    judge, origin = scene.judge, Point(unknown.was, scene.run)
    if not (probed := _probed(scene, unknown)):
        return
    value, trial = probed
    since, near = trial.change.since, _NEAR * judge.margin(trial.run)
    latest, other, tried = Point(value, trial.run), origin, {unknown.was, value}
    due, patience = scene.n, _PATIENCE
    for _ in range(_ROUNDS):
        yield trial
        due = max(due, trial.reach + 1)
        if due > judge.last or patience < 0:
            return
        lines = lines_through(scene, latest, other, since, due)
        options = next_values(scene, unknown, lines, latest, due)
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
        latest, other = Point(value, trial.run), latest if abs(after) > near else origin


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
    scene: Scene, unknown: Unknown, value: Decimal, cost: float, safe: Point, due: int
) -> tuple[Decimal, Trial] | None:
    """The run of a value or, if a line overshot what can be run, of one on the way to it."""
    on_the_way = [safe.value + (value - safe.value) / part for part in (1, 2, 4, 8)]
    for x in on_the_way:
        trial = _tried(scene, unknown.change(x), cost if x == value else cost_of(x, unknown))
        if trial and trial.run.level(scene.judge.days[due]) is not None:
            return x, trial
    return None
