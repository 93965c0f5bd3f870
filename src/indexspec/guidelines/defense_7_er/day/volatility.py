"""The returns of the Volatility Cap Period, as they are known on a day."""

import datetime
from collections.abc import Sequence
from decimal import Decimal

from indexspec.guidelines.common import ONE_DAY, Cite, Journal
from indexspec.guidelines.defense.day.closing import BaseStep
from indexspec.guidelines.defense.decisions import PriceCorrection
from indexspec.guidelines.defense.level import basket_value
from indexspec.model.errors import DecisionRequiredError
from indexspec.model.unchecked import unchecked
from .. import volatility
from ..inputs import VolatilityPrice
from ..lookups import Defense7Market
from ..state import Defense7State, ProxyValue, VolatilityRecord

_record = unchecked(VolatilityRecord)
_LONGEST_RESET_PERIOD = datetime.timedelta(days=366)


def measure(
    market: Defense7Market, record: VolatilityRecord, today: ProxyValue, journal: Journal
) -> tuple[VolatilityRecord, Decimal | None]:
    """The record after a day, and that day's volatility once there is a full period.

    A day's value waits until the period reaches it, so the committee has that long to decide. It
    waits on while a correction of it is still to become known.
    """
    day, rules = journal.day, market.spec.volatility
    period = volatility.volatility_cap_period(day, market.calendar, rules)
    final = known = _record(record.log_returns, record.last_value, (*record.waiting, today))
    while (next_day := known.waiting[0]).date <= period[-1]:
        is_settled = max(next_day.revisions, default=day) <= day or next_day.date < period[0]
        is_final = final is known and is_settled
        known = _with_next_day(market, known, period, journal)
        final = known if is_final else final
    if len(known.log_returns) < len(period):
        return final, None
    return final, volatility.base_index_volatility(known.log_returns, rules)


def check_decisions(
    market: Defense7Market,
    state: Defense7State,
    base: BaseStep,
    today: ProxyValue,
    journal: Journal,
) -> None:
    """Warn of prices for the volatility that are needless, missing, or of unknown age."""
    day = journal.day
    since = state.base.date if day > state.inception else datetime.date.min
    for row in market.decided(VolatilityPrice, since, day):
        if row.date != day or row.id not in today.undecided:
            message = f"{row.id} is not one of several disrupted stocks on {row.date}"
            journal.warn("decision-unused", message, row=row)
    if (missing := _undecided(market, today)) and _bears_on_a_level(market, day):
        message = f"the volatility will need a volatility_price decision for {missing}"
        journal.warn("decision-due", message)
    for fix in market.decided(PriceCorrection, since, day):
        is_in_use = fix.id in base.state.corrections and _bears_on_a_level(market, day)
        if is_in_use and not fix.announced:
            known = volatility.correction_known_on(fix, market.calendar)
            message = f"the volatility takes this correction as known from {known}; give announced"
            journal.warn("undated-correction", message, fix.id, fix)


def _with_next_day(
    market: Defense7Market,
    record: VolatilityRecord,
    period: Sequence[datetime.date],
    journal: Journal,
) -> VolatilityRecord:
    """The record with the return of the first waiting day."""
    proxy, waiting = record.waiting[0], record.waiting[1:]
    is_new, clause = proxy.date == period[-1], Cite("disruption.several-stocks")
    if missing := _undecided(market, proxy):
        if _bears_on_a_level(market, proxy.date):
            raise DecisionRequiredError(
                f"several stocks are disrupted on {proxy.date}, so the volatility of {journal.day} "
                f"needs the Index Committee's price for {missing}",
                remedy=f"Add a volatility_price decision dated {proxy.date} for each",
            )
        if is_new:
            detail = f"no prices are decided for {proxy.date}, which bears on no level"
            journal.note("volatility_restart", clause, detail=detail)
        return VolatilityRecord(waiting=waiting)
    value = volatility.value_as_known(proxy.value, proxy.revisions, journal.day)
    if decided := _decided(market, proxy):
        value += basket_value(proxy.undecided, {row.id: row.price for row in decided})
    for row in decided if is_new else ():
        detail = f"for {row.date}"
        journal.note(row.tag, clause, row.id, row, detail, quantity="price", after=row.price)
    returns = record.log_returns
    if record.last_value is not None:
        returns = (*returns, volatility.base_index_return(value, record.last_value))
    return _record(returns[-len(period) :], value, waiting)


def _decided(market: Defense7Market, proxy: ProxyValue) -> list[VolatilityPrice]:
    if not proxy.undecided:
        return []
    rows = market.decided(VolatilityPrice, proxy.date - ONE_DAY, proxy.date)
    return sorted((row for row in rows if row.id in proxy.undecided), key=lambda row: row.id)


def _undecided(market: Defense7Market, proxy: ProxyValue) -> str:
    decided = {row.id for row in _decided(market, proxy)}
    return ", ".join(sorted(proxy.undecided.keys() - decided))


def _bears_on_a_level(market: Defense7Market, day: datetime.date) -> bool:
    """Levels run from the start, or read literally from a reset before it."""
    spec, first = market.spec, market.spec.start
    if spec.readings.first_reset == "literal":
        first -= _LONGEST_RESET_PERIOD
    return day >= first or market.calendar.shift(day, spec.volatility.from_lag + 1) >= first
