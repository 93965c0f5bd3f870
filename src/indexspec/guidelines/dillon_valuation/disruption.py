"""Sections 3.6 and 4.2: Market Disruption Events."""

from indexspec.guidelines.dillon_valuation.citing import section
from indexspec.guidelines.dillon_valuation.parameters import DisruptionRules
from indexspec.model.errors import InputError
from indexspec.model.records import MarketDisruption

_SUSPENSIONS = ("trading_suspension", "price_limit", "derivatives_suspension", "exchange_closed")
_IMPAIRMENTS = ("exchange_disruption", "price_unavailable")


@section("4.2.disruption.trading")
def hinders_opening(event: MarketDisruption) -> bool:
    """Trading is suspended, restricted or generally impaired before the opening quote."""
    if event.kind not in (*_SUSPENSIONS, *_IMPAIRMENTS):
        return False
    if event.before_open is None and event.minutes is not None:
        raise InputError(
            f"this {event.kind} lasted part of {event.start}, and counts only if it existed "
            "before the opening quote",
            event.source,
            "Give before_open as true or false",
        )
    return event.before_open is not False


@section("4.2.disruption.early-close")
def is_unannounced_close(event: MarketDisruption, rules: DisruptionRules) -> bool:
    """Trading ends early, with less than an hour's notice."""
    announced = event.notice_minutes is not None and event.notice_minutes >= rules.notice_minutes
    return event.kind == "early_close" and not announced


@section("4.2.disruption.moratorium", "4.2.disruption.material")
def is_market_disruption(event: MarketDisruption, rules: DisruptionRules) -> bool:
    """One of the two events above or a banking moratorium, if the Calculator finds it material."""
    return event.material and (
        hinders_opening(event)
        or is_unannounced_close(event, rules)
        or event.kind == "banking_moratorium"
    )


@section("3.6")
def is_calculated_despite_disruption(disrupted_trading_days: int, rules: DisruptionRules) -> bool:
    """There is no level until the disruption reaches its eighth Trading Day."""
    return disrupted_trading_days >= rules.trading_days
