"""Less data for trials of a few days. Checking 30,000 rows would take most of each one's time."""

import datetime
from bisect import bisect_left
from collections.abc import Sequence

from attrs import evolve

from indexspec.audit.reconcile.hypotheses import Edit
from indexspec.audit.reconcile.track import Track
from indexspec.model.actions import Dividend
from indexspec.model.data import MarketData

# Calendar days of earlier rows to keep: enough for most days, and for any yearly review.
_HISTORIES = (21, 400)


def narrowed(
    track: Track, edits: Sequence[Edit], days: Sequence[datetime.date], n: int
) -> tuple[MarketData, int]:
    """The data without other times' dividends and snapshots, and how far it gives the same levels.

    That is up to a place in `days`, which is at least `n`. It only screens: a change that is named
    has been run on the whole data.
    """
    data, since = track.data, min(edit.since for edit in edits)
    edited = {id(row) for edit in edits for row in edit.old}
    for history in _HISTORIES:
        first, last = since - datetime.timedelta(days=history), days[-1]
        less = evolve(
            data,
            actions=tuple(
                x
                for x in data.actions
                if not isinstance(x, Dividend) or first <= x.date <= last or id(x) in edited
            ),
            weights=tuple(x for x in data.weights if first <= x.date <= last),
            records=tuple(x for x in data.records if first <= getattr(x, "date", last) <= last),
        )
        check = track.branch(less, since)
        same = bisect_left(days, since)
        while same < len(days) and check.level(days[same]) == track.level(days[same]):
            same += 1
        if same > n:
            return less, same - 1
    return data, len(days) - 1
