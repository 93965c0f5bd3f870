"""Amend calendars with the days in calendar.csv."""

import datetime
from collections.abc import Sequence
from typing import Literal

import attrs
from attrs import frozen

from indexspec.files.tables.findings import Findings
from indexspec.methods.calendars import FRIDAY, find_calendar
from indexspec.model.calendar import Calendar
from indexspec.model.errors import InputError, SpecError
from indexspec.model.fields import Id, checked
from indexspec.model.records import Record
from indexspec.model.spec import Spec


@frozen(kw_only=True, field_transformer=checked)
class CalendarDay(Record):
    """A day that differs from a calendar, by default from the spec's."""

    date: datetime.date
    kind: Literal["closed", "early_close", "open"]
    calendar: Id | None = None

    def __attrs_post_init__(self) -> None:
        if self.kind != "closed" and self.date.weekday() > FRIDAY:
            raise InputError(f"{self.date} is on a weekend, which no calendar can open")


def amended_calendars(
    spec: Spec, days: Sequence[CalendarDay], findings: Findings
) -> list[Calendar]:
    """Each calendar that the rows name, with their changes."""
    changes: dict[str, dict[datetime.date, CalendarDay]] = {}
    for day in days:
        name = day.calendar or spec.calendar
        name = spec.calendar if name.lower() == spec.calendar.lower() else name.lower()
        earlier = changes.setdefault(name, {}).setdefault(day.date, day)
        if earlier is not day:
            cause = f"a second row for date {day.date} (see {earlier.source})"
            findings.add(InputError(cause, day.source, "Keep one of them"))
    calendars = []
    for name, by_date in changes.items():
        rows = list(by_date.values())
        try:
            calendars.append(_amended(_base(spec, name, rows), rows, findings))
        except SpecError as error:
            findings.add(InputError(error.cause, rows[0].source, error.remedy))
    return calendars


def _base(spec: Spec, name: str, days: Sequence[CalendarDay]) -> Calendar:
    """A calendar that only the spec knows consists of the weekdays of the years on file."""
    try:
        return find_calendar(name)
    except SpecError:
        if name != spec.calendar:
            raise
    years = [day.date.year for day in days]
    first, last = datetime.date(min(years), 1, 1), datetime.date(max(years), 12, 31)
    return Calendar(name=name, first=first, last=last)


def _amended(base: Calendar, days: Sequence[CalendarDay], findings: Findings) -> Calendar:
    inside = [day for day in days if base.first <= day.date <= base.last]
    if len(inside) < len(days):
        message = (
            f"days outside the {base.name} calendar ({base.first} to {base.last}) are not read. "
            "For other years, give the spec's calendar a name of its own and list all its holidays"
        )
        findings.warn("outside-calendar", message, next(x for x in days if x not in inside).source)
    changed = {day.date for day in inside}

    def of_kind(kind: str) -> set[datetime.date]:
        return {day.date for day in inside if day.kind == kind and day.date.weekday() <= FRIDAY}

    return attrs.evolve(
        base,
        closed=(base.closed - changed) | of_kind("closed"),
        early_closes=(base.early_closes - changed) | of_kind("early_close"),
    )
