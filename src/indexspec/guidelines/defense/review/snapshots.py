"""Which data serves a selection."""

import datetime
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from attrs import frozen

from indexspec.guidelines.common import Journal
from indexspec.guidelines.common.selection_data import warn_of_age
from indexspec.methods.snapshots import R, Snapshots, Window, review_window, start_window
from indexspec.model.errors import CalendarError
from indexspec.model.records import Record
from .. import screens
from ..lookups import DefenseMarket


@frozen
class Occasion:
    """One selection, and the `window` of dates that its data may bear.

    `departed` had left the market by its day. `incumbents` gives the members of the day before,
    which may take a whole run to find.
    """

    day: datetime.date
    window: Window
    departed: Mapping[str, datetime.date]
    incumbents: Callable[[], frozenset[str]]


def serving(table: str, rows: Snapshots[R], window: Window, journal: Journal) -> tuple[R, ...]:
    """The snapshot for a selection on the journal's day; nothing if the window has none."""
    snapshot = rows.dated(screens.snapshot_date(rows.dates(window), journal.day))
    if snapshot and isinstance(first := snapshot[0], Record):
        warn_of_age(table, first.date, first, journal)
    return snapshot


def window(
    market: DefenseMarket,
    day: datetime.date,
    inception: datetime.date,
    tables: Sequence[Snapshots[Any]],
) -> Window:
    """The dates that a snapshot may bear, to serve the inception or a selection day."""
    if day == inception:
        dates = [table.latest_date((datetime.date.min, day)) for table in tables]
        return start_window(day, dates, lambda year: (market.period(year),))
    this = market.period(day.year)
    if day != this.selection_day:
        raise CalendarError(
            f"{day} is not a selection day; that of {day.year} is {this.selection_day}",
            remedy=f"To select as for a start on that day, add --start {day}",
        )
    previous = market.period(day.year - 1) if day.year > market.calendar.first.year else None
    return review_window(this, previous, inception)


def warn_of_absent_filers(ids: Collection[str], journal: Journal) -> None:
    """One filer that the universe lacks may have no US listing; several suggest a cut-off file."""
    if len(ids) > 1:
        message = f"companies of the theme are not in the universe: {', '.join(sorted(ids))}"
        journal.warn("filers-not-in-universe", message)
