"""Reading the shape of a difference, and finding new ones behind one that has no remedy."""

from decimal import Decimal
from itertools import pairwise

import numpy as np
from attrs import evolve

from indexspec.audit.reconcile.findings import Shape
from indexspec.audit.reconcile.judging import Judge
from indexspec.audit.reconcile.runs import Run
from indexspec.audit.reconcile.scene import LOOK_BACK, Scene
from indexspec.model.prices import Floats

# A difference that has gone within this many compared days was a passing one.
_PASSING = 10
# Steps this close together have one cause, as over the days of a rebalance.
_TOGETHER = 5
# A stock's worst day in a year is about this many times the day that a quarter of days exceed.
_TAIL = 12
# So many further steps are a pattern, and not each a fault of its own.
_PATTERN = 4
_SHIFTED_DAYS = 3


def shape_of(scene: Scene, whole: Judge) -> Shape:
    """The kind of the difference that begins at a break. `whole` judges all days."""
    judge, run, n = scene.judge, scene.run, scene.n
    if run.level(scene.day) is None:
        return "no_level"
    if misdating(scene):
        return "dates"
    later = jumps(whole, run, n)
    gaps = _gaps(judge, run, range(n, later[0] if later else len(judge.days)))
    noise = 2 * judge.margin(run)
    if healing(scene) is not None and not scene.is_faint:
        return "passing"
    if len(later) >= _PATTERN:
        return "steps"
    if np.abs(gaps).max() <= 1.5 * noise and not judge.slack:
        return "last_digit" if healing(scene) is None else "passing"
    if not scene.is_faint and np.median(np.abs(gaps[1:_PASSING]) if gaps[1:].size else np.inf) < (
        abs(gaps[0]) / 10
    ):
        return "passing"
    if np.ptp(gaps) <= 2 * noise + abs(gaps[0]) / 1000:
        return "step" if n else "factor"
    if _is_drift(gaps, noise):
        return "drift"
    return "step" if n and np.ptp(gaps[:LOOK_BACK]) < abs(gaps[0]) / 2 else "prices"


def _is_drift(gaps: Floats, noise: float) -> bool:
    """A drift keeps its way, and prices do not. A slow one needs long spans to outgrow rounding."""
    for days in (_TOGETHER, max(gaps.size // _TOGETHER, _TOGETHER)):
        steps = np.diff(gaps[::days])
        if steps.size <= 2 or np.abs(steps).max() > abs(steps.sum()) / 2 + noise:
            continue
        if abs(steps.sum()) >= 0.9 * np.abs(steps).sum() - noise:
            return days == _TOGETHER or bool(np.ptp(steps) <= 2 * noise)
    return False


def _gaps(judge: Judge, run: Run, places: range) -> Floats:
    """The differences, in points of the first day, so that a constant ratio is constant."""
    levels = [(n, level) for n in places if (level := run.level(judge.days[n]))]
    ratios = [float(judge.values[n] / level - judge.ratio) for n, level in levels]
    return np.array(ratios) * float(levels[0][1]) if levels else np.zeros(1)


def healing(scene: Scene) -> int | None:
    """The day by which the difference has gone again, if that is soon."""
    judge, run = scene.judge, scene.run
    for back in range(scene.n + 1, min(scene.n + _PASSING, judge.last) + 1):
        # A fraction of the last digit comes and goes without ever healing.
        until = judge.last if scene.is_faint else back + (back > scene.n + 1) * 2
        gaps = (judge.gap(n, run) for n in judge.span(judge.days[back], until))
        misses = (x for x in gaps if x is None or abs(x) > judge.margin(run))
        if scene.is_faint:
            misses = (x for x in misses if x is not None and abs(x) < 3 * judge.margin(run))
        if judge.matches(back, run) and next(misses, 0) == 0:
            return back
    return None


def is_stray(scene: Scene) -> bool:
    """Whether a break is a last digit tipped by other arithmetic, and no fault's beginning."""
    judge, run = scene.judge, scene.run
    miss = evolve(judge, lenient=True).reach(run, scene.day) + 1
    if judge.slack or miss <= min(scene.n + _TOGETHER, judge.last):
        return False
    gaps = [judge.gap(n, run) for n in range(miss, min(miss + LOOK_BACK, judge.last + 1))]
    return not gaps or any(x is None or abs(x) > 3 * judge.margin(run) for x in gaps)


def is_cut_off(scene: Scene) -> bool:
    """Whether the published levels are ours with the further decimals dropped."""
    judge, run = scene.judge, scene.run
    gaps = [judge.gap(n, run) for n in range(len(judge.days))]
    are_below = all(x is not None and -2 * judge.margin(run) < x <= 0 for x in gaps)
    return run.is_sharp and len(gaps) >= LOOK_BACK and are_below


def misdating(scene: Scene) -> str:
    """`before` or `after`, if the published levels are those calculated for that day."""
    judge = scene.judge
    places = judge.span(scene.day, scene.n + _SHIFTED_DAYS - 1)
    for way, count in (("before", -1), ("after", 1)):
        shifted = evolve(judge, days=tuple(scene.shifted(day, count) for day in judge.days))
        fitting = sum(shifted.matches(n, scene.run) for n in places)
        if fitting == _SHIFTED_DAYS and not scene.is_faint:
            return way
    return ""


def jumps(judge: Judge, run: Run, since: int) -> list[int]:
    """The days after `since` on which the ratio of the levels steps far more than around them."""
    levels = {n: run.level(judge.days[n]) for n in judge.span(judge.days[since], judge.last)}
    ratios = {n: judge.values[n] / level for n, level in levels.items() if level}
    places = [n for _, n in pairwise(ratios)]
    sizes = np.array(
        [abs(float((ratios[n] - ratios[x]) * (levels[n] or 0))) for x, n in pairwise(ratios)]
    )
    noise = 4 * judge.margin(run)
    found = [n for n, level in levels.items() if level is None]
    for k in np.flatnonzero(sizes > noise):
        sides = (sizes[max(k - LOOK_BACK, 0) : k], sizes[k + 1 : k + 1 + LOOK_BACK])
        usual = [np.quantile(side, 0.75) for side in sides if side.size >= _TOGETHER]
        if usual and sizes[k] > noise + _TAIL * max(usual):
            found.append(places[k])
    return [n for before, n in pairwise([since, *sorted(found)]) if n - before > _TOGETHER]


def behind(judge: Judge, run: Run, since: int, n: int) -> Judge:
    """The judge of a jump on day `n`, behind an unexplained difference that began on `since`.

    It takes the ratio of the day before, and allows what that ratio has lately wandered.
    """
    recent = judge.span(judge.days[max(since, n - _PASSING)], n - 1)
    levels = [(judge.values[x], level) for x in recent if (level := run.level(judge.days[x]))]
    ratio = levels[-1][0] / levels[-1][1] if levels else Decimal(1)
    wandered = max((abs(value - level * ratio) for value, level in levels), default=0)
    slack = judge.tolerance + 3 * judge.rounding + 2 * wandered
    return evolve(judge, first=n, last=min(n + _PASSING, judge.last), ratio=ratio, slack=slack)
