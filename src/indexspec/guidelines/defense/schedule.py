"""The annual schedule, notice periods and the list of keywords."""

import datetime
from collections.abc import Sequence

from indexspec.methods.calendars import FRIDAY, nth_weekday
from indexspec.model.calendar import Calendar, RebalancePeriod
from indexspec.model.clause import clause
from indexspec.model.errors import InputError, suggestion
from .decisions import KeywordAdded, KeywordRemoved
from .parameters import DefenseReadings, DefenseSpec, PeriodRules, ScheduleRules


@clause("motif-defense/schedule.selection-day", "defense-7-er/schedule.selection-day")
def selection_day(
    year: int, calendar: Calendar, rules: ScheduleRules, readings: DefenseReadings
) -> datetime.date:
    """The third Friday of June, or the business day beside it if the exchange is closed."""
    friday = nth_weekday(year, rules.month, FRIDAY, rules.nth_friday)
    if readings.closed_selection_day == "following":
        return calendar.following(friday)
    return calendar.preceding(friday)


@clause("motif-defense/schedule.rebalancing-period", "defense-7-er/schedule.rebalancing-period")
def rebalancing_period(
    selected_on: datetime.date, calendar: Calendar, rules: ScheduleRules
) -> RebalancePeriod:
    """Five business days, the first of them three business days after the selection."""
    first = calendar.shift(selected_on, rules.lag)
    last = calendar.shift(first, rules.days - 1)
    return RebalancePeriod(selection_day=selected_on, days=calendar.between(first, last))


@clause("motif-defense/notice.methodology", "defense-7-er/notice.methodology")
def methodology_notice_given(
    announced: datetime.date, effective: datetime.date, calendar: Calendar, rules: PeriodRules
) -> bool:
    """Whether a change of methodology was announced at least 60 business days ahead."""
    latest = calendar.shift(effective, -rules.methodology_notice)
    return announced <= latest


@clause("motif-defense/selection.keyword-list", "defense-7-er/selection.keyword-list")
def keywords_in_force(
    day: datetime.date, changes: Sequence[KeywordAdded | KeywordRemoved], spec: DefenseSpec
) -> tuple[str, ...]:
    """The spec's keywords, with the additions and deletions effective by a selection day."""
    keywords = set(spec.keywords)
    for change in sorted(changes, key=lambda change: (change.date, change.tag)):
        if change.date > day:
            break
        if isinstance(change, KeywordAdded):
            keywords.add(change.keyword)
        elif change.keyword in keywords:
            keywords.remove(change.keyword)
        else:
            remedy = suggestion(change.keyword, keywords)
            raise InputError(f"'{change.keyword}' is not a keyword", change.source, remedy)
    return tuple(sorted(keywords))
