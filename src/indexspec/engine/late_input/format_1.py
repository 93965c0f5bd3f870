"""A state of format 1 knows only the actions, decisions and disruptions of its last 100 days."""

import datetime
from collections.abc import Iterator

from attrs import evolve

from indexspec.engine.binding import Bound
from indexspec.engine.late_input.wording import too_late
from indexspec.engine.state import digest
from indexspec.methods.ex_dates import known_on
from indexspec.model.records import Record
from indexspec.model.results import Caution, State

_SEEN = datetime.timedelta(days=100)


def late_events(index: Bound, state: State) -> Iterator[Caution]:
    """A warning for each of those that the state has not seen, or that is gone."""
    if state.seen is None:
        return
    data, since = index.data, state.date - _SEEN
    dated: list[tuple[datetime.date, Record]] = [
        *((known_on(x), x) for x in data.actions if x.date > since),
        *((x.date, x) for x in data.decisions),
        *((x.start, evolve(x, end=None)) for x in data.disruptions),
    ]
    recent = {
        digest((getattr(row, "tag", ""), row))[:16]: (day, row)
        for day, row in dated
        if since < day <= state.date
    }
    unseen = [recent[mark] for mark in recent.keys() - state.seen.keys()]
    for day, row in unseen:
        what = f"this {getattr(row, 'tag', 'disruption')} was added or changed"
        yield too_late(what, day, getattr(row, "id", None) or "", row.source, state, index.spec)
    supplied_from = min([data.require_prices().dates[0], *(day for day, _ in dated)])
    gone = {day for mark, day in state.seen.items() if mark not in recent and day >= supplied_from}
    for day in gone - {day for day, _ in unseen}:
        what = "an action, decision or disruption was deleted"
        yield too_late(what, day, "", None, state, index.spec)
