"""The built-in calendars, and dates named by their weekday."""

import datetime
import functools
from collections.abc import Iterable

from indexspec.model.calendar import Calendar
from indexspec.model.errors import SpecError, suggestion

FRIDAY = 4
# The years for which the holidays package was compared with two other sources.
_YEARS = range(2000, 2036)


def find_calendar(name: str, supplied: Iterable[Calendar] = ()) -> Calendar:
    """The supplied calendar of that name, else the built-in `nyse`, `london` or `weekdays`."""
    for calendar in supplied:
        if calendar.name == name:
            return calendar
    return _built_in(name)


@functools.cache
def _built_in(name: str) -> Calendar:
    if name == "weekdays":
        return Calendar(
            name=name, first=datetime.date(1900, 1, 1), last=datetime.date(2199, 12, 31)
        )
    if name not in ("nyse", "london"):
        remedy = suggestion(name, ("nyse", "london", "weekdays"))
        raise SpecError(f"there is no calendar '{name}'", remedy=remedy)
    import holidays  # slow to import, and not every use needs it

    early: Iterable[datetime.date] = ()
    if name == "nyse":
        closed = holidays.financial_holidays("XNYS", years=_YEARS)
        early = holidays.financial_holidays("XNYS", years=_YEARS, categories=("half_day",))
    else:
        closed = holidays.country_holidays("GB", subdiv="ENG", years=_YEARS)
    return Calendar(
        name=name,
        first=datetime.date(_YEARS[0], 1, 1),
        last=datetime.date(_YEARS[-1], 12, 31),
        closed=frozenset(day for day in closed if day.weekday() <= FRIDAY),
        early_closes=frozenset(early) - frozenset(closed),
    )


def nth_weekday(year: int, month: int, weekday: int, nth: int) -> datetime.date:
    """The `nth` such weekday of a month, Monday being 0."""
    first = datetime.date(year, month, 1)
    return first + datetime.timedelta(days=(weekday - first.weekday()) % 7, weeks=nth - 1)
