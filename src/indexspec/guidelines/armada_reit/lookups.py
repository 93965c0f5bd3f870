"""Prices and rates as this guideline takes them from the market: corrected, and rounded."""

import datetime
from collections.abc import Iterable
from decimal import Decimal
from functools import partial

from attrs import evolve

from indexspec.guidelines.common import Market
from indexspec.guidelines.common.restating import carried_price, distributed_price, per_share
from indexspec.model.actions import CorporateAction, Spinoff, StockDistribution
from indexspec.model.calendar import Calendar
from indexspec.model.data import MarketData
from indexspec.model.errors import DecisionRequiredError, InputError, Source
from . import actions, deletions, level
from .decisions import PriceCorrection
from .parameters import ArmadaSpec

ArmadaMarket = Market[ArmadaSpec]


def market_of(spec: ArmadaSpec, data: MarketData, calendar: Calendar) -> ArmadaMarket:
    """The data for look-up. Only a day that can have closes can have corrected ones."""
    corrections: dict[str, dict[datetime.date, Decimal]] = {}
    for row in data.rows(PriceCorrection):
        is_open = calendar.first <= row.date <= calendar.last and calendar.is_business_day(row.date)
        if is_open or (data.prices and row.date in data.prices.rows):
            corrections.setdefault(row.id, {})[row.date] = row.price
    if any(getattr(action, "disadvantage", None) for action in data.actions):
        data = evolve(data, actions=tuple(map(actions.without_disadvantage, data.actions)))
    due = deletions.effective_day
    return Market(spec, data, calendar, corrections=corrections, rights_test="close", due=due)


def rate(market: ArmadaMarket, currency: str, day: datetime.date) -> Decimal:
    """The last exchange rate up to a day."""
    return level.exchange_rate(market.rate(currency, day), market.spec)


def last_traded(market: ArmadaMarket, id: str, day: datetime.date) -> datetime.date | None:
    """The date of the last close up to a day."""
    last = market.last_close(id, day)
    return last and last[0]


def is_valued(market: ArmadaMarket, action: CorporateAction) -> bool:
    """False for the shares of another company that are handed out without any price."""
    if isinstance(action, Spinoff | StockDistribution):
        return distributed_price(market, action) is not None
    return True


def last_price(market: ArmadaMarket, id: str, day: datetime.date) -> Decimal | None:
    """The last close up to a day, after whichever actions since can be valued."""
    last = _last_close(market, id, day)
    return last and moved_price(market, id, last[1], last[0], day)


def moved_price(
    market: ArmadaMarket, id: str, price: Decimal, as_of: datetime.date, day: datetime.date
) -> Decimal:
    """A price after the actions up to a later day, or for a share of an earlier one."""
    move = carried_price if as_of <= day else per_share
    return move(market, id, price, as_of, day, partial(is_valued, market))


def entry_price(
    market: ArmadaMarket,
    id: str,
    day: datetime.date,
    last: tuple[datetime.date, Decimal] | None = None,
) -> Decimal:
    """The `last` price or close after every action since, or zero if that cannot be told.

    Zero bars the security from entering, and harms none that never has to.
    """
    last = last or _last_close(market, id, day)
    try:
        return carried_price(market, id, last[1], last[0], day) if last else Decimal(0)
    except InputError:
        return Decimal(0)


def named(ids: Iterable[str]) -> str:
    """Some ids for a message."""
    return ", ".join(sorted(set(ids)))


def no_rule(
    kind: str, id: str, date: datetime.date, day: datetime.date, source: Source | None
) -> DecisionRequiredError:
    """The error for an action that the guide leaves to the Index Owner."""
    remedy = f"Add a removal or no_adjustment dated {day} to decisions.csv"
    cause = f"the guide has no rule for the {kind} of {id} on {date}"
    return DecisionRequiredError(cause, source, remedy)


def _last_close(
    market: ArmadaMarket, id: str, day: datetime.date
) -> tuple[datetime.date, Decimal] | None:
    last = market.last_close(id, day)
    return last and (last[0], level.security_prices({id: last[1]}, {}, market.spec)[id])
