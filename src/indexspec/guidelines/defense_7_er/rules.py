"""Dividends, prices and disruption: where the base index has rules of its own."""

import datetime
from collections.abc import Sequence

from indexspec.model.actions import CashDividend
from indexspec.model.clause import clause
from indexspec.model.errors import InputError
from indexspec.model.records import ExchangeRate, MarketDisruption
from .parameters import Defense7Readings


@clause("defense-7-er/actions.total-return")
def reinvests(dividend: CashDividend) -> bool:
    """Ordinary and special cash dividends alike are reinvested, before any tax."""
    return True


@clause("defense-7-er/level.currency")
def closing_fixing(
    currency: str, day: datetime.date, fixings: Sequence[ExchangeRate]
) -> ExchangeRate:
    """The day's 4 p.m. London fixing, or else the last one before it."""
    known = (fixing for fixing in fixings if fixing.currency == currency and fixing.date <= day)
    if (latest := max(known, key=lambda fixing: fixing.date, default=None)) is None:
        cause = f"there is no exchange rate for {currency} on or before {day}"
        raise InputError(cause, remedy="Add it to fx.csv as date,currency,rate")
    return latest


@clause("defense-7-er/publication.intraday")
def is_disrupted_intraday(quoted: bool, declared: bool, disrupted_at_last_close: bool) -> bool:
    """Without a current price the latest earlier one is used: that alone begins no disruption."""
    continues = disrupted_at_last_close and not quoted
    return declared or continues


@clause("defense-7-er/disruption.trading")
def is_trading_disruption(event: MarketDisruption, readings: Defense7Readings) -> bool:
    """In force at the scheduled close, or material at any time of day, however brief."""
    if event.material or readings.disruption_at_close == "if_material":
        return event.material
    if event.minutes is not None and event.minutes_before_close is None:
        cause = "a disruption that is not material counts only if it was in force at the close"
        raise InputError(cause, event.source, "Give minutes_before_close")
    return not event.minutes_before_close  # 0 minutes before it, or all day
