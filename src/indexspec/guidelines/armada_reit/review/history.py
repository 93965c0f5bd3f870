"""What has happened to the securities of a snapshot: on file, or as the state remembers it."""

import datetime
from collections.abc import Iterable, Mapping, Sequence

from indexspec.guidelines.armada_reit import deletions, lookups
from indexspec.guidelines.armada_reit.decisions import NoAdjustment, Removal
from indexspec.guidelines.armada_reit.lookups import ArmadaMarket
from indexspec.guidelines.armada_reit.review.snapshots import Snapshot
from indexspec.guidelines.armada_reit.state import PastEvent
from indexspec.guidelines.common.journal import Journal
from indexspec.methods.ex_dates import ends_listing
from indexspec.model.actions import CashDividend, CorporateAction

_LASTING = (*deletions.WITHOUT_RULE, Removal.tag, NoAdjustment.tag)
Rows = Mapping[PastEvent, CorporateAction | Removal | NoAdjustment]


def on_file(market: ArmadaMarket, after: datetime.date, until: datetime.date) -> Rows:
    """The events between two days, each with its row. Cash dividends change no one's shares."""
    found: dict[PastEvent, CorporateAction | Removal | NoAdjustment] = {}
    for x in market.actions.between(after, until):
        if not isinstance(x, CashDividend):
            date = deletions.effective_day(x)
            found[PastEvent(date=date, id=x.id, kind=x.tag, ends=ends_listing(x))] = x
    for row in market.decisions.between(after, until):
        if isinstance(row, Removal | NoAdjustment):
            found[PastEvent(date=row.date, id=row.id, kind=row.tag)] = row
    return found


def lasting(events: Iterable[PastEvent]) -> tuple[PastEvent, ...]:
    """The events that still matter to the reviews after the next snapshot."""
    return tuple(event for event in events if event.ends or event.kind in _LASTING)


def standing(
    market: ArmadaMarket, snapshot: Snapshot, remembered: Sequence[PastEvent], day: datetime.date
) -> dict[str, list[PastEvent]]:
    """The events that count on a day, for each security of the snapshot that has any."""
    by_id: dict[str, list[PastEvent]] = {}
    for event in lasting(dict.fromkeys((*remembered, *on_file(market, datetime.date.min, day)))):
        if event.id in snapshot.rows and event.date <= day:
            by_id.setdefault(event.id, []).append(event)
    return {
        id: deletions.standing_events(events, getattr(snapshot.rows[id], "listed", None))
        for id, events in by_id.items()
    }


def settled_until(
    market: ArmadaMarket, snapshot: Snapshot, id: str, day: datetime.date
) -> datetime.date:
    """The day up to which a removal or an insolvency of a security is past."""
    begins = min(snapshot.date, snapshot.days.selection)
    return deletions.settled_until(lookups.last_traded(market, id, day), begins)


def departures(
    market: ArmadaMarket, snapshot: Snapshot, remembered: Sequence[PastEvent], day: datetime.date
) -> dict[str, PastEvent]:
    """The securities of the snapshot that are gone on a day, each with the event that took it."""
    return {
        id: event
        for id, events in standing(market, snapshot, remembered, day).items()
        if (event := deletions.departure(events, settled_until(market, snapshot, id, day)))
    }


def check_complete(
    market: ArmadaMarket, snapshot: Snapshot, remembered: Sequence[PastEvent], journal: Journal
) -> None:
    """Warn of events since the snapshot that the index has seen, and the data no longer has."""
    filed = on_file(market, snapshot.date, snapshot.days.implementation)
    for event in remembered:
        if event.id in snapshot.rows and event.date > snapshot.date and event not in filed:
            message = (
                f"the {event.kind} of {event.id} on {event.date} is no longer on file, so the "
                f"review may miss its effect: give all actions and decisions after {snapshot.date}"
            )
            journal.warn("missing-actions", message, event.id)
