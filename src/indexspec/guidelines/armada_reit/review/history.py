"""What has happened to each security: on file, or as the state remembers it."""

import datetime
from collections.abc import Iterable, Mapping

from indexspec.methods.ex_dates import ends_listing
from indexspec.model.actions import CashDividend, CorporateAction
from .. import deletions
from ..decisions import NoAdjustment, Removal
from ..lookups import ArmadaMarket
from ..state import PastEvent

_LASTING = (*deletions.WITHOUT_RULE, Removal.tag, NoAdjustment.tag)
EventRow = CorporateAction | Removal | NoAdjustment
Rows = Mapping[PastEvent, EventRow | None]


def on_file(market: ArmadaMarket, after: datetime.date, until: datetime.date) -> Rows:
    """The events between two days, each with its row. Cash dividends change no one's shares."""
    found: dict[PastEvent, EventRow] = {}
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


def recalled(market: ArmadaMarket, remembered: Iterable[PastEvent], day: datetime.date) -> Rows:
    """All events up to a day. Those that only the state knows have no row."""
    return {**dict.fromkeys(remembered), **on_file(market, datetime.date.min, day)}
