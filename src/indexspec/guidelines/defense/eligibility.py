"""What a selection starts from: the data of its day, without the securities that have left."""

import datetime
from collections.abc import Mapping, Sequence

from indexspec.guidelines.defense.ad_hoc import due_date
from indexspec.guidelines.defense.decisions import ShareAdjustment
from indexspec.guidelines.defense.precedence import stands_for
from indexspec.methods.snapshots import serving_date
from indexspec.model.actions import CorporateAction
from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause


@clause("motif-defense/selection.as-of", "defense-7-er/selection.as-of")
def snapshot_date(dates: Sequence[datetime.date], day: datetime.date) -> datetime.date | None:
    """The last snapshot up to the selection day. A later one serves only if there is no other."""
    return serving_date(dates, day)


@clause("motif-defense/selection.still-listed", "defense-7-er/selection.still-listed")
def departures(
    exits: Sequence[CorporateAction], adjustments: Sequence[ShareAdjustment], calendar: Calendar
) -> dict[str, datetime.date]:
    """The day from which each security is known to have left, unless the agent set that aside."""
    left: dict[str, datetime.date] = {}
    for action in sorted(exits, key=due_date):
        due = due_date(action)
        decided_on = (calendar.following(x.date) for x in adjustments if stands_for(x, action))
        if not any(on == calendar.following(due) for on in decided_on):
            left.setdefault(action.id, due)
    return left


@clause("motif-defense/selection.still-listed", "defense-7-er/selection.still-listed")
def departed_by(day: datetime.date, left: Mapping[str, datetime.date]) -> dict[str, datetime.date]:
    """The securities that have left on a day or at any time before, whatever closes they have."""
    return {id: since for id, since in left.items() if since <= day}
