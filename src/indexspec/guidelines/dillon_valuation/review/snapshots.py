"""Which snapshot and which decisions serve a review."""

import datetime
from collections.abc import Iterator

from attrs import frozen

from indexspec.guidelines.common import ONE_DAY, Journal, selection_data
from indexspec.methods import snapshots
from indexspec.methods.snapshots import Snapshots, Window
from indexspec.model.calendar import RebalancePeriod
from indexspec.model.errors import CalendarError
from indexspec.model.records import TargetWeight
from .. import schedule
from ..decisions import Domicile, Etp, Liquidity, ReviewDecision
from ..inputs import Candidate
from ..lookups import DillonMarket


@frozen
class Occasion:
    """A review's own day, the day as of which it selects, and the dates its snapshot may bear."""

    day: datetime.date
    selection_day: datetime.date
    window: Window


@frozen(kw_only=True)
class Basis:
    """Given weights or else a universe, and the decisions in force, of which some are `new`."""

    selection_day: datetime.date
    as_of: datetime.date
    given: tuple[TargetWeight, ...]
    universe: tuple[Candidate, ...]
    decisions: tuple[ReviewDecision, ...]
    new: tuple[ReviewDecision, ...]
    etp: Etp | None


class Archive:
    """The snapshots on file, and the reviews that they serve."""

    def __init__(self, market: DillonMarket) -> None:
        self._market, self._start = market, market.spec.start
        self._weights = Snapshots(market.data.weights)
        self._universe = Snapshots(market.data.rows(Candidate))

    def of_period(self, period: RebalancePeriod) -> Occasion:
        """The review for one Adjustment Day."""
        window = snapshots.review_window(period, self._market.previous(period.days[0]), self._start)
        return Occasion(period.selection_day, period.selection_day, window)

    def of_start(self) -> Occasion:
        """The review for the first day. On an Adjustment Day it selects as that day's does."""
        start = self._start
        if period := self._market.adjustments(start.year).get(start):
            window = self.of_period(period).window
            if any(self._latest(window)):
                return Occasion(start, period.selection_day, window)
        dates = self._latest((datetime.date.min, start))
        return Occasion(start, start, snapshots.start_window(start, dates, self._market.periods))

    def of_day(self, day: datetime.date) -> Occasion:
        """The review of the start, of a Selection Day, or of the snapshot dated that day."""
        if day == self._start:
            return self.of_start()
        upcoming = self._market.upcoming(day)
        for period in upcoming:
            if period.selection_day == day:
                return self.of_period(period)
        if any(self._latest((day, day))):
            return Occasion(day, day, (day, day))
        remedy = f"The next review is that of {upcoming[0].selection_day}" if upcoming else ""
        raise CalendarError(f"{day} is no Selection Day, and has no snapshot", remedy=remedy)

    def basis(self, occasion: Occasion, journal: Journal) -> Basis:
        """The data for a review, with a warning for what is late, old or passed over."""
        window, selected = occasion.window, occasion.selection_day
        dated = snapshots.serving_date(self._universe.dates(window), selected)
        given = self._weights.latest(window)
        universe = () if given else self._universe.dated(dated)
        if given:
            selection_data.warn_of_hidden_universe("weights", given[0], dated, journal)
        elif dated:
            selection_data.warn_of_age("universe", dated, universe[0], journal)
        else:
            purpose = f"the review of {occasion.day}"
            raise snapshots.no_snapshot(("weights", "universe"), purpose, window)
        as_of = (given or universe)[0].date
        known = list(self._decided(window[1] if given else max(selected, as_of), window, journal))
        first = self._first_decision_day(as_of)
        etps = [row for row in known if isinstance(row, Etp)]
        journal.account_for((x for x in etps[:-1] if x.date >= first), "a later one replaces it")
        new = tuple(x for x in known if not isinstance(x, Etp) and x.date >= first)
        return Basis(
            selection_day=selected,
            as_of=as_of if given else min(as_of, selected),
            given=given,
            universe=universe,
            decisions=(*(row for row in known if isinstance(row, Liquidity | Domicile)), *new),
            new=new,
            etp=etps[-1] if etps else None,
        )

    def awaiting_first_adjustment(self) -> Iterator[tuple[datetime.date, TargetWeight | Candidate]]:
        """The day and a row of each snapshot for August 2013, if that has no Adjustment Day."""
        calendar, spec = self._market.calendar, self._market.spec
        for table in (self._weights, self._universe):
            for dated in table.dates((self._start + ONE_DAY, calendar.last)):
                days = list(self._market.adjustments(dated.year))
                if schedule.lacks_first_adjustment(dated, days, calendar, spec):
                    yield calendar.following(dated), table.dated(dated)[0]

    def _latest(self, window: Window) -> list[datetime.date | None]:
        return [self._weights.latest_date(window), self._universe.latest_date(window)]

    def _decided(
        self, selected: datetime.date, window: Window, journal: Journal
    ) -> Iterator[ReviewDecision | Etp]:
        for row in self._market.decisions.between(datetime.date.min, window[1]):
            if isinstance(row, ReviewDecision | Etp):
                if schedule.is_in_time(row, selected, self._market.spec):
                    yield row
                else:
                    journal.unused(row, "it is too late for this review's Selection Day")

    def _first_decision_day(self, as_of: datetime.date) -> datetime.date:
        """Earlier decisions were spent on the adjustment before this snapshot, or on the start."""
        if as_of > self._start and (upcoming := self._market.upcoming(as_of)):
            return self.of_period(upcoming[0]).window[0]
        previous = self._market.previous(as_of)
        return previous.days[0] + ONE_DAY if previous else datetime.date.min
