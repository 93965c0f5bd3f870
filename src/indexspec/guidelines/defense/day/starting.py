"""The basket of a first day, before its close: that of the inception, or a published one."""

import datetime
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import ONE_DAY, Cite
from indexspec.guidelines.common.operating import Figures
from indexspec.guidelines.common.starting import not_ordinary
from indexspec.methods.ex_dates import ends_listing, known_on
from indexspec.model.baskets import PublishedBasket
from indexspec.model.errors import InputError
from indexspec.model.results import Review
from .. import ad_hoc, level, weighting
from ..ad_hoc import NEVER, Exit
from ..decisions import Removal, RemovalPrice, ShareAdjustment
from ..lookups import DefenseMarket, Today
from ..state import BaseState
from .basket import Basket
from .rebalancing import warn_of_unlisted_events


def at_inception(today: Today, review: Review, value: Decimal) -> Basket:
    """The target weights at that day's own closes and rates."""
    market = today.market
    day, funds, prices = today.day, market.etfs(today.day), {}
    targets = weighting.weights_for_successor(review.weights, funds, funds[-1])
    for id in targets:
        if (close := market.close(id, day)) is None:
            cause = f"{id} has a weight at the start, {day}, but no close"
            raise InputError(cause, remedy="Add the close, or start on another day")
        prices[id] = close * market.rate(market.convertible_currency(id), day)
    for row in market.decisions.between(day - ONE_DAY, day):
        if isinstance(row, ShareAdjustment | RemovalPrice):
            today.unused(row, "the index begins at this close")
    basket = _first_basket(market, level.inception_shares(targets, prices, value), prices, day)
    today.reweight("start", Cite("level.inception-shares"), {}, basket.shares)
    for id in sorted(targets.keys() & {*basket.removed, *basket.departed}):
        message = f"{id} is bought at the start, although its exit or removal is already due"
        today.warn("bought-despite-event", message, id)
    warn_of_unlisted_events(today, targets, NEVER, day)
    return basket


def as_published(market: DefenseMarket, published: PublishedBasket) -> Basket:
    """Its prices stand in for any missing close. No rebalance or notice may be under way."""
    day, held, calendar = published.date, published.held, market.calendar
    if day in (days := market.period_around(day).days)[:-1]:
        why = "a rebalancing period is under way, and its starting weights are not known"
        remedy = f"Take the basket of {calendar.shift(days[0], -1)} or of {days[-1]}"
        raise not_ordinary(published, why, remedy)
    for row in (x for x in market.data.actions if isinstance(x, Exit) and ends_listing(x)):
        if known_on(row) <= day and held.keys() & {row.id, getattr(row, "other", None)}:
            effective = ad_hoc.effective_date(row, calendar, market.spec.periods)
            if day < effective:
                why = f"the {row.tag} of {row.id} is in its notice period"
                raise not_ordinary(published, why, f"Take the basket of {effective} or later")
    shares = {id: one.index_shares for id, one in held.items()}
    return _first_basket(market, shares, {id: one.price for id, one in held.items()}, day)


def with_earlier_gaps(market: DefenseMarket, state: BaseState) -> BaseState:
    """A stock without a close has been disrupted since the day after its last one on file."""
    gaps = {id: market.calendar.shift(last, 1) for id, last in state.last_traded.items()}
    began = {id: min(day, gaps.get(id, day)) for id, day in state.disrupted.items()}
    return evolve(state, disrupted=began)


def _first_basket(
    market: DefenseMarket, shares: Figures, prices: Figures, day: datetime.date
) -> Basket:
    """Positions at the day's own rates, with what earlier exits and removals leave."""
    since = min(market.period_around(day).selection_day, day) - ONE_DAY
    currencies = market.foreign(shares)
    return Basket(
        date=day - ONE_DAY,
        shares=shares,
        prices=prices,
        etf=market.etfs(day)[-1],
        currencies=currencies,
        exchange_rates={id: market.rate(name, day) for id, name in currencies.items()},
        incumbents=frozenset(shares),
        removed=frozenset(row.id for row in market.decided(Removal, since, day)),
        departed=market.departed(day),
    )
