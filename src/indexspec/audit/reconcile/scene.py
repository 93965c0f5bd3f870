"""The circumstances of one break, from which its suspects are drawn."""

import datetime
import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from statistics import fmean

from attrs import frozen

from indexspec.audit.reconcile.judging import Judge
from indexspec.audit.reconcile.runs import Run, Setup
from indexspec.audit.reconcile.track import FAILURES
from indexspec.model.calendar import ScheduledDay
from indexspec.model.results import Event, Holdings, Result, Review, Reweighting

# Compared days for which a small fault may hide in the rounding.
LOOK_BACK = 20
_BASES = ((1,), (5,), (2, 5))
# Calendar days from a review to the last trade that it causes, and for a lagged effect to show.
_REVIEW_PERIOD, _LAG = datetime.timedelta(days=45), datetime.timedelta(days=7)


@frozen(kw_only=True, slots=False)
class Scene:
    """`run` has the remedies so far, and first misses on day `n`. `result` is the run without any.

    `lacking` are the calculation days that were not published.
    """

    run: Run
    judge: Judge
    n: int
    result: Result
    lacking: Sequence[datetime.date]

    @property
    def setup(self) -> Setup:
        """What a suspect changes."""
        return self.run.setup

    @property
    def day(self) -> datetime.date:
        """The day of the break."""
        return self.judge.days[self.n]

    @cached_property
    def size(self) -> float:
        """The difference in points; if it is within a last digit or so, its mean over some days."""
        gap = self.judge.gap(self.n, self.run) or 0.0
        if not self.is_faint:
            return gap
        following = self.judge.span(self.day, self.n + 2 * LOOK_BACK)
        return fmean(self.judge.gap(n, self.run) or 0.0 for n in following)

    @cached_property
    def is_faint(self) -> bool:
        """Whether the difference may have begun earlier, hidden in the rounding."""
        gap = self.judge.gap(self.n, self.run)
        return gap is not None and abs(gap) < 3 * self.judge.margin(self.run)

    @property
    def is_late(self) -> bool:
        """Whether a fault that acts on every day would have shown before."""
        return self.n > (3 * LOOK_BACK if self.is_faint else 5)

    @property
    def is_rebased(self) -> bool:
        """Whether the break is a first published level of 100, 1000 or the like."""
        digits = self.judge.values[0].normalize().as_tuple().digits
        return not self.n and not self.is_faint and digits in _BASES

    @property
    def has_unseen_past(self) -> bool:
        """Whether the cause may lie in days that were calculated before the first published one."""
        # A rebased series hides what came before, and starts every daily difference at nothing.
        is_early = not self.is_late if self.setup.anchor else self.n <= 1
        return is_early and self.run.track.days[0] < self.judge.days[0]

    @property
    def lead_in(self) -> datetime.date:
        """The day from which to rerun another spec, to see what it does to the break."""
        if self.has_unseen_past:
            return datetime.date.min
        return min(self.onset, self.review.date if self.review else self.day) - _LAG

    @cached_property
    def onset(self) -> datetime.date:
        """The last day before the difference can have begun."""
        back = 1
        if self.is_faint:  # each day has a chance of its size in last digits to show it
            back += int(min(LOOK_BACK, 6 * self.judge.margin(self.run) / (abs(self.size) or 1e-30)))
        if self.n < back:
            return self.shifted(self.judge.days[0], -1)
        return self.judge.days[self.n - back]

    @cached_property
    def onset_days(self) -> int:
        """On how many calculation days the difference can have begun."""
        return sum(self.onset < x.date <= self.day for x in self.result.levels)

    @cached_property
    def events(self) -> list[Event]:
        """The calculation's own events from the onset to the day after the break."""
        last = self.shifted(self.day, 1)
        changes = (x for x in self.result.changes if isinstance(x, Event))
        return [x for x in changes if self.onset <= x.date <= last]

    @cached_property
    def rarity(self) -> float:
        """The bits by which an event so near the break is a surprise, where events are few.

        They are limited, as faults of unknown kinds also favour the days of events.
        """
        days = {day for id, day in self.applied if id}
        expected = len(days) * self.onset_days or 1
        return min(max(math.log2(len(self.result.levels) / expected), 0), 3)

    @cached_property
    def trades(self) -> list[Reweighting]:
        """The reweightings so near that the difference may come from them."""
        first, last = self.onset - _LAG, self.day + _LAG
        changes = (x for x in self.result.changes if isinstance(x, Reweighting))
        return [x for x in changes if first <= x.date <= last]

    @cached_property
    def review(self) -> Review | None:
        """The review behind those reweightings."""
        earlier = [x for x in self.result.reviews if x.date <= self.day]
        recent = earlier and earlier[-1].date >= self.onset - _REVIEW_PERIOD
        return earlier[-1] if self.trades and recent else None

    @cached_property
    def weights(self) -> Mapping[str, float]:
        """The weight of each position going into the day of the break."""
        return weights_of(self.run.track.holdings(self.shifted(self.day, -1)))

    @cached_property
    def applied(self) -> set[tuple[str, datetime.date]]:
        """The id and day of each event of our run."""
        return {(x.id, x.date) for x in self.result.changes if isinstance(x, Event)}

    def shifted(self, day: datetime.date, count: int) -> datetime.date:
        """The calculation day so many after a day, or the nearest that there is."""
        days = self.run.track.days
        place = bisect_right(days, day) - 1 if count > 0 else bisect_left(days, day)
        return days[min(max(place + count, 0), len(days) - 1)]

    def neighbours(self, day: datetime.date) -> Iterator[tuple[str, datetime.date]]:
        """The calculation days on either side of a day."""
        for way, count in (("earlier", -1), ("later", 1)):
            if ((other := self.shifted(day, count)) - day).days * count > 0:
                yield way, other

    def rejoined(self, trial: Run, until: datetime.date) -> Run:
        """A trial whose change has passed by `until`, with the later levels taken from this run."""
        if any(x.date == until for x in self._schedule):  # its prices may set later shares
            return trial
        days = [self.shifted(until, count) for count in (1, 2)]
        if any(trial.level(day) != self.run.level(day) for day in days):
            return trial
        later = {day: x for day, x in self._levels.items() if day > until}
        return Run(trial.setup._replace(kept={**trial.setup.kept, **later}), trial.track)

    @cached_property
    def _levels(self) -> Mapping[datetime.date, Decimal | None]:
        return {day: self.run.level(day) for day in self.judge.days}

    def is_moved_by(self, changed: Callable[[], Setup]) -> bool:
        """Whether a change of the spec moves the break: a short test that spares long reruns."""
        return self._is_moved(changed, self.lead_in, self.day)

    def is_moved_daily_by(self, changed: Callable[[], Setup], after: int = 1) -> bool:
        """Whether a change of the spec moves a week without a review, `after` days from here."""
        since = self.shifted(self.day, after)
        for day in self.run.track.reviewed:
            if since <= day <= since + 2 * _LAG:
                since = self.shifted(day, 1)
        return self._is_moved(changed, since, self.shifted(since + _LAG, 0))

    def _is_moved(
        self, changed: Callable[[], Setup], since: datetime.date, until: datetime.date
    ) -> bool:
        try:
            trial = self.run.changed(changed(), since)
        except FAILURES:
            return False
        days = (
            day for day in self.run.track.days if max(since, self.judge.days[0]) <= day <= until
        )
        return any(trial.level(day) != self.run.level(day) for day in days)

    def rescheduled(self, changed: Callable[[], Setup]) -> list[datetime.date]:
        """The scheduled days, of this year and the last, that another spec adds or drops."""
        try:
            moved = self._schedule ^ self._scheduled(self.run.changed(changed(), self.day))
        except FAILURES:
            return []
        return sorted(x.date for x in moved)

    def rescheduled_since(self, changed: Callable[[], Setup]) -> datetime.date | None:
        """From when to rerun a change of the schedule; None if it would show earlier, or later."""
        moved = [x for x in self.rescheduled(changed) if x <= self.day + _LAG]
        if self.has_unseen_past:
            return datetime.date.min if moved else None
        earliest = self.onset - _REVIEW_PERIOD
        seen = [x for x in moved if x > self.judge.days[0] or x >= earliest]
        return seen[0] - _REVIEW_PERIOD if seen and seen[0] >= earliest else None

    @cached_property
    def _schedule(self) -> set[ScheduledDay]:
        return self._scheduled(self.run)

    def _scheduled(self, run: Run) -> set[ScheduledDay]:
        index = run.track.bound()
        years = {max(self.day.year - 1, self.run.track.days[0].year), self.day.year}
        return {x for year in years for x in index.schedule(year)}


def weights_of(basket: Holdings) -> dict[str, float]:
    """The weight of each position that is worth anything."""
    values = {id: float(count * basket.prices[id]) for id, count in basket.shares.items()}
    total = sum(values.values())
    return {id: value / total for id, value in values.items() if value and total}
