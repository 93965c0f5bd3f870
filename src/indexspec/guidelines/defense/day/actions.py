"""The day's Potential Adjustment Events, and the decisions that stand in for them."""

import datetime
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import Cite, Journal
from indexspec.guidelines.common.restating import distributed_price
from indexspec.methods.entitlements import one_share
from indexspec.methods.ex_dates import ends_listing, total_cash
from indexspec.model.actions import (
    CashDividend,
    CorporateAction,
    Merger,
    Spinoff,
    Split,
    StockDividend,
)
from indexspec.model.errors import DecisionRequiredError, InputError
from .. import actions, ad_hoc, precedence, revision
from ..ad_hoc import NEVER, Exit
from ..decisions import Removal, ShareAdjustment
from ..lookups import DefenseMarket, Today
from ..precedence import Agenda
from . import exits
from .basket import Basket


def adjust(today: Today, basket: Basket, agenda: Agenda) -> Basket:
    """Go through the day's actions, and the decisions that take their place."""
    exits.warn_of_unused_prices(today, basket, agenda)
    agenda = [x for x in agenda if isinstance(x, precedence.Ruling) or today.market.applies(x)]
    for place, item in enumerate(agenda):
        if isinstance(item, Removal):
            basket = exits.apply_removal(today, basket, item)
        elif isinstance(item, ShareAdjustment):
            basket = _apply_factor(today, basket, item)
        elif item.id not in basket.traded:
            continue
        elif isinstance(item, Exit) and ends_listing(item):
            basket = exits.apply_exit(today, basket, item)
        elif isinstance(item, Split | StockDividend):
            basket = _renumber(basket, item, today)
        elif isinstance(item, Spinoff) and not basket.rebalancing:
            basket = _spin_off(today, basket, item)
        elif cash := _cash(today, basket, item, agenda):
            basket = _reinvest(today, basket, item, cash, agenda[place + 1 :])
    return basket


def _apply_factor(today: Today, basket: Basket, row: ShareAdjustment) -> Basket:
    """The agent's factor: for an action of the day, or to catch up on a missed one."""
    if (id := row.id) not in basket.shares:
        today.unused(row, "it is not held")
        return basket
    shares = actions.shares_after_decision(basket.shares[id], row.factor)
    basket = basket.convert(id, {id: shares}, Cite("actions.unlisted"), row, today)
    priced_on = basket.priced_on(today.market, id, basket.date)
    missed = [x.missed_on for x in today.market.missed if x.id == id]
    if revision.moves_carried_price(row, missed, priced_on, today.day):
        return basket.at_price(id, basket.prices[id] / row.factor)
    return basket


def _renumber(basket: Basket, action: Split | StockDividend, journal: Journal) -> Basket:
    id, held = action.id, basket.shares[action.id]
    if isinstance(action, Split):
        shares = actions.shares_after_split(held, action.new, action.held)
        clause = Cite("actions.split")
    else:
        shares = actions.shares_after_stock_dividend(held, action.new, action.held)
        clause = Cite("actions.stock-dividend")
        action = evolve(action, disadvantage=None)  # the table knows none
    basket = basket.convert(id, {id: shares}, clause, action, journal)
    return basket.at_price(id, one_share(basket.prices[id], [action]).price)


def _cash(today: Today, basket: Basket, action: CorporateAction, agenda: Agenda) -> Decimal:
    """What an action pays per share. A stock's dividends of one ex-date count with the last."""
    id, day, rate = action.id, action.date, basket.rate(today.market, action.id)
    if isinstance(action, Spinoff):
        price = _spun_off_price(today.market, basket, action)
        return actions.spinoff_proceeds_per_share(action.new, action.held, price)
    if not isinstance(action, precedence.LISTED):
        raise DecisionRequiredError(
            f"the guideline does not list the action {action.tag}, and {id} is held on {day}",
            action.source,
            "Add a share_adjustment (factor 1 for none) or a removal to decisions.csv",
        )
    if isinstance(action, Merger) and action.amount:
        message = f"{id} survives its merger, so the {action.amount} counts as a special dividend"
        today.warn("cash-to-survivor", message, id, action)
        return total_cash([action], basket.prices[id] / rate) * rate
    paid = [x for x in agenda if isinstance(x, CashDividend) and x.id == id and x.date == day]
    return total_cash(paid, basket.prices[id] / rate) * rate if action in paid[-1:] else Decimal(0)


def _reinvest(
    today: Today, basket: Basket, action: CorporateAction, cash: Decimal, later: Agenda
) -> Basket:
    """Cash per share buys more of the stock itself."""
    id, price, readings = action.id, basket.prices[action.id], today.spec.readings
    basket, close = basket.at_price(id, price - cash), None
    if readings.reinvestment_price == "ex_date_close":
        close = _close_before(today.market, basket, id, later, today.day)
    shares = actions.shares_after_dividend(basket.shares[id], cash, price, close, readings)
    spun_off = isinstance(action, Spinoff)
    clause = Cite("actions.spinoff-on-rebalancing-day") if spun_off else Cite("actions.dividend")
    return basket.convert(id, {id: shares}, clause, action, today)


def _close_before(
    market: DefenseMarket, basket: Basket, id: str, later: Agenda, day: datetime.date
) -> Decimal | None:
    """Today's close at the previous rate, as if the day's `later` adjustments were not made."""
    if (close := market.close(id, day)) is None:
        return None
    rate = basket.rate(market, id)
    own: list[CorporateAction] = []
    for item in (x for x in later if x.id == id):
        if isinstance(item, ShareAdjustment):
            own.append(Split(date=day, id=id, new=item.factor, held=Decimal(1)))
        elif not isinstance(item, Removal) and not ends_listing(item):
            own.append(item)
    spinoffs = (x for x in own if isinstance(x, Spinoff))
    others = {x.other: _spun_off_price(market, basket, x) / rate for x in spinoffs}
    return actions.close_before_actions(basket.prices[id] / rate, close, own, others) * rate


def _spin_off(today: Today, basket: Basket, action: Spinoff) -> Basket:
    """The new company joins as a member, unless its parent is only held on notice."""
    id, other, price = action.id, action.other, _spun_off_price(today.market, basket, action)
    received = actions.spun_off_shares(basket.shares[id], action.new, action.held)
    lots = ad_hoc.lots_on_notice(basket.lots(other), received, basket.lots(id), NEVER)
    ex_price = one_share(basket.prices[id], [action], {other: price}).price
    into = {id: basket.shares[id], other: received}
    basket = basket.convert(id, into, Cite("actions.spinoff"), action, today)
    basket = basket.at_price(other, price).at_price(id, ex_price)
    return basket.in_lots(other, lots, Cite("actions.merger"))


def _spun_off_price(market: DefenseMarket, basket: Basket, action: Spinoff) -> Decimal:
    id, other = action.id, action.other
    if other in basket.shares:
        price = basket.prices[other]
    elif (own_currency := distributed_price(market, action)) is not None:
        price = own_currency * basket.rate(market, id)
    else:
        raise DecisionRequiredError(
            f"{other}, spun off from {id}, has no price on or before {action.date}",
            action.source,
            "Give the price that the agent determined as the amount",
        )
    if price * action.new >= basket.prices[id] * action.held:
        cause = f"the spin-off of {other} is worth no less than {id} before it"
        raise InputError(cause, action.source, "Check new and held, or give its price as amount")
    return price
