"""The days of selections, resets and fixings."""

import datetime
from collections.abc import Iterator

from indexspec.guidelines.common import Cite
from indexspec.methods.calendars import find_calendar
from indexspec.model.calendar import ScheduledDay
from indexspec.model.errors import CalendarError
from ..interest import determination_date, reset_dates
from ..lookups import Defense7Market


def resets(market: Defense7Market, *years: int) -> list[datetime.date]:
    """The reset dates of some years."""
    rules, history = market.spec.interest, market.spec.history
    return [day for year in years for day in reset_dates(year, market.calendar, rules, history)]


def fixing_day(market: Defense7Market, reset: datetime.date) -> datetime.date:
    """The day whose rate a reset takes."""
    london = find_calendar(market.spec.interest.fixing_calendar, market.data.calendars)
    return determination_date(reset, london, market.spec.interest)


def rate_days(market: Defense7Market, year: int) -> Iterator[ScheduledDay]:
    """Each reset of a year, after its fixing."""
    for reset in resets(market, year):
        fixing = fixing_day(market, reset)
        yield Cite("rate.determination-date").on(fixing, "rate_fixing", market.spec)
        yield Cite("rate.reset-dates").on(reset, "rate_reset", market.spec)


def selection_day(
    market: Defense7Market, day: datetime.date, inception: datetime.date
) -> datetime.date:
    """The day itself. The start selects nothing, so it stands for the latest selection."""
    scheduled = market.period(day.year).selection_day
    if day in (inception, scheduled):
        return day
    if day != market.spec.start or day < inception:
        raise CalendarError(
            f"{day} is not a selection day; that of {day.year} is {scheduled}",
            remedy=f"The base index begins with a selection of its own on {inception}",
        )
    latest = scheduled if scheduled < day else market.period(day.year - 1).selection_day
    return max(latest, inception)
