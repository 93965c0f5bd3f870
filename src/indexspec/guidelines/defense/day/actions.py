"""The day's Potential Adjustment Events, and the decisions that stand in for them."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common.citing import Cite
from indexspec.guidelines.common.journal import Journal
from indexspec.guidelines.common.market import Market
from indexspec.guidelines.common.restating import Applies, distributed_price
from indexspec.guidelines.defense import actions, ad_hoc, precedence
from indexspec.guidelines.defense.day import exits
from indexspec.guidelines.defense.day.basket import Basket, previous_rate, receive, resize
from indexspec.guidelines.defense.decisions import MissedEvent, Removal, ShareAdjustment
from indexspec.guidelines.defense.parameters import DefenseSpec
from indexspec.guidelines.defense.precedence import Adjustment
from indexspec.guidelines.defense.state import BaseState, Exit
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


def adjust(
    market: Market[DefenseSpec],
    before: BaseState,
    basket: Basket,
    due: Sequence[CorporateAction],
    agenda: Sequence[Adjustment],
    applies: Applies,
    journal: Journal,
) -> Basket:
    """The day's `agenda`: the actions that are `due`, or the decisions in their place."""
    for item in agenda:
        if isinstance(item, Removal):
            basket = exits.apply_removal(market, basket, item, journal)
        elif isinstance(item, ShareAdjustment):
            basket = _apply_factor(market, basket, item, due, before.last_traded, journal)
        elif item.id in basket.traded:
            rebalancing = before.rebalancing is not None
            basket = _apply_action(market, basket, item, agenda, applies, rebalancing, journal)
    return basket


def _apply_action(
    market: Market[DefenseSpec],
    basket: Basket,
    action: CorporateAction,
    agenda: Sequence[Adjustment],
    applies: Applies,
    rebalancing: bool,
    journal: Journal,
) -> Basket:
    id, shares, price = action.id, basket.shares[action.id], basket.prices[action.id]
    rate, later = previous_rate(market, basket, id), agenda[agenda.index(action) + 1 :]
    match action:
        case _ if isinstance(action, CashDividend):
            own = (x for x in agenda if (x.id, x.date) == (id, action.date))
            paid = [x for x in own if isinstance(x, CashDividend)]
            if action != paid[-1]:  # they are reinvested together
                return basket
            cash = total_cash(paid, price / rate) * rate
            return _reinvest(market, basket, action, cash, later, Cite("actions.dividend"), journal)
        case Split():
            shares = actions.shares_after_split(shares, action.new, action.held)
            basket = resize(basket, id, shares, Cite("actions.split"), action, journal)
            return basket.priced(id, one_share(price, [action]).price)
        case StockDividend():
            after = actions.shares_after_stock_dividend(shares, action.new, action.held)
            basket = resize(basket, id, after, Cite("actions.stock-dividend"), action, journal)
            return basket.priced(id, price * action.held / (action.held + action.new))
        case Spinoff() if rebalancing:
            their_price = _spun_off_price(market, basket, action)
            cash = actions.spinoff_proceeds_per_share(action.new, action.held, their_price)
            clause = Cite("actions.spinoff-on-rebalancing-day")
            return _reinvest(market, basket, action, cash, later, clause, journal)
        case Spinoff():
            return _spin_off(market, basket, action, journal)
        case _ if isinstance(action, Exit) and ends_listing(action):
            return exits.apply_exit(market, basket, action, applies, journal)
        case Merger(amount=Decimal() as amount) if amount:
            message = f"{id} survives its merger, so the {amount} is taken as a special dividend"
            journal.warn("cash-to-survivor", message, id, action)
            cash = total_cash([action], price / rate) * rate
            return _reinvest(market, basket, action, cash, later, Cite("actions.dividend"), journal)
        case _ if isinstance(action, Exit):
            return basket
    raise DecisionRequiredError(
        f"the guideline does not list a {action.tag}, and {id} is held on {action.date}",
        action.source,
        "Add a share_adjustment (factor 1 for none) or a removal to decisions.csv",
    )


