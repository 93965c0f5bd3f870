"""Sections 2.5, 2.8 and 4.2: the days on which things happen."""

import datetime
from calendar import monthrange
from collections.abc import Sequence

from indexspec.methods.calendars import FRIDAY, nth_weekday
from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from indexspec.model.records import Decision
from .parameters import DillonSpec, ScheduleRules

_AUGUST_2013 = (datetime.date(2013, 8, 1), datetime.date(2013, 8, 31))


@clause("dillon-valuation/2.5.adjustment-day", "dillon-valuation/4.2.business-day")
def adjustment_days(
    year: int, calendar: Calendar, rules: ScheduleRules
) -> tuple[datetime.date, ...]:
    """The second Friday of each quarter's last month, or the Business Day after it."""
    fridays = [nth_weekday(year, month, FRIDAY, rules.nth_friday) for month in sorted(rules.months)]
    return tuple(calendar.following(friday) for friday in fridays)


@clause("dillon-valuation/2.5.first-adjustment")
def extra_adjustment_day(decided: datetime.date, calendar: Calendar) -> datetime.date:
    """The day that a decision names, or the Business Day after it."""
    return calendar.following(decided)


@clause("dillon-valuation/2.5.first-adjustment")
def lacks_first_adjustment(
    snapshot: datetime.date,
    adjustments: Sequence[datetime.date],
    calendar: Calendar,
    spec: DillonSpec,
) -> bool:
    """Whether a snapshot fits the adjustment of August 2013, for which no day has been named."""
    first, last = _AUGUST_2013
    if snapshot > last or any(first <= day <= last for day in adjustments):
        return False
    return calendar.shift(snapshot, spec.schedule.selection_lag) >= first


@clause("dillon-valuation/4.2.selection-day")
def selection_day(
    adjustment: datetime.date, calendar: Calendar, rules: ScheduleRules
) -> datetime.date:
    """Three Business Days before the Adjustment Day."""
    return calendar.shift(adjustment, -rules.selection_lag)


@clause("dillon-valuation/4.2.selection-day")
def is_in_time(decision: Decision, selected: datetime.date, spec: DillonSpec) -> bool:
    """A review takes the decisions that were made or announced by its day."""
    known = min(decision.date, decision.announced or decision.date)
    return known <= selected or spec.readings.late_decisions == "applied"


@clause("dillon-valuation/2.8")
def latest_announcement(adjustment: datetime.date, rules: ScheduleRules) -> datetime.date:
    """Thirty calendar days before the Adjustment Day that a material change first affects."""
    return adjustment - datetime.timedelta(days=rules.methodology_notice)


@clause("dillon-valuation/2.1.etp-limit")
def last_business_day(year: int, month: int, calendar: Calendar) -> datetime.date:
    """The day of a month on whose close the ETP is held to its limit."""
    month_end = datetime.date(year, month, monthrange(year, month)[1])
    return calendar.preceding(month_end)


@clause("dillon-valuation/4.2.trading-day")
def is_trading_day(day: datetime.date, calendar: Calendar) -> bool:
    """A Business Day on which the exchange is not due to close early."""
    return calendar.is_business_day(day) and day not in calendar.early_closes
