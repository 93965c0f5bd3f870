"""Noticing events that arrive, or change, after a state has passed their date."""

import datetime
from collections.abc import Iterator, Mapping

from attrs import evolve

from indexspec.engine.state import digest
from indexspec.model.data import MarketData
from indexspec.model.records import Record
from indexspec.model.results import Caution, State

# Longer than a quarter, and short enough to keep a state small.
_REMEMBERED = datetime.timedelta(days=100)


def seen_by(day: datetime.date, data: MarketData, resume: State | None) -> dict[str, datetime.date]:
    """The fingerprint and date of each recent event on file up to a day, or in an earlier state."""
    earlier: Mapping[str, datetime.date] = (resume.seen or {}) if resume else {}
    seen = {mark: date for mark, date in earlier.items() if day - date < _REMEMBERED}
    return dict(sorted((seen | {mark: date for mark, date, _ in _recent(data, day)}).items()))


def late_input(resume: State | None, data: MarketData) -> Iterator[Caution]:
    """A warning for each event that a resumed run will never apply."""
    if resume is None or resume.seen is None:
        return
    for mark, date, row in _recent(data, resume.date):
        if mark not in resume.seen:
            yield Caution(
                code="late-input",
                message=f"this {getattr(row, 'tag', 'disruption')} is new or changed since the "
                f"state of {resume.date} passed it by; resume from a state before {date}",
                date=date,
                id=getattr(row, "id", None) or "",
                source=row.source,
            )


def _recent(data: MarketData, day: datetime.date) -> Iterator[tuple[str, datetime.date, Record]]:
    since = day - _REMEMBERED
    # What is announced after its date is due then, and a disruption's end is filled in later.
    dated: list[tuple[datetime.date, Record]] = [
        *((max(x.date, x.announced or x.date), x) for x in data.actions if x.date > since),
        *((x.date, x) for x in data.decisions),
        *((x.start, evolve(x, end=None)) for x in data.disruptions),
    ]
    for date, row in dated:
        if since < date <= day:
            yield digest((getattr(row, "tag", ""), row))[:16], date, row
