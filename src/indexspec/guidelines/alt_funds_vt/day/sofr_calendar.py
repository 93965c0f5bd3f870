"""The days that normally have a SOFR. They decide warnings, and never a level."""

import datetime
import functools

from indexspec.methods.calendars import find_calendar, nth_weekday
from indexspec.model.calendar import Calendar

_MONDAY, _SUNDAY = 0, 6
# A day of mourning that closed the NYSE, but not the Treasury market.
_OPEN = datetime.date(2025, 1, 9)


@functools.cache
def sofr_calendar() -> Calendar:
    """The NYSE's days, less Columbus Day and Veterans Day, which never moves to a Friday."""
    nyse = find_calendar("nyse")
    closed = set(nyse.closed - {_OPEN})
    for year in range(nyse.first.year, nyse.last.year + 1):
        veterans = datetime.date(year, 11, 11)
        observed = veterans.replace(day=12) if veterans.weekday() == _SUNDAY else veterans
        closed |= {nth_weekday(year, 10, _MONDAY, 2), observed}
    return Calendar(name="sofr", first=nyse.first, last=nyse.last, closed=frozenset(closed))