def _apply_factor(
    market: Market[DefenseSpec],
    basket: Basket,
    row: ShareAdjustment,
    due: Sequence[CorporateAction],
    last_traded: Mapping[str, datetime.date],
    journal: Journal,
) -> Basket:
    """The agent's factor: for an action that is `due`, or to catch up on a missed one."""
    id, for_an_action = row.id, any(precedence.stands_for(row, action) for action in due)
    if id not in basket.shares:
        journal.unused(row, "it is not held")
        return basket
    if row.action and not for_an_action:
        cause = f"no {row.action} of {id} is due on {journal.day}"
        raise InputError(cause, row.source, "Give the action's type and ex-date")
    shares = actions.shares_after_decision(basket.shares[id], row.factor)
    basket = resize(basket, id, shares, Cite("actions.unlisted"), row, journal)
    priced_on = last_traded.get(id, basket.date)
    missed = (x.missed_on for x in market.data.rows(MissedEvent) if x.id == id)
    if for_an_action or any(priced_on < day <= journal.day for day in missed):
        return basket.priced(id, basket.prices[id] / row.factor)
    return basket


def _reinvest(
    market: Market[DefenseSpec],
    basket: Basket,
    action: CorporateAction,
    cash: Decimal,
    later: Sequence[Adjustment],
    clause: Cite,
    journal: Journal,
) -> Basket:
    """Cash per share buys more of the stock itself."""
    if not cash:
        return basket
    id, price, readings = action.id, basket.prices[action.id], market.spec.readings
    basket, close = basket.priced(id, price - cash), None
    if readings.reinvestment_price == "ex_date_close":
        close = _close_before(market, basket, id, later, journal.day)
    shares = actions.shares_after_dividend(basket.shares[id], cash, price, close, readings)
    return resize(basket, id, shares, clause, action, journal)


def _close_before(
    market: Market[DefenseSpec],
    basket: Basket,
    id: str,
    later: Sequence[Adjustment],
    day: datetime.date,
) -> Decimal | None:
    """What a share, with all that the day's `later` adjustments bring it, is worth at the close."""
    if (close := market.close(id, day)) is None:
        return None
    rate = previous_rate(market, basket, id)
    own = [
        Split(date=day, id=id, new=x.factor, held=Decimal(1))
        if isinstance(x, ShareAdjustment)
        else x
        for x in later
        if x.id == id and not isinstance(x, Removal)
    ]
    own = [x for x in own if isinstance(x, precedence.LISTED) and not ends_listing(x)]
    others = {
        x.other: _spun_off_price(market, basket, x) / rate for x in own if isinstance(x, Spinoff)
    }
    holder = one_share(basket.prices[id] / rate, own, others)
    return basket.prices[id] + holder.shares * (close - holder.price) * rate


def _spin_off(
    market: Market[DefenseSpec], basket: Basket, action: Spinoff, journal: Journal
) -> Basket:
    """The new company joins as a member, unless its parent is only held on notice."""
    id, other, price = action.id, action.other, _spun_off_price(market, basket, action)
    received = actions.spun_off_shares(basket.shares[id], action.new, action.held)
    lots = ad_hoc.lots_on_notice(basket.lots(other), received, basket.lots(id), datetime.date.max)
    basket = receive(basket, id, other, received, Cite("actions.spinoff"), action, journal)
    basket = basket.priced(other, price)
    basket = basket.priced(id, one_share(basket.prices[id], [action], {other: price}).price)
    if datetime.date.max in lots:
        return basket.off_notice(other)
    return basket.noticed(other, lots, Cite("actions.merger"))


def _spun_off_price(market: Market[DefenseSpec], basket: Basket, action: Spinoff) -> Decimal:
    id, other = action.id, action.other
    if other in basket.shares:
        price = basket.prices[other]
    elif (own_currency := distributed_price(market, action)) is not None:
        price = own_currency * previous_rate(market, basket, id)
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
