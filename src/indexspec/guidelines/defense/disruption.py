"""Market Disruption Events, and what they do to the level."""

import datetime
from collections.abc import Collection

from attrs import evolve

from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from indexspec.model.errors import InputError
from indexspec.model.records import MarketDisruption
from indexspec.model.results import Status
from .parameters import PeriodRules

TRADING_DISRUPTIONS = ("trading_suspension", "price_limit", "derivatives_suspension")
ETF_DISRUPTIONS = ("nav_unavailable", "creations_suspended")


@clause("motif-defense/disruption.kinds", "defense-7-er/disruption.kinds")
def is_market_disruption(event: MarketDisruption, etfs: Collection[str]) -> bool:
    """Every kind but a Trading Disruption, for which each guideline has its own threshold."""
    if event.kind in ETF_DISRUPTIONS and event.id is not None and event.id not in etfs:
        raise InputError(f"{event.kind} applies to the Underlying ETF only", event.source)
    if event.kind == "banking_moratorium":
        remedy = "Enter it as force_majeure or index_dislocation, if it was determined to be one"
        raise InputError("this guideline knows no banking_moratorium", event.source, remedy)
    needs_no_judgement = event.kind in ("price_unavailable", "exchange_closed", "early_close")
    return needs_no_judgement or event.material


@clause("motif-defense/disruption.kinds", "defense-7-er/disruption.kinds")
def is_affected(id: str, event: MarketDisruption, etfs: Collection[str]) -> bool:
    """An event that names no security affects all, or the ETF if only that can have it."""
    if event.id is not None:
        return id == event.id
    return id in etfs or event.kind not in ETF_DISRUPTIONS


@clause("motif-defense/disruption.kinds", "defense-7-er/disruption.kinds")
def disrupted_securities(
    ids: Collection[str], quoted: Collection[str], halted: Collection[str]
) -> set[str]:
    """Those whose official close is unavailable, and those that another event affects."""
    return set(ids).difference(quoted).union(halted)


@clause("motif-defense/disruption.trading", "defense-7-er/disruption.trading")
def halt_on(day: datetime.date, event: MarketDisruption) -> MarketDisruption:
    """A halt over several days runs through each close. Its minutes describe only its last day."""
    return event if day == event.end else evolve(event, minutes=None, minutes_before_close=None)


@clause(
    "motif-defense/disruption.indicative-level",
    "motif-defense/disruption.resumption",
    "defense-7-er/disruption.indicative-level",
    "defense-7-er/disruption.resumption",
)
def level_status(
    held: Collection[str], disrupted: Collection[str], priced: Collection[str]
) -> Status:
    """Indicative while a held stock is disrupted and has no price from the Index Committee."""
    waiting_for = sorted(id for id in held if id in disrupted and id not in priced)
    return "indicative" if waiting_for else "official"


@clause("motif-defense/disruption.sixth-day", "defense-7-er/disruption.sixth-day")
def first_day_for_price_decision(
    occurred: datetime.date, calendar: Calendar, rules: PeriodRules
) -> datetime.date:
    """The sixth business day after a disruption began."""
    return calendar.shift(occurred, rules.price_decision)


@clause("motif-defense/disruption.force-majeure", "defense-7-er/disruption.force-majeure")
def is_postponed_by_force_majeure(held: Collection[str], affected: Collection[str]) -> bool:
    """Nothing is calculated or published while a Force Majeure Event affects every position."""
    return all(id in affected for id in held)


@clause(
    "motif-defense/selection.market-cap-disrupted", "defense-7-er/selection.market-cap-disrupted"
)
def market_cap_day(
    day: datetime.date,
    days_with_close: Collection[datetime.date],
    events: Collection[MarketDisruption],
    calendar: Calendar,
) -> datetime.date | None:
    """The day itself, or the last business day before it on which the stock was not disrupted."""
    for earlier in sorted(days_with_close, reverse=True):
        disrupted = any(event.covers(earlier) for event in events)
        if earlier <= day and calendar.is_business_day(earlier) and not disrupted:
            return earlier
    return None
