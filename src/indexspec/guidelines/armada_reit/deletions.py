"""Sections 5.2 to 5.6: when a security leaves, and for how long it stays out."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common import ONE_DAY
from indexspec.methods.chains import in_chain_order
from indexspec.methods.ex_dates import ends_listing, known_on
from indexspec.model.actions import (
    CashAcquisition,
    CorporateAction,
    Delisting,
    Insolvency,
    Merger,
    Nationalization,
)
from indexspec.model.clause import clause
from .decisions import NoAdjustment, Removal
from .maintenance import spun_off_leaves
from .parameters import ArmadaReadings, ArmadaSpec
from .state import PastEvent

Exit = Merger | CashAcquisition | Delisting
WITHOUT_RULE = (Insolvency.tag, Nationalization.tag)


@clause("armada-reit/6.4.addition-deletion")
def effective_day(action: CorporateAction) -> datetime.date:
    """The ex-date; but a security cannot be deleted before its exit is known."""
    return known_on(action) if ends_listing(action) else action.date


@clause("armada-reit/6.4.addition-deletion")
def order_of_exits(exits: Sequence[Exit], values: Mapping[str, Decimal]) -> list[Exit]:
    """Survivors first, then mergers, then the rest: each by falling value, and a chain in turn."""

    def place(action: Exit) -> tuple[bool, bool, Decimal | int]:
        return ends_listing(action), not isinstance(action, Merger), -values.get(action.id, 0)

    return in_chain_order(sorted(exits, key=place))


@clause("armada-reit/5.2.cash")
def has_stock_terms(merger: Merger) -> bool:
    """A merger is for shares, unless it states only cash or that holders retain nothing."""
    return bool(merger.new or merger.held) or (merger.amount is None and merger.retained is None)


@clause("armada-reit/5.3.deletion")
def outlasting(
    held: Collection[str],
    prices: Mapping[str, Decimal],
    trading_days: Mapping[str, int],
    spec: ArmadaSpec,
) -> list[str]:
    """What no review removes: a spun-off company before its two closes, and any at zero."""
    young = {id for id, days in trading_days.items() if not spun_off_leaves(days, spec.maintenance)}
    return [id for id in held if id in young or not prices[id]]


@clause("armada-reit/5.4.minimum")
def counted_components(
    held: Collection[str], passing: Collection[str], readings: ArmadaReadings
) -> int:
    """The number of components, with or without the spun-off companies that are about to leave."""
    return len(held) if readings.passing_spinoffs == "counted" else len({*held} - {*passing})


@clause("armada-reit/5.4.minimum")
def order_of_replacement(values: Mapping[str, Decimal]) -> list[str]:
    """Of the components that leave on one day, the largest is replaced first."""
    return sorted(values, key=lambda id: -values[id])


@clause("armada-reit/5.4.minimum")
def off_the_list(due: Sequence[CorporateAction], waived: Collection[str]) -> set[str]:
    """Who cannot replace a component on the day of these actions, unless the Index Owner says."""
    doubtful = {x.id for x in due if x.tag in WITHOUT_RULE and x.id not in waived}
    return doubtful | {x.id for x in due if ends_listing(x) and x.tag not in WITHOUT_RULE}


@clause("armada-reit/5.6.discretion")
def lasting_events(events: Sequence[PastEvent]) -> tuple[PastEvent, ...]:
    """The events that matter to every later review: those that may keep a security out."""
    kinds = (*WITHOUT_RULE, Removal.tag, NoAdjustment.tag)
    return tuple(event for event in events if event.ends or event.kind in kinds)


@clause("armada-reit/5.6.discretion")
def standing_events(events: Sequence[PastEvent], listed: datetime.date | None) -> list[PastEvent]:
    """A security's events since its listing, less those that the Index Owner has set aside."""
    waived = [event.date for event in events if event.kind == NoAdjustment.tag]
    return [
        event
        for event in events
        if not (listed and event.date < listed)
        if not (event.kind in WITHOUT_RULE and any(event.date <= day for day in waived))
    ]


@clause("armada-reit/6.4.addition-deletion")
def departure(events: Sequence[PastEvent], settled: datetime.date) -> PastEvent | None:
    """The end of the listing, however old; or else a removal after the `settled` day."""
    removals = (x for x in events if x.kind == Removal.tag and x.date > settled)
    return min([*(x for x in events if x.ends), *removals], key=lambda x: x.date, default=None)


@clause("armada-reit/5.6.discretion")
def settled_until(last_close: datetime.date | None, review_begins: datetime.date) -> datetime.date:
    """A removal or insolvency is past once a close follows it, if it precedes the review's data."""
    return min(last_close or datetime.date.min, review_begins - ONE_DAY)
