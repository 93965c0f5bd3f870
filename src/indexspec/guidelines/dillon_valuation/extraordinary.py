"""Sections 2.6 and 4.2: what an Extraordinary Event is, and what follows from one."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TypeAlias

from indexspec.model.actions import (
    CashAcquisition,
    Delisting,
    Insolvency,
    Merger,
    Nationalization,
    TakeoverBid,
)
from indexspec.model.clause import clause
from indexspec.model.errors import DecisionRequiredError
from .parameters import DillonSpec, EventRules

Exit: TypeAlias = Merger | CashAcquisition | TakeoverBid | Delisting | Nationalization | Insolvency


@clause("dillon-valuation/4.2.extraordinary-event")
def is_extraordinary_event(action: Exit, rules: EventRules) -> bool:
    """A Merger, Takeover bid, delisting, Nationalization or Insolvency, each as defined."""
    match action:
        case Merger():
            return is_merger(None, action.retained, rules)
        case CashAcquisition():
            return is_merger(None, None, rules)
        case TakeoverBid():
            return is_merger(action.stake, None, rules) or is_takeover_bid(action.stake, rules)
        case Delisting():
            return is_delisted(action.relisted)
        case Nationalization():
            return is_nationalization(action.stake, rules)
    return True


@clause("dillon-valuation/4.2.merger")
def is_merger(stake: Decimal | None, retained: Decimal | None, rules: EventRules) -> bool:
    """All shares pass to another, or the issuer survives with its old shares under 50% of all.

    `stake` is what an offer obtains, and `retained` is given only if the issuer survives.
    """
    if retained is not None:
        return retained < rules.merger_retained_below
    return stake is None or stake == 1


@clause("dillon-valuation/4.2.takeover-bid")
def is_takeover_bid(stake: Decimal, rules: EventRules) -> bool:
    """10% < the voting shares obtained < 100%."""
    return rules.takeover_above < stake < 1


@clause("dillon-valuation/4.2.delisting")
def is_delisted(relisted: bool) -> bool:
    """The listing ends, and does not go on at once on an acceptable exchange."""
    return not relisted


@clause("dillon-valuation/4.2.nationalization")
def is_nationalization(part_of_assets: Decimal | None, rules: EventRules) -> bool:
    """The state takes all shares, or the majority of the assets."""
    return part_of_assets is None or part_of_assets > rules.nationalization_above


@clause("dillon-valuation/4.2.fixed-price")
def fixed_price(close: Decimal | None, most_recent: Decimal, effective_today: bool) -> Decimal:
    """The last price available on the effective day, whatever is quoted later."""
    return close if effective_today and close is not None else most_recent


@clause("dillon-valuation/4.2.fixed-price")
def is_fixed_anew(close: Decimal | None, spec: DillonSpec) -> bool:
    """Whether a second event replaces a fixed price by the close of its own effective day."""
    return spec.readings.second_event == "fixes_anew" and close is not None


@clause("dillon-valuation/4.2.fixed-price")
def repurchase_price(close: Decimal, fixed: Decimal, unadjusted: bool, spec: DillonSpec) -> Decimal:
    """The price that sets new shares of a fixed component. One that missed an action cannot."""
    return fixed if spec.readings.rebought_at == "fixed_price" and not unadjusted else close


@clause("dillon-valuation/4.2.insolvency")
def insolvent_price(close: Decimal | None) -> Decimal:
    """The market price on a day that has one, and zero on any other."""
    return Decimal(0) if close is None else close


@clause("dillon-valuation/2.6.removal")
def shares_after_removal(
    shares: Mapping[str, Decimal], prices: Mapping[str, Decimal], leaving: Sequence[str]
) -> dict[str, Decimal]:
    """No successor enters: x_i * (remaining value + proceeds) / remaining value."""
    proceeds = sum(shares[id] * prices[id] for id in leaving)
    remaining = sum(shares[id] * prices[id] for id in shares if id not in leaving)
    if not remaining:
        raise DecisionRequiredError(
            f"removing {', '.join(leaving)} leaves nothing of value in the index",
            remedy="Keep it until an Adjustment Day, which an extra_adjustment decision can set",
        )
    return {
        id: shares[id] * (remaining + proceeds) / remaining for id in shares if id not in leaving
    }


@clause("dillon-valuation/2.1.still-listed")
def ends_company(event: Exit) -> bool:
    """Only the target of a partial bid and the survivor of a merger outlast their event."""
    if isinstance(event, TakeoverBid):
        return event.stake == 1
    return not (isinstance(event, Merger) and event.retained)


@clause("dillon-valuation/2.6.after-selection")
def is_gone(ended: datetime.date | None, selected: datetime.date, has_close: bool) -> bool:
    """A company with an Extraordinary Event is gone if it has no close, or ended once selected."""
    return not has_close or (ended is not None and ended >= selected)


@clause("dillon-valuation/2.6.after-selection")
def weights_without(
    weights: Mapping[str, Decimal], gone: Sequence[str], etp: str | None
) -> dict[str, Decimal]:
    """A selected company that is gone gets no successor: the other stocks share its weight."""
    left = {id: weight for id, weight in weights.items() if id not in gone}
    etp_weight = sum(weight for id, weight in left.items() if id == etp)
    stocks = sum(weight for id, weight in left.items() if id != etp)
    if not stocks:
        raise DecisionRequiredError(
            f"no selected company is left after the Extraordinary Events of {', '.join(gone)}",
            remedy="Give other members in weights.csv",
        )
    return {
        id: weight if id == etp else weight * (1 - etp_weight) / stocks
        for id, weight in left.items()
    }
