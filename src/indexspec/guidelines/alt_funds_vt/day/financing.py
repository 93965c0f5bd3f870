"""Finding each day's SOFR among the rates on file and those that the state carries."""

import datetime
from collections.abc import Sequence
from functools import cache

from indexspec.guidelines.common import ONE_DAY, Journal
from indexspec.methods.accrual import Fixings
from indexspec.methods.calendars import find_calendar, nth_weekday
from indexspec.model.calendar import Calendar
from indexspec.model.errors import InsufficientHistoryError
from indexspec.model.records import NotionalRate
from ..level import LONGEST_CLOSURE, available_sofr
from ..state import AltFundsState
from .navs import FundMarket

_MISSING = (
    "but the rates lack {}, which normally has a SOFR. Add it and any later ones that are "
    "missing, and calculate again"
)
_FILLED = (
    "a holiday whose row only repeats it and so makes it count as published too early. Remove "
    "the rows of days without a SOFR"
)
_MONDAY, _SUNDAY = 0, 6
# A day of mourning that closed the NYSE, but not the Treasury market.
_OPEN = datetime.date(2025, 1, 9)


@cache
def sofr_calendar() -> Calendar:
    """The days with a SOFR: the NYSE's, less Columbus Day and Veterans Day, for warnings only."""
    nyse = find_calendar("nyse")
    closed = set(nyse.closed - {_OPEN})
    for year in range(nyse.first.year, nyse.last.year + 1):
        veterans = datetime.date(year, 11, 11)
        observed = veterans.replace(day=12) if veterans.weekday() == _SUNDAY else veterans
        closed |= {nth_weekday(year, 10, _MONDAY, 2), observed}
    return Calendar(name="sofr", first=nyse.first, last=nyse.last, closed=frozenset(closed))


def carried_fixings(
    on_file: Fixings, earlier: Sequence[NotionalRate], day: datetime.date
) -> tuple[NotionalRate, ...]:
    """The fixings for the state of a day, which names no file."""
    last_two = _last_two(on_file, earlier, day)
    return tuple(NotionalRate(date=fixing.date, percent=fixing.percent) for fixing in last_two)


def rate(
    market: FundMarket,
    on_file: Fixings,
    rate_days: Calendar,
    state: AltFundsState,
    journal: Journal,
) -> tuple[NotionalRate | None, frozenset[str]]:
    """The SOFR as of the state's day, and the episodes of doubt about it, each warned of once.

    It is looked up a day later, when more may be on file. The start is charged none.
    """
    day = state.date
    fixings = _last_two(on_file, state.fixings, day)
    sofr = available_sofr(day, fixings, market.spec.readings)
    if state.level is None:
        return sofr, frozenset()
    if sofr is None:
        raise InsufficientHistoryError(
            f"the level of {journal.day} needs a SOFR that was available on {day}",
            remedy="Give rates.csv every day's SOFR from a week before the start. A rate "
            "counts as published on the next day that has one",
        )
    return sofr, _doubts(on_file, rate_days, state, sofr, fixings[-1], journal)


def _doubts(
    on_file: Fixings,
    rate_days: Calendar,
    state: AltFundsState,
    sofr: NotionalRate,
    last: NotionalRate,
    journal: Journal,
) -> frozenset[str]:
    day, doubts = state.date, set()
    used = f"the SOFR of {sofr.date} is used for {day}"
    if rate_days.first + LONGEST_CLOSURE <= sofr.date and day <= rate_days.last:
        for missing in _first_missing_days(rate_days, sofr.date, last.date, day):
            doubts.add(episode := f"missing-rate {missing}")
            if episode not in state.rate_doubts:
                journal.warn("missing-rate", f"{used}, {_MISSING.format(missing)}", row=sofr)
        if last.date == day and _fills_a_holiday(on_file, rate_days, last, sofr):
            doubts.add(f"filled-rate {day}")
            journal.warn("filled-rate", f"{used}, {_FILLED}", row=sofr)
    if day - sofr.date > LONGEST_CLOSURE:
        doubts.add("stale-rate")
        if "stale-rate" not in state.rate_doubts:
            journal.warn("stale-rate", f"{used}, although it is over a week old", row=sofr)
    return frozenset(doubts)


def _last_two(
    on_file: Fixings, carried: Sequence[NotionalRate], day: datetime.date
) -> list[NotionalRate]:
    """The rate of a day depends only on the last two fixings dated up to it."""
    last = on_file.latest(day)
    before = last and on_file.latest(last.date - ONE_DAY)
    known = {fixing.date: fixing for fixing in (*carried, before, last) if fixing}
    return [known[date] for date in sorted(known)[-2:]]


def _first_missing_days(
    rate_days: Calendar, used: datetime.date, last: datetime.date, day: datetime.date
) -> tuple[datetime.date, ...]:
    """The first day that lacks its rate after the fixing in use, and the first after the last."""
    between = rate_days.between(used + ONE_DAY, last - ONE_DAY)
    return between[:1] + rate_days.between(last + ONE_DAY, day)[:1]


def _fills_a_holiday(
    on_file: Fixings, rate_days: Calendar, last: NotionalRate, sofr: NotionalRate
) -> bool:
    """Whether `last` only repeats a rate on a holiday, and another would be in use without it."""
    if rate_days.is_business_day(last.date) or last == sofr or last.percent != sofr.percent:
        return False
    published = on_file.latest(rate_days.shift(last.date, -2))
    return published is not None and published.percent != sofr.percent
