"""Which snapshot and decisions serve a review, and the targets that come of it."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common import selection_data
from indexspec.guidelines.common.journal import Journal
from indexspec.guidelines.decision_book import DecisionBook
from indexspec.guidelines.dillon_valuation import schedule
from indexspec.guidelines.dillon_valuation.citing import PREFIX
from indexspec.guidelines.dillon_valuation.decisions import Domicile, Etp, Liquidity, ReviewDecision
from indexspec.guidelines.dillon_valuation.inputs import Candidate
from indexspec.guidelines.dillon_valuation.parameters import DillonSpec
from indexspec.guidelines.dillon_valuation.selecting import Selection
from indexspec.guidelines.dillon_valuation.state import Targets
from indexspec.guidelines.dillon_valuation.timetable import Timetable
from indexspec.methods import snapshots
from indexspec.methods.snapshots import Snapshots, Window
from indexspec.model.calendar import Calendar, RebalancePeriod
from indexspec.model.data import MarketData
from indexspec.model.errors import CalendarError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import Record, TargetWeight
from indexspec.model.results import Caution, Review

Ended = Mapping[str, datetime.date]


class Reviewer:
    """Reviews from given weights where there are any, and otherwise from the universe."""

    def __init__(self, spec: DillonSpec, data: MarketData, timetable: Timetable) -> None:
        self._spec, self._timetable = spec, timetable
        self._weights = Snapshots(data.weights)
        self._universe = Snapshots(data.rows(Candidate))
        decisions = DecisionBook(data.decisions).rows
        self._decisions = [row for row in decisions if isinstance(row, ReviewDecision)]
        self._etps = [row for row in decisions if isinstance(row, Etp)]

    def of_start(self, ended: Ended) -> tuple[Review, Targets]:
        """The composition on the first day."""
        start = self._spec.start
        if period := self._timetable.adjustments(start.year).get(start):
            window = snapshots.review_window(period, self._timetable.before(start), start)
            if any(self._dates(window)):
                return self._review(start, window, ended, period.selection_day)
        dates = self._dates((datetime.date.min, start))
        return self._review(
            start, snapshots.start_window(start, dates, self._timetable.periods), ended
        )

    def of_period(self, period: RebalancePeriod, ended: Ended) -> tuple[Review, Targets]:
        """The composition for one Adjustment Day."""
        previous = self._timetable.before(period.days[0])
        window = snapshots.review_window(period, previous, self._spec.start)
        return self._review(period.selection_day, window, ended)

    def of_day(self, day: datetime.date, ended: Ended) -> Review:
        """The review of a Selection Day, of the start, or of the snapshot dated that day."""
        upcoming = list(self._timetable.upcoming(day))
        if day == self._spec.start:
            return self.of_start(ended)[0]
        for period in upcoming:
            if period.selection_day == day:
                return self.of_period(period, ended)[0]
        if any(self._dates((day, day))):
            return self._review(day, (day, day), ended)[0]
        remedy = f"The next review is that of {upcoming[0].selection_day}" if upcoming else ""
        raise CalendarError(f"{day} is no Selection Day, and has no snapshot", remedy=remedy)

    def awaiting_first_adjustment(
        self, after: datetime.date, until: datetime.date, calendar: Calendar
    ) -> Iterator[Record]:
        """A row of each new snapshot that fits August 2013, if that has no Adjustment Day."""
        window = after + datetime.timedelta(days=1), until
        for table in (self._weights, self._universe):
            for dated in table.dates(window):
                days = list(self._timetable.adjustments(dated.year))
                if schedule.lacks_first_adjustment(dated, days, calendar, self._spec):
                    yield table.dated(dated)[0]

    def _dates(self, window: Window) -> list[datetime.date | None]:
        return [self._weights.latest_date(window), self._universe.latest_date(window)]

    def _first_decision_day(self, as_of: datetime.date) -> datetime.date:
        """Earlier decisions were spent on the adjustment before this snapshot, or on the start."""
        previous, start = self._timetable.before(as_of), self._spec.start
        if as_of > start and (period := next(self._timetable.upcoming(as_of), None)):
            return snapshots.review_window(period, previous, start)[0]
        return previous.days[0] + datetime.timedelta(days=1) if previous else datetime.date.min

    def _review(
        self,
        day: datetime.date,
        window: Window,
        ended: Ended,
        selected: datetime.date | None = None,
    ) -> tuple[Review, Targets]:
        selected = selected or day
        given = self._weights.latest(window)
        dated = snapshots.serving_date(self._universe.dates(window), selected)
        universe = () if given else self._universe.dated(dated)
        if not given and not universe:
            raise snapshots.no_snapshot(("weights", "universe"), f"the review of {day}", window)
        as_of = (given or universe)[0].date
        journal = Journal(self._spec, day)
        if given:
            selection_data.warn_of_hidden_universe("weights", given[0], dated, journal)
        else:
            selection_data.warn_of_age("universe", as_of, universe[0], journal)
        cutoff = window[1] if given else max(selected, as_of)
        due = [row for row in (*self._decisions, *self._etps) if row.date <= window[1]]
        late = [row for row in due if not schedule.is_in_time(row, cutoff, self._spec)]
        known = [row for row in self._decisions if row.date <= window[1] and row not in late]
        first = self._first_decision_day(as_of)
        new = [row for row in known if row.date >= first]
        etps = [row for row in self._etps if row.date <= window[1] and row not in late]
        etp = etps[-1] if etps else None
        replaced = [row for row in etps[:-1] if row.date >= first]
        warnings = (
            *journal.warnings,
            *_unused(day, replaced, "a later one replaces it"),
            *_unused(day, late, "it comes after the Selection Day"),
        )
        if given:
            weights = FrozenMap(snapshots.given_weights(given))
            warnings += (*self._breaches(day, given, etp), *_unused(day, new, "weights are given"))
            clause = PREFIX + "2.4.weights"
            review = Review(date=day, given=given, given_clause=clause, warnings=warnings)
        else:
            standing = [row for row in known if isinstance(row, Liquidity | Domicile)]
            selection = Selection(
                day,
                self._spec.selection,
                (*standing, *new),
                {k: v for k, v in ended.items() if v <= selected},
            )
            verdicts = tuple(selection.verdicts(universe, etp if etp and etp.weight else None))
            idle = [row for row in new if row not in selection.used]
            warnings += (*selection.warnings, *_unused(day, idle, "it does not come to that"))
            review = Review(date=day, calculated=verdicts, warnings=warnings)
            weights, as_of = FrozenMap(review.weights), min(as_of, selected)
        return review, Targets(as_of=as_of, weights=weights, etp=etp.id if etp else None)

    def _breaches(
        self, day: datetime.date, given: Sequence[TargetWeight], etp: Etp | None
    ) -> Iterator[Caution]:
        size = self._spec.selection.components
        if etp is not None:
            weight = next((row.weight for row in given if row.id == etp.id), Decimal(0))
            if weight != etp.weight:
                yield from _unused(day, [etp], f"its weight is given as {weight}")
        if len(given) > size:
            stocks = sum(1 for row in given if row.weight and (etp is None or row.id != etp.id))
            if stocks > size:
                message = f"weights are given for {stocks} stocks, and the index holds {size}"
                yield Caution(
                    code="weight-limits", message=message, date=day, source=given[0].source
                )


def _unused(
    day: datetime.date, decisions: Sequence[ReviewDecision | Etp], why: str
) -> Iterator[Caution]:
    for row in decisions:
        yield Caution(
            code="decision-unused",
            message=f"the {row.tag} decision on {row.id} has no effect on this review: {why}",
            date=day,
            id=row.id,
            source=row.source,
        )
