"""What the terms of a merger come to today, however late it became known."""

import datetime
from decimal import Decimal

from indexspec.guidelines.common import ONE_DAY
from indexspec.guidelines.common.restating import entitlement, last_price
from indexspec.methods.ex_dates import ends_listing, share_ratio
from indexspec.model.actions import Merger
from indexspec.model.errors import InputError
from .. import actions, ad_hoc
from ..lookups import DefenseMarket
from .basket import Basket


def acquirer_terms(
    market: DefenseMarket, basket: Basket, action: Merger, day: datetime.date
) -> tuple[str, Decimal, Decimal]:
    """The acquirer, the number of its shares that the position brings, and their price."""
    if action.other is None or action.new is None or action.held is None:
        cause = f"the merger of {action.id} needs its acquirer and terms: other, new and held"
        raise InputError(cause, action.source, "A deal for cash alone is a cash_acquisition")
    acquirer = action.other
    since = [
        x for x in market.actions_of(acquirer) if action.date < x.date <= day and market.applies(x)
    ]
    price = basket.price(market, acquirer, action.date)
    # Today's close can stand in only where no payment is to be reinvested at the earlier price.
    if price is None and all(map(share_ratio, since)) and (close := market.close(acquirer, day)):
        price = close * basket.rate(market, acquirer)
    if price is None:
        cause = f"the acquirer {acquirer} has no price on or before {basket.date}"
        raise InputError(cause, action.source, "Add its closes from then to the end of the notice")
    shares = actions.acquirer_shares(basket.shares[action.id], action.new, action.held)
    worth = _worth(market, basket, acquirer, price, action.date)
    if price and worth != price:
        shares = ad_hoc.shares_for_late_merger(shares, worth, price)
    return acquirer, shares, price


def _worth(
    market: DefenseMarket, basket: Basket, id: str, price: Decimal, since: datetime.date
) -> Decimal:
    """One share held since a day, with all that it has brought, at the previous close's `price`.

    Its own exit brings nothing more, as a stock leaves the index at its latest price.
    """
    between = (x for x in market.actions_of(id) if since < x.date <= basket.date)
    missed = [x for x in between if market.applies(x) and not ends_listing(x)]
    if not missed:
        return price
    ex_date, rate = missed[0].date, basket.rate(market, id)
    before = last_price(market, id, ex_date - ONE_DAY) or price / rate
    holder = entitlement(market, before, [x for x in missed if x.date == ex_date])
    worth = holder.shares * _worth(market, basket, id, price, ex_date)
    for other, shares in holder.others.items():
        if (their_price := basket.price(market, other)) is None:
            cause = f"{other}, which the acquirer {id} handed out on {ex_date}, has no price"
            raise InputError(cause, remedy=f"Add its close of {basket.date}")
        worth += shares * _worth(market, basket, other, their_price, ex_date)
    return worth + (holder.cash - holder.paid) * rate
