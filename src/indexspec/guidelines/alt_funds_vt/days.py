"""Sections 1.2 to 1.4: which days have a level, and when it is published."""

import datetime
from collections.abc import Sequence

from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from .decisions import IndexHoliday, Termination
from .parameters import AltFundsSpec, VolatilityRules


@clause("alt-funds-vt/1.2.publication")
def publication_day(day: datetime.date, spec: AltFundsSpec, calendar: Calendar) -> datetime.date:
    """The day by whose morning the level of `day` is published: two days later."""
    if spec.readings.publication_days == "calendar":
        return day + datetime.timedelta(days=spec.publication_lag)
    return calendar.shift(day, spec.publication_lag)


@clause("alt-funds-vt/1.3.back-test")
def is_backtested(day: datetime.date, spec: AltFundsSpec) -> bool:
    """Levels before the Live Date are back-tested."""
    return spec.is_backtested(day)


@clause("alt-funds-vt/1.4.calculation-day")
def is_calculation_day(day: datetime.date, without_nav: Sequence[str], calendar: Calendar) -> bool:
    """A weekday on which no Index Component is without a NAV."""
    return calendar.is_business_day(day) and not without_nav


@clause("alt-funds-vt/4.1.exposure")
def days_of_history(rules: VolatilityRules) -> int:
    """The Calculation Days that the first exposure needs before it: 60 returns and a lag of 3."""
    return max(rules.windows) + rules.lag


@clause("alt-funds-vt/4.6.publication-days", "alt-funds-vt/5.4")
def is_withheld(
    day: datetime.date, holidays: Sequence[IndexHoliday], termination: Termination | None
) -> bool:
    """Whether the administrator made a day a holiday, or ended the index before it."""
    terminated = termination is not None and day > termination.date
    return terminated or any(holiday.covers(day) for holiday in holidays)
