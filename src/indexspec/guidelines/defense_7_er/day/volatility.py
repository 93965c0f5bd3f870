"""The returns of the Volatility Cap Period, as they are known on a day."""

import datetime
from decimal import Decimal

from indexspec.guidelines.common import ONE_DAY, Cite
from indexspec.guidelines.defense.day.closing import BaseStep
from indexspec.guidelines.defense.decisions import PriceCorrection
from indexspec.guidelines.defense.level import basket_value
from indexspec.model.errors import DecisionRequiredError
from .. import volatility
from ..inputs import VolatilityPrice
from ..lookups import Defense7Market, Today
from ..state import Defense7State, ProxyValue, VolatilityRecord

_LONGEST_RESET_PERIOD = datetime.timedelta(days=366)


def measure(
    today: Today, record: VolatilityRecord, proxy: ProxyValue
) -> tuple[VolatilityRecord, Decimal | None]:
    """The record after a day, and that day's volatility once there is a full period.

    A day's value waits until the period reaches it, so the committee has that long to decide. It
    waits on while a correction of it is still to become known.
    """
    day, rules = today.day, today.spec.volatility
    period = volatility.volatility_cap_period(day, today.market.calendar, rules)
    returns, last, waiting = record.log_returns, record.last_value, [*record.waiting, proxy]
    kept = None  # the record as it stood before the first value that may yet be revised
    while (proxy := waiting[0]).date <= period[-1]:
        if not kept and proxy.date >= period[0] and max(proxy.revisions, default=day) > day:
            kept = VolatilityRecord(log_returns=returns, last_value=last, waiting=tuple(waiting))
        value = _value(today, waiting.pop(0), proxy.date == period[-1])
        if value is None or last is None:
            returns = ()
        else:
            returns = (*returns, volatility.base_index_return(value, last))[-len(period) :]
        last = value
    kept = kept or VolatilityRecord(log_returns=returns, last_value=last, waiting=tuple(waiting))
    if len(returns) < len(period):
        return kept, None
    return kept, volatility.base_index_volatility(returns, rules)


def check_decisions(today: Today, state: Defense7State, base: BaseStep, proxy: ProxyValue) -> None:
    """Warn of prices for the volatility that are needless, missing, or of unknown age."""
    market, day = today.market, today.day
    since = state.base.date if day > state.inception else datetime.date.min
    for row in market.decided(VolatilityPrice, since, day):
        if row.date != day or row.id not in proxy.undecided:
            message = f"{row.id} is not one of several disrupted stocks on {row.date}"
            today.warn("decision-unused", message, row=row)
    missing = proxy.undecided and _committee_prices(market, proxy)[1]
    if missing and _bears_on_a_level(market, day):
        message = f"the volatility will need a volatility_price decision for {missing}"
        today.warn("decision-due", message)
    for fix in market.decided(PriceCorrection, since, day):
        is_in_use = fix.id in base.state.corrections and _bears_on_a_level(market, day)
        if is_in_use and not fix.announced:
            known = volatility.correction_known_on(fix, market.calendar)
            message = f"the volatility takes this correction as known from {known}; give announced"
            today.warn("undated-correction", message, fix.id, fix)


def _value(today: Today, proxy: ProxyValue, is_new: bool) -> Decimal | None:
    """A day's value as it is known today, or None if it lacks prices that no level needs."""
    value = volatility.value_as_known(proxy.value, proxy.revisions, today.day)
    if not proxy.undecided:
        return value
    (decided, missing), clause = (
        _committee_prices(today.market, proxy),
        Cite("disruption.several-stocks"),
    )
    if missing and _bears_on_a_level(today.market, proxy.date):
        raise DecisionRequiredError(
            f"several stocks are disrupted on {proxy.date}, so the volatility of {today.day} "
            f"needs the Index Committee's price for {missing}",
            remedy=f"Add a volatility_price decision dated {proxy.date} for each",
        )
    if missing:
        if is_new:
            detail = f"no prices are decided for {proxy.date}, which bears on no level"
            today.note("volatility_restart", clause, detail=detail)
        return None
    for row in decided if is_new else ():
        detail = f"for {row.date}"
        today.note(row.tag, clause, row.id, row, detail, quantity="price", after=row.price)
    return value + basket_value(proxy.undecided, {row.id: row.price for row in decided})


def _committee_prices(market: Defense7Market, day: ProxyValue) -> tuple[list[VolatilityPrice], str]:
    """The prices decided for a day's disrupted stocks, and the names of those that have none."""
    rows = {x.id: x for x in market.decided(VolatilityPrice, day.date - ONE_DAY, day.date)}
    ids = sorted(day.undecided)
    return [rows[id] for id in ids if id in rows], ", ".join(id for id in ids if id not in rows)


def _bears_on_a_level(market: Defense7Market, day: datetime.date) -> bool:
    """Levels run from the start, or read literally from a reset before it."""
    spec, first = market.spec, market.spec.start
    if spec.readings.first_reset == "literal":
        first -= _LONGEST_RESET_PERIOD
    return day >= first or market.calendar.shift(day, spec.volatility.from_lag + 1) >= first
