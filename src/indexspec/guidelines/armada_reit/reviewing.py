"""Which snapshot and which members a review starts from."""

import datetime
from collections.abc import Callable, Iterator, Sequence

from attrs import evolve

from indexspec.guidelines.armada_reit import schedule
from indexspec.guidelines.armada_reit.decisions import ForReview
from indexspec.guidelines.armada_reit.inputs import Candidate, Member
from indexspec.guidelines.armada_reit.market import ONE_DAY, Market
from indexspec.guidelines.armada_reit.review import Reconstitution
from indexspec.guidelines.armada_reit.schedule import ReviewDays
from indexspec.methods.snapshots import Snapshots, Window, no_snapshot, review_window, start_window
from indexspec.model.calendar import RebalancePeriod
from indexspec.model.errors import InputError
from indexspec.model.records import Decision
from indexspec.model.results import Caution


class Reviews:
    """The reviews of one data folder."""

    def __init__(self, market: Market) -> None:
        self._market, self._spec = market, market.spec
        self._given = Snapshots(market.data.rows(Member))
        self._universe = Snapshots(market.data.rows(Candidate))

    def days(self, year: int, month: int) -> ReviewDays:
        """The days of the review in that month."""
        return schedule.review_days(year, month, self._market.calendar, self._spec.schedule)

    def is_selection_day(self, day: datetime.date) -> bool:
        """Whether a review selects on that day."""
        year, month = schedule.month_after(day)
        if month not in self._spec.schedule.months:
            return False
        return day == schedule.selection_day(year, month, self._market.calendar)

    def is_implementation_day(self, day: datetime.date) -> bool:
        """Whether a review takes effect at that day's close."""
        calendar, rules = self._market.calendar, self._spec.schedule
        if day.month not in rules.months:
            return False
        return day == schedule.implementation_day(day.year, day.month, calendar, rules)

    def at_start(self) -> Reconstitution:
        """The first components, selected and weighted on the start day."""
        start = self._spec.start
        dates = [
            one.latest_date((datetime.date.min, start)) for one in (self._given, self._universe)
        ]
        window = start_window(start, dates, self._periods)
        days = ReviewDays(
            selection=start, weighting=start, announcement=start, implementation=start
        )
        as_of = max(filter(None, dates), default=start)
        return self._begin(days, window, self._implemented_before(as_of), frozenset, None)

    def scheduled(
        self,
        year: int,
        month: int,
        history: Callable[[], frozenset[str]],
        known: frozenset[str] | None = None,
    ) -> Reconstitution:
        """A quarterly review. The members are those `known`, else those marked, else `history`."""
        days, start, prices = self.days(year, month), self._spec.start, self._market.data.prices
        earlier = schedule.previous_month(year, month, self._spec.schedule)
        in_range = earlier[0] >= self._market.calendar.first.year
        previous = _period(self.days(*earlier)) if in_range else None
        window = review_window(_period(days), previous, start)
        decided_after = max(window[0], datetime.date.min + ONE_DAY) - ONE_DAY
        if not (prices and days.weighting < prices.dates[0] <= start < days.implementation):
            return self._begin(days, window, decided_after, history, known)
        review = self._begin(evolve(days, weighting=start), window, decided_after, history, known)
        message = f"prices begin after {days.weighting}, so the closes of {start} set the weights"
        review.warnings.append(Caution(code="weights-from-start", message=message, date=start))
        return review

    def _begin(
        self,
        days: ReviewDays,
        window: Window,
        decided_after: datetime.date,
        history: Callable[[], frozenset[str]],
        known: frozenset[str] | None,
    ) -> Reconstitution:
        due = self._market.decisions.between(decided_after, window[1])
        decided: list[Decision] = [row for row in due if isinstance(row, ForReview)]
        if given := self._given.latest(window):
            review = Reconstitution(self._market, days, given)
            review.give(given, decided)
            return review
        rows = self._universe.latest(window)
        if not rows:
            what = "start" if days.selection == days.implementation else "review"
            raise no_snapshot(
                ("composition", "universe"), f"the {what} of {days.selection}", window
            )
        review, marked = Reconstitution(self._market, days, rows), _marked(rows)
        if known is not None and marked is not None:
            review.warnings += _disagreement(rows, known, days.selection)
        members = known if known is not None else marked if marked is not None else history()
        review.select(rows, members, decided)
        return review

    def _implemented_before(self, day: datetime.date) -> datetime.date:
        """Decisions up to the last implementation before a snapshot were spent on that one."""
        years = range(max(day.year - 1, self._market.calendar.first.year), day.year + 1)
        days = (period.days[0] for year in years for period in self._periods(year))
        return max((one for one in days if one < day), default=datetime.date.min)

    def _periods(self, year: int) -> list[RebalancePeriod]:
        return [_period(self.days(year, month)) for month in self._spec.schedule.months]


def _period(days: ReviewDays) -> RebalancePeriod:
    return RebalancePeriod(selection_day=days.selection, days=(days.implementation,))


def _marked(rows: Sequence[Candidate]) -> frozenset[str] | None:
    unmarked = [row for row in rows if row.member is None]
    if len(unmarked) == len(rows):
        return None
    if unmarked:
        remedy = "Give true or false in every row of the snapshot, or in none"
        raise InputError(f"member is empty for {unmarked[0].id}", unmarked[0].source, remedy)
    return frozenset(row.id for row in rows if row.member)


def _disagreement(
    rows: Sequence[Candidate], members: frozenset[str], day: datetime.date
) -> Iterator[Caution]:
    if wrong := [row for row in rows if row.member != (row.id in members)]:
        ids = ", ".join(row.id for row in wrong)
        message = f"the index's own components count, and the member column differs for {ids}"
        yield Caution(code="member-differs", message=message, date=day, source=wrong[0].source)
