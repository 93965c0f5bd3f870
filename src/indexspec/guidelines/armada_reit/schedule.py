"""Section 2.1: the days of a review."""

import datetime

from attrs import frozen

from indexspec.methods.calendars import FRIDAY, nth_weekday
from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from .parameters import ScheduleRules


@frozen(kw_only=True)
class ReviewDays:
    """The four days of one review."""

    selection: datetime.date
    weighting: datetime.date
    announcement: datetime.date
    implementation: datetime.date


@clause("armada-reit/2.1.selection")
def selection_day(year: int, month: int, calendar: Calendar) -> datetime.date:
    """The last business day before the review month."""
    return calendar.shift(datetime.date(year, month, 1), -1)


@clause("armada-reit/2.1.weighting")
def weighting_day(year: int, month: int, calendar: Calendar, rules: ScheduleRules) -> datetime.date:
    """The Wednesday before the second Friday, or the last business day before it."""
    friday = nth_weekday(year, month, FRIDAY, rules.announcement_friday)
    return calendar.preceding(friday - datetime.timedelta(days=rules.weighting_lead))


@clause("armada-reit/2.1.announcement")
def announcement_day(year: int, month: int, rules: ScheduleRules) -> datetime.date:
    """The second Friday, whether or not the market opens."""
    return nth_weekday(year, month, FRIDAY, rules.announcement_friday)


@clause("armada-reit/2.1.implementation")
def implementation_day(
    year: int, month: int, calendar: Calendar, rules: ScheduleRules
) -> datetime.date:
    """The third Friday, or the last business day before it."""
    friday = nth_weekday(year, month, FRIDAY, rules.implementation_friday)
    return calendar.preceding(friday)


@clause("armada-reit/5.4.minimum")
def awaits_implementation(day: datetime.date, calendar: Calendar, rules: ScheduleRules) -> bool:
    """Whether, before that day's open, a new selection list is announced but not implemented."""
    if day.month not in rules.months:
        return False
    days = review_days(day.year, day.month, calendar, rules)
    return days.announcement < day <= days.implementation


def review_days(year: int, month: int, calendar: Calendar, rules: ScheduleRules) -> ReviewDays:
    """The days of the review in that month."""
    return ReviewDays(
        selection=selection_day(year, month, calendar),
        weighting=weighting_day(year, month, calendar, rules),
        announcement=announcement_day(year, month, rules),
        implementation=implementation_day(year, month, calendar, rules),
    )


def previous_month(year: int, month: int, rules: ScheduleRules) -> tuple[int, int]:
    """The year and month of the last review before a month."""
    earlier = [one for one in rules.months if one < month]
    return (year, earlier[-1]) if earlier else (year - 1, rules.months[-1])


def month_after(day: datetime.date) -> tuple[int, int]:
    """The year and month that follow a day's month."""
    return (day.year + 1, 1) if day.month == 12 else (day.year, day.month + 1)
