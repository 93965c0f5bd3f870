"""The days of each review, and the dates that its snapshot and its decisions may bear."""

import datetime
from functools import partial
from typing import Self

from attrs import evolve, frozen

from indexspec.guidelines.common import ONE_DAY, Cite
from indexspec.methods.snapshots import Window, review_window, start_window
from indexspec.model.calendar import RebalancePeriod, ScheduledDay
from indexspec.model.errors import CalendarError
from .. import schedule
from ..lookups import ArmadaMarket
from ..schedule import ReviewDays

_CLAUSES = {
    "selection": Cite("2.1.selection"),
    "weighting": Cite("2.1.weighting"),
    "announcement": Cite("2.1.announcement"),
    "implementation": Cite("2.1.implementation"),
}


@frozen
class Occasion:
    """The start or a review. `is_late` if the start's closes stand in for the weighting day's."""

    days: ReviewDays
    window: Window
    decided_after: datetime.date
    is_late: bool = False

    def as_of(self, day: datetime.date) -> Self:
        """The same review, as if it were implemented on another day with the data up to then."""
        window = (self.window[0], min(self.window[1], day))
        return evolve(self, days=evolve(self.days, implementation=day), window=window)


def of_year(market: ArmadaMarket, year: int) -> list[ScheduledDay]:
    """The scheduled days of a year."""
    return [
        clause.on(getattr(days, event), event, market.spec)
        for days in (_days(market, year, month) for month in market.spec.schedule.months)
        for event, clause in _CLAUSES.items()
    ]


def around(market: ArmadaMarket, event: str, day: datetime.date) -> list[datetime.date]:
    """The days of one kind from the year before a day to the year after it."""
    first, last = market.calendar.first.year, market.calendar.last.year
    years = range(max(day.year - 1, first), min(day.year + 1, last) + 1)
    return [x.date for year in years for x in of_year(market, year) if x.event == event]


def latest(market: ArmadaMarket, event: str, day: datetime.date) -> datetime.date | None:
    """The last day of one kind after the start, up to a day."""
    passed = (x for x in around(market, event, day) if market.spec.start < x <= day)
    return max(passed, default=None)


def is_selection_day(market: ArmadaMarket, day: datetime.date) -> bool:
    """Whether a review selects on that day."""
    year, month = schedule.month_after(day)
    months = market.spec.schedule.months
    return month in months and day == schedule.selection_day(year, month, market.calendar)


def selected_on(market: ArmadaMarket, day: datetime.date) -> Occasion:
    """The start or the review that selects on that day."""
    if day == market.spec.start:
        return at_start(market)
    if not is_selection_day(market, day):
        days = [one.date for one in of_year(market, day.year) if one.event == "selection"]
        remedy = f"Those of {day.year} are {', '.join(map(str, days))}"
        raise CalendarError(f"{day} is neither the start nor a selection day", remedy=remedy)
    return quarterly(market, *schedule.month_after(day))


def implemented_on(market: ArmadaMarket, day: datetime.date) -> Occasion | None:
    """The review that takes effect at that day's close, if any."""
    rules = market.spec.schedule
    if day.month not in rules.months:
        return None
    is_due = day == schedule.implementation_day(day.year, day.month, market.calendar, rules)
    return quarterly(market, day.year, day.month) if is_due else None


def listed_early_on(market: ArmadaMarket, day: datetime.date) -> Occasion | None:
    """The review whose list serves from that close on, if a list does once it is announced."""
    if market.spec.readings.selection_list != "announced":
        return None
    calendar, rules = market.calendar, market.spec.schedule
    awaits = partial(schedule.awaits_implementation, calendar=calendar, rules=rules)
    if awaits(day) or not awaits(calendar.shift(day, 1)):
        return None
    occasion = quarterly(market, day.year, day.month).as_of(day)
    return occasion if market.universe.dates(occasion.window) else None


def in_force(market: ArmadaMarket, day: datetime.date) -> Occasion:
    """The start or the review whose selection list serves on a day, as it stands on that day."""
    is_early = market.spec.readings.selection_list == "announced"
    return last_to_reach(market, "announcement" if is_early else "implementation", day).as_of(day)


def last_to_reach(market: ArmadaMarket, event: str, day: datetime.date) -> Occasion:
    """The last review that was announced or implemented up to a day, or else the start."""
    reached = latest(market, event, day)
    return quarterly(market, reached.year, reached.month) if reached else at_start(market)


def quarterly(market: ArmadaMarket, year: int, month: int) -> Occasion:
    """The review of a month."""
    days, start, prices = _days(market, year, month), market.spec.start, market.data.prices
    earlier = schedule.previous_month(year, month, market.spec.schedule)
    is_covered = earlier[0] >= market.calendar.first.year
    previous = _period(_days(market, *earlier)) if is_covered else None
    window = review_window(_period(days), previous, start)
    decided_after = max(window[0], datetime.date.min + ONE_DAY) - ONE_DAY
    if prices and days.weighting < prices.dates[0] <= start < days.implementation:
        return Occasion(evolve(days, weighting=start), window, decided_after, is_late=True)
    return Occasion(days, window, decided_after)


def at_start(market: ArmadaMarket) -> Occasion:
    """The start, which selects, weights and implements on one day."""
    start, tables = market.spec.start, (market.given, market.universe)
    snapshots = [table.latest_date((datetime.date.min, start)) for table in tables]
    days = ReviewDays(selection=start, weighting=start, announcement=start, implementation=start)
    as_of = max(filter(None, snapshots), default=start)
    # Decisions up to the last implementation before that snapshot were spent on that one.
    years = range(max(as_of.year - 1, market.calendar.first.year), as_of.year + 1)
    implemented = (period.days[0] for year in years for period in _periods(market, year))
    spent = max((day for day in implemented if day < as_of), default=datetime.date.min)
    return Occasion(days, start_window(start, snapshots, partial(_periods, market)), spent)


def _days(market: ArmadaMarket, year: int, month: int) -> ReviewDays:
    return schedule.review_days(year, month, market.calendar, market.spec.schedule)


def _periods(market: ArmadaMarket, year: int) -> list[RebalancePeriod]:
    return [_period(_days(market, year, month)) for month in market.spec.schedule.months]


def _period(days: ReviewDays) -> RebalancePeriod:
    return RebalancePeriod(selection_day=days.selection, days=(days.implementation,))
