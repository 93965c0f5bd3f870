"""Going through the published levels, from each break to the next that its remedy leaves."""

import datetime
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from attrs import evolve

from indexspec.audit.alternatives import distance_bp
from indexspec.audit.reconcile.advice import advice, caveat
from indexspec.audit.reconcile.diagnosis import Progress, diagnose
from indexspec.audit.reconcile.findings import Break, Remedy, Shape
from indexspec.audit.reconcile.judging import Judge
from indexspec.audit.reconcile.runs import Run
from indexspec.audit.reconcile.scene import Scene
from indexspec.audit.reconcile.shapes import behind, healing, is_stray, jumps, shape_of
from indexspec.audit.reconcile.solving import Trial
from indexspec.audit.reconcile.suspects.changes import written
from indexspec.audit.reconcile.weighing import SURE, Verdict, stands_alone
from indexspec.model.results import Event, Result, Reweighting

# Levels that break this often come from another method, and no single change will mend them.
DIAGNOSED = 25
# Work, in days calculated, for one break and for all.
_WORK, _TOTAL_WORK = 20_000, 40_000
# With no more securities than this, a day is so cheap that there is time for three times the work.
_FEW_SECURITIES = 200


class Outcome(NamedTuple):
    """The breaks, and the run with the first remedy of each."""

    breaks: list[Break]
    run: Run


class Search:
    """The search through one published series. `result` is the run without any remedy."""

    def __init__(
        self, judge: Judge, result: Result, lacking: Sequence[datetime.date], progress: Progress
    ) -> None:
        self._judge, self._result, self._lacking, self._progress = judge, result, lacking, progress
        self._own = {level.date: level.value for level in result.levels}
        self._matched = {
            n
            for n, day in enumerate(judge.days)
            if (level := self._own[day]) is not None
            and abs(judge.values[n] - level) <= judge.tolerance
        }
        self._diagnosed = 0

    def outcome(self, run: Run) -> Outcome:
        """Every break of the run."""
        run = run.sharpened(self._own)
        run.level(max(self._own))
        return self._from(run, self._judge, 0, None)

    def _from(self, run: Run, whole: Judge, first: int, carried: int | None) -> Outcome:
        """The breaks from day `first` on. `carried` is the day of a lasting one without remedy."""
        breaks: list[Break] = []
        while scene := self._next(run, whole, first, carried):
            n, shape = scene.n, shape_of(scene, whole)
            stray = is_stray(scene)
            # What is left of a last digit after another break is not worth a whole search.
            verdict = Verdict() if stray and first else self._diagnosis(scene, shape)
            found = evolve(self._break(scene, shape), tried=verdict.tried, untried=verdict.untried)
            if verdict.named and (rest := self._after(scene, verdict, whole, carried)):
                until = rest.breaks[0].since if rest.breaks else None
                remedies = tuple(_remedy(x, until or whole.days[-1]) for x in verdict.named)
                found = evolve(
                    found, remedies=remedies, note=caveat(scene, verdict.named[0].change)
                )
                return Outcome([*breaks, found, *rest.breaks], rest.run)
            if stray:
                shape, found = "last_digit", evolve(found, shape="last_digit", healed_on=None)
            later = [whole.days[x] for x in jumps(whole, run, n)]
            breaks.append(evolve(found, note=advice(scene, shape, later, verdict)))
            if shape in ("steps", "dates") or (shape == "no_level" and run.track.problem):
                break
            if stray:  # this break stands for all later ones of its kind
                whole = evolve(whole, lenient=True)
            elif (healed := healing(scene)) is not None:
                whole = evolve(whole, excused=whole.excused | set(range(n, healed)))
            else:
                carried = n
            first = n + 1
        return Outcome(breaks, run)

    def _next(self, run: Run, whole: Judge, first: int, carried: int | None) -> Scene | None:
        if carried is None:
            judge, n = whole, whole.reach(run) + 1
        else:
            new = (x for x in jumps(whole, run, carried) if x >= first and x not in self._matched)
            n = next(new, whole.last + 1)
            judge = behind(whole, run, carried, n)
        if n > whole.last:
            return None
        return Scene(run=run, judge=judge, n=n, result=self._result, lacking=self._lacking)

    def _diagnosis(self, scene: Scene, shape: Shape) -> Verdict:
        self._diagnosed += 1
        if self._diagnosed > DIAGNOSED or shape == "dates":
            return Verdict()
        scale = 3 if len(scene.setup.data.require_prices().ids) <= _FEW_SECURITIES else 1
        allowed = min(scene.run.track.engine.work + scale * _WORK, scale * _TOTAL_WORK)
        return diagnose(scene, shape, allowed, self._progress)

    def _after(
        self, scene: Scene, verdict: Verdict, whole: Judge, carried: int | None
    ) -> Outcome | None:
        """What follows from a remedy, if a rerun from the start and the later days bear it out."""
        best = verdict.named[0]
        run = Run.of(best.change.setup(), scene.run.track.engine)
        if carried is None and scene.judge.reach(run) == whole.last:
            return Outcome([], run)
        run = run.sharpened({day: run.track.level(day) for day in self._own})
        reach = scene.judge.reach(run)
        if reach < best.reach or (carried is None and reach + 1 in self._matched):
            return None
        rest = self._from(run, whole, scene.n + 1, carried)
        is_complete = carried is None and all(x.remedies for x in rest.breaks)
        strict = evolve(whole, lenient=False)
        spoils = any(not strict.matches(n, rest.run) for n in self._matched)
        is_sure = is_complete or verdict.spare >= SURE or stands_alone(scene, best)
        return rest if is_sure and not spoils else None

    def _break(self, scene: Scene, shape: Shape) -> Break:
        judge, n, day = scene.judge, scene.n, scene.day
        since, healed = judge.days[n - 1] if n else None, healing(scene)
        level = scene.run.level(day)
        expected = level and round(level * judge.ratio, scene.setup.spec.level_places)
        return Break(
            date=day,
            since=since,
            published=judge.values[n],
            calculated=self._own[day],
            new_bp=distance_bp(judge.values[n], expected),
            healed_on=None if healed is None else judge.days[healed],
            events=tuple(_events(self._result.changes, since, day)),
            shape=shape,
        )


def _remedy(trial: Trial, until: datetime.date) -> Remedy:
    x = trial.change
    return Remedy(
        kind=x.kind,
        description=x.description,
        holds_until=until,
        source=x.source,
        parameter=x.parameter,
        value=None if x.value is None else Decimal(written(x.value)),
        was=x.was,
    )


def _events(
    changes: Sequence[Event | Reweighting], since: datetime.date | None, day: datetime.date
) -> Iterator[Event]:
    """A reweighting counts from the day before too, as one made at a close shows on the next."""
    for x in changes:
        if isinstance(x, Reweighting) and (since or day) <= x.date <= day:
            yield Event(date=x.date, kind=x.kind, clause=x.clause)
        elif isinstance(x, Event) and (x.date == day or (since or day) < x.date < day):
            yield x
