"""Notice, dividends, disruption and history: where this guideline has rules of its own."""

import datetime

from attrs import evolve

from indexspec.guidelines.defense.parameters import DefenseReadings
from indexspec.model.actions import CashDividend, SpecialDividend
from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from indexspec.model.errors import InputError
from indexspec.model.records import MarketDisruption
from .parameters import CommitteeRules, MotifSpec, TradingDisruptionRules


@clause("motif-defense/schedule.business-day")
def business_days(exchange: Calendar, readings: DefenseReadings) -> Calendar:
    """The days of a regular session, of which a scheduled half day is one unless read otherwise."""
    if readings.half_days == "open":
        return exchange
    return evolve(
        exchange, closed=exchange.closed | exchange.early_closes, early_closes=frozenset()
    )


@clause("motif-defense/schedule.keyword-review")
def keyword_review_day(
    observation_day: datetime.date, calendar: Calendar, rules: CommitteeRules
) -> datetime.date:
    """Fifteen business days before the Observation Day."""
    return calendar.shift(observation_day, -rules.keyword_review)


@clause("motif-defense/notice.components")
def latest_announcement(
    effective: datetime.date, calendar: Calendar, rules: CommitteeRules
) -> datetime.date:
    """A committee's change is normally announced at least five business days ahead."""
    return calendar.shift(effective, -rules.component_notice)


@clause("motif-defense/actions.price-return")
def reinvests(dividend: CashDividend) -> bool:
    """A price return index takes special dividends, and ignores ordinary ones."""
    return isinstance(dividend, SpecialDividend)


@clause("motif-defense/disruption.trading")
def is_trading_disruption(event: MarketDisruption, rules: TradingDisruptionRules) -> bool:
    """Material, and either longer than two hours or within the last hour of trading."""
    if event.minutes is None and event.minutes_before_close is None:
        return event.material  # it lasted all day
    long = event.minutes is not None and event.minutes > rules.minutes
    late = event.minutes_before_close is not None and (
        event.minutes_before_close < rules.closing_minutes
    )
    undecided = not long and not late and None in (event.minutes, event.minutes_before_close)
    if event.material and undecided:
        cause = "whether this disruption counts depends on both minutes and minutes_before_close"
        raise InputError(cause, event.source, "Give both, or neither if it lasted all day")
    return event.material and (long or late)


@clause("motif-defense/level.back-tested")
def is_backtested(day: datetime.date, spec: MotifSpec) -> bool:
    """Levels before the Launch Date are hypothetical."""
    return spec.is_backtested(day)
