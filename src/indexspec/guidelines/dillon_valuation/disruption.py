"""Sections 3.6 and 4.2: Market Disruption Events."""

import datetime
from collections.abc import Container, Sequence

from indexspec.model.clause import clause
from indexspec.model.errors import InputError
from indexspec.model.records import MarketDisruption
from .parameters import DillonSpec, DisruptionRules

_SUSPENSIONS = ("trading_suspension", "price_limit", "derivatives_suspension", "exchange_closed")
_IMPAIRMENTS = ("exchange_disruption", "price_unavailable")


@clause("dillon-valuation/4.2.disruption.trading")
def hinders_opening(event: MarketDisruption, day: datetime.date | None = None) -> bool:
    """Trading is suspended, restricted or generally impaired before the opening quote of `day`.

    A halt that runs overnight exists before the open of every day after its first.
    """
    if event.kind not in (*_SUSPENSIONS, *_IMPAIRMENTS):
        return False
    runs_overnight = event.minutes is None or event.minutes_before_close == 0
    if runs_overnight and day is not None and day > event.start:
        return True
    if event.before_open is None and event.minutes is not None:
        raise InputError(
            f"this {event.kind} lasted part of {event.start}, and counts only if it existed "
            "before the opening quote",
            event.source,
            "Give before_open as true or false",
        )
    return event.before_open is not False


@clause("dillon-valuation/4.2.disruption.early-close")
def is_unannounced_close(event: MarketDisruption, rules: DisruptionRules) -> bool:
    """Trading ends early, with less than an hour's notice."""
    announced = event.notice_minutes is not None and event.notice_minutes >= rules.notice_minutes
    return event.kind == "early_close" and not announced


@clause("dillon-valuation/4.2.disruption.moratorium", "dillon-valuation/4.2.disruption.material")
def is_market_disruption(
    event: MarketDisruption, rules: DisruptionRules, day: datetime.date | None = None
) -> bool:
    """One of the two events above or a banking moratorium, if the Calculator finds it material."""
    return event.material and (
        hinders_opening(event, day)
        or is_unannounced_close(event, rules)
        or event.kind == "banking_moratorium"
    )


@clause("dillon-valuation/4.2.disruption.trading")
def concerns_index(event: MarketDisruption, components: Container[str]) -> bool:
    """An event matters if it is of the whole market or of an Index Component."""
    return event.id is None or event.id in components


@clause("dillon-valuation/3.6")
def is_calculated_despite_disruption(disrupted_trading_days: int, rules: DisruptionRules) -> bool:
    """There is no level until the disruption reaches its eighth Trading Day."""
    return disrupted_trading_days >= rules.trading_days


@clause("dillon-valuation/3.6")
def keeps_last_price_if_insolvent(events: Sequence[MarketDisruption], spec: DillonSpec) -> bool:
    """Whether 3.6's last quoted price prevails over 4.2's zero: it does if the market is shut."""
    reading = spec.readings.insolvent_in_disruption
    if reading == "by_scope":
        return any(event.id is None for event in events)
    return reading == "last_price" and bool(events)
