"""Going through the published levels for the days on which a new difference arises."""

import datetime
from collections.abc import Iterator, Sequence

from attrs import evolve

from indexspec.audit.alternatives import distance_bp
from indexspec.audit.reconcile.diagnosis import Diagnosis
from indexspec.audit.reconcile.findings import Break
from indexspec.audit.reconcile.judging import Judge
from indexspec.audit.reconcile.track import Track
from indexspec.model.results import Event, Result, Reweighting

# Levels that break this often come from another method, and no single change will mend them.
DIAGNOSED = 25
_SHIFTED_DAYS = 3


def find_breaks(judge: Judge, result: Result, track: Track) -> Iterator[Break]:
    """Each break with its diagnosis. `track` is the run of `result`, to be calculated again."""
    own = {level.date: level.value for level in result.levels}
    days = list(own)
    diagnosis, count = Diagnosis(track, judge, days, result.holdings), 0
    for n, day in enumerate(judge.days):
        current = diagnosis.current
        if judge.fits(n, current, current):
            judge.accept(n, current)
            continue
        since, published = judge.days[n - 1] if n else None, judge.values[n]
        size, healed = judge.novelty(n, current), judge.healing(n, current)
        found = Break(
            date=day,
            since=since,
            published=published,
            calculated=own[day],
            new_bp=None if size is None else distance_bp(published, published - size),
            healed_on=None if healed is None else judge.days[healed],
            events=tuple(_events(result.changes, since, day)),
        )
        if current.problem and size is None:
            note = (
                f"With the remedies above the run stops, and so does the search: {current.problem}"
            )
            yield evolve(found, note=note)
            return
        count += 1
        found = diagnosis.diagnosed(n, found) if count <= DIAGNOSED else found
        if found.remedies:
            yield found
            judge.accept(n, diagnosis.current)
        else:
            yield evolve(found, note=_hint(judge, n, days, current))
            judge.carry(n, current, healed)


def _events(
    changes: Sequence[Event | Reweighting], since: datetime.date | None, day: datetime.date
) -> Iterator[Event]:
    """A reweighting counts from the day before too, as one made at a close shows on the next."""
    for x in changes:
        if isinstance(x, Reweighting) and (since or day) <= x.date <= day:
            yield Event(date=x.date, kind=x.kind, clause=x.clause)
        elif isinstance(x, Event) and (x.date == day or (since or day) < x.date < day):
            yield x


def _hint(judge: Judge, n: int, days: Sequence[datetime.date], current: Track) -> str:
    following = range(n, min(n + _SHIFTED_DAYS, len(judge.days)))
    places = [days.index(judge.days[x]) for x in following]
    for way, shift in (("before", -1), ("after", 1)):
        shifted = [days[x + shift] for x in places if 0 <= x + shift < len(days)]
        if len(shifted) == _SHIFTED_DAYS and all(
            map(judge.matches, following, map(current.level, shifted))
        ):
            return f"The published levels are those calculated for the day {way}: check the dates."
    if n and judge.values[n] == judge.values[n - 1]:
        return "The published level repeats the one before it."
    return ""
