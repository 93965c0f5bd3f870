"""Acquisitions, mergers, delistings and removals, their notice periods, and their proceeds."""

import datetime
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import Cite, Journal
from indexspec.methods.ex_dates import ends_listing
from indexspec.model.actions import CashAcquisition, Delisting, Merger
from .. import actions, ad_hoc
from ..ad_hoc import Exit
from ..decisions import Removal, RemovalPrice
from ..lookups import DefenseMarket, Today
from ..precedence import Agenda
from .basket import Basket
from .mergers import acquirer_terms

_NONE = Decimal(0)
_CLAUSES = {
    CashAcquisition: Cite("actions.cash-acquisition"),
    Merger: Cite("actions.merger"),
    Delisting: Cite("actions.delisting"),
}


def apply_exit(today: Today, basket: Basket, action: Exit) -> Basket:
    """Take a held stock out: at once, or through the notice period of an Ad-hoc Situation."""
    id, clause = action.id, _CLAUSES[type(action)]
    if isinstance(action, Merger) and action.other in basket.members:
        return _merge(today, basket, action, None)
    effective = _effective_date(today, action)
    acquirer_has_left = today.market.departure(getattr(action, "other", None) or "", basket.date)
    treatment = ad_hoc.exit_treatment(action, today.day, effective, bool(acquirer_has_left))
    if treatment == "wait":
        return evolve(basket, waiting=(*basket.waiting, action))
    if treatment == "hold_acquirer" and isinstance(action, Merger):
        return _merge(today, basket, action, effective)
    price = _exit_price(today, basket, action)
    if treatment == "hold_notional":
        return _hold_notional(basket, action, price, effective, today)
    proceeds = _proceeds(clause, basket.shares[id], price)
    return basket.convert(id, {}, clause, action, today, proceeds)


def apply_removal(today: Today, basket: Basket, row: Removal) -> Basket:
    """Take a stock out by decision. Between selection and rebalance it may bar an entrant."""
    if row.id not in basket.shares:
        dates = today.market.period_around(today.day)
        if not dates.selection_day <= today.day <= dates.days[-1]:
            today.unused(row, "it is not held")
        return basket
    rate = basket.rate(today.market, row.id)
    price = actions.exit_price(basket.prices[row.id], row.price, rate)
    proceeds = actions.delisting_proceeds(basket.shares[row.id], price)
    return basket.convert(row.id, {}, Cite("actions.unlisted"), row, today, proceeds)


def end_notices(today: Today, basket: Basket) -> Basket:
    """Sell the shares whose notice period is over."""
    for id, position in sorted(basket.on_notice.items()):
        clause = next(cite for cite in _CLAUSES.values() if cite.id == position.clause)
        lots = basket.lots(id)
        staying = {date: shares for date, shares in lots.items() if date > today.day}
        if staying == lots:
            continue
        kept = sum(staying.values(), _NONE)
        proceeds = _proceeds(clause, basket.shares[id] - kept, basket.prices[id])
        basket = basket.convert(id, {id: kept} if kept else {}, clause, None, today, proceeds)
        basket = basket.in_lots(id, staying, clause, notional=position.notional)
    return basket


def reinvest_proceeds(today: Today, basket: Basket) -> Basket:
    """Spread all of the day's proceeds over the members at once."""
    if basket.shares and not basket.proceeds:
        return basket
    shares = {id: basket.shares[id] for id in sorted(basket.members)}
    grown = actions.shares_after_reinvestment(shares, basket.prices, basket.proceeds)
    grown = {**basket.shares, **grown}
    today.reweight("reinvestment", Cite("actions.reinvestment"), basket.shares, grown)
    return evolve(basket, shares=grown, proceeds=_NONE)


def warn_of_unused_prices(today: Today, basket: Basket, agenda: Agenda) -> None:
    """Report each of today's removal prices that no exit of a held stock can use."""
    for row in today.decided(RemovalPrice):
        own = (x for x in today.market.actions_of(row.id) if x.date == row.date and ends_listing(x))
        to_come = (x for x in own if x in agenda or ad_hoc.due_date(x) > today.day)
        if row.id not in basket.shares or not any(isinstance(x, Exit) for x in to_come):
            today.unused(row, f"no held stock has an exit dated {row.date} to price")


def _effective_date(today: Today, action: Exit) -> datetime.date:
    calendar, rules = today.market.calendar, today.spec.periods
    effective = ad_hoc.effective_date(action, calendar, rules)
    if action.announced and (
        effective <= today.day < actions.ad_hoc_effective_date(action.announced, calendar, rules)
    ):
        message = (
            f"the {action.tag} of {action.id} had less notice than an Ad-hoc Situation gets, and "
            "is applied on its ex-date; set ad_hoc if trading ended with immediate effect"
        )
        today.warn("short-notice", message, action.id, action)
    return effective


def _removal_price(market: DefenseMarket, action: Exit) -> RemovalPrice | None:
    rows = market.decided(RemovalPrice)
    return next((row for row in rows if (row.id, row.date) == (action.id, action.date)), None)


def _exit_price(today: Today, basket: Basket, action: Exit) -> Decimal:
    id, row = action.id, _removal_price(today.market, action)
    rate = basket.rate(today.market, id)
    latest = actions.exit_price(basket.prices[id], row.price if row else None, rate)
    if row:
        return basket.reprice(latest, _CLAUSES[type(action)], row, today).prices[id]
    stated = None if isinstance(action, Merger) and action.new else action.amount
    if stated is not None and stated * rate != latest:
        message = (
            f"{id} leaves at its latest price of {latest / rate:.4f}, not at the amount of "
            f"{stated}; a removal_price decision sets another price"
        )
        today.warn("amount-not-used", message, id, action)
    return latest


def _proceeds(clause: Cite, shares: Decimal, price: Decimal) -> Decimal:
    if clause == _CLAUSES[Delisting]:
        return actions.delisting_proceeds(shares, price)
    return actions.acquisition_proceeds(shares, price)


def _hold_notional(
    basket: Basket, action: Exit, price: Decimal, effective: datetime.date, journal: Journal
) -> Basket:
    id = action.id
    basket = basket.reprice(price, Cite("actions.ad-hoc"), action, journal)
    lots = ad_hoc.lots_on_notice({}, basket.shares[id], basket.lots(id), effective)
    return basket.in_lots(id, lots, _CLAUSES[type(action)], notional=True)


def _merge(today: Today, basket: Basket, action: Merger, effective: datetime.date | None) -> Basket:
    """Convert at the terms: for good, or with an `effective` date until the notice is over."""
    market, id, clause = today.market, action.id, _CLAUSES[Merger]
    acquirer, received, price = acquirer_terms(market, basket, action, today.day)
    cash = (action.amount or _NONE) * basket.rate(market, id)
    if row := _removal_price(market, action):
        today.unused(row, "it converts at the terms of its merger")
    if effective:
        lots = ad_hoc.lots_on_notice(basket.lots(acquirer), received, basket.lots(id), effective)
        basket = basket.in_lots(acquirer, lots, clause)
    basket, into, held = basket.at_price(acquirer, price), {acquirer: received}, basket.shares[id]
    if effective and cash:  # the cash stays on notice too, in the place of the stock
        basket = basket.convert(id, into | {id: held}, clause, action, today)
        return _hold_notional(basket, action, cash, effective, today)
    return basket.convert(id, into, clause, action, today, cash * held)
