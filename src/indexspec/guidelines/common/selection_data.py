"""Warnings about the snapshots that a review uses, or passes over."""

import datetime

from indexspec.methods.snapshots import is_stale
from indexspec.model.records import Record
from .journal import Journal


def warn_of_age(table: str, dated: datetime.date, row: Record, journal: Journal) -> None:
    """Warn if the snapshot that serves a selection on the journal's day is later, or stale."""
    subject = f"the {table} snapshot is dated {dated}"
    if dated > journal.day:
        message = f"{subject}, after the selection day, and may hold what was not yet known"
        journal.warn("later-snapshot", message, row=row)
    elif is_stale(dated, journal.day):
        message = f"{subject}, more than a month before the selection day"
        journal.warn("stale-snapshot", message, row=row)


def warn_of_hidden_universe(
    table: str, given: Record, universe: datetime.date | None, journal: Journal
) -> None:
    """Warn if given weights or members replace a selection for which there is a universe."""
    if universe is not None:
        message = (
            f"the given {table} replace the selection, so the universe of {universe} is unused"
        )
        journal.warn("universe-unused", message, row=given)
