"""A published basket as the positions of a close."""

import datetime

from attrs import evolve

from indexspec.guidelines.common import ONE_DAY
from indexspec.guidelines.common.starting import not_ordinary
from indexspec.methods.ex_dates import ends_listing
from indexspec.model.baskets import PublishedBasket
from indexspec.model.calendar import RebalancePeriod
from .. import actions
from ..lookups import DefenseMarket
from ..state import BaseState, Exit
from .basket import Basket, currency


def require_ordinary(
    market: DefenseMarket, published: PublishedBasket, period: RebalancePeriod
) -> None:
    """Refuse a day within a rebalancing period, or within the notice period of an exit."""
    day, held, calendar = published.date, published.held, market.calendar
    if day in period.days[:-1]:
        why = "a rebalancing period is under way, and its starting weights are not known"
        eve = calendar.shift(period.days[0], -1)
        raise not_ordinary(published, why, f"Take the basket of {eve} or of {period.days[-1]}")
    for row in (x for x in market.data.actions if isinstance(x, Exit) and ends_listing(x)):
        if row.date > day or held.keys().isdisjoint((row.id, getattr(row, "other", None))):
            continue
        announced = row.announced or row.date
        effective = actions.ad_hoc_effective_date(announced, calendar, market.spec.periods)
        if announced <= day < effective and actions.is_ad_hoc(row.date, row.announced, row.ad_hoc):
            why = f"the {row.tag} of {row.id} is in its notice period"
            raise not_ordinary(published, why, f"Take the basket of {effective} or later")


def positions(market: DefenseMarket, published: PublishedBasket, day: datetime.date) -> Basket:
    """Its shares before a day's close. Its prices stand in for any close that is missing."""
    held = published.held
    names = {currency(market, id) for id in held}
    return Basket(
        date=day - ONE_DAY,
        shares={id: one.index_shares for id, one in held.items()},
        prices={id: one.price for id, one in held.items()},
        rates={name: market.rate(name, day) for name in sorted(names)},
    )


def with_earlier_gaps(market: DefenseMarket, state: BaseState) -> BaseState:
    """A stock without a close has been disrupted since the day after its last one on file."""
    gaps = {id: market.calendar.shift(last, 1) for id, last in state.last_traded.items()}
    began = {id: min(day, gaps.get(id, day)) for id, day in state.disrupted.items()}
    return evolve(state, disrupted=began)
