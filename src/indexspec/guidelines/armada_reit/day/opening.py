"""The Index Owner's decisions, which take effect before the day's corporate actions."""

import datetime

from attrs import evolve

from indexspec.guidelines.common import Cite, Journal, blaming
from indexspec.guidelines.common.decisions import (
    MethodologyChange,
    PriceCorrection,
    Removal,
    note_methodology_change,
)
from indexspec.methods.rounding import rounded
from indexspec.model.actions import Merger
from indexspec.model.errors import InputError
from .. import level, maintenance
from ..decisions import Addition, Discretion, Eligibility, Entry, ForReview
from ..lookups import ArmadaMarket, entry_price
from ..state import ArmadaState, Position
from . import replacements
from .basket import Basket, Cause

_DISCRETION = Cite("5.6.discretion")


def write_down(market: ArmadaMarket, basket: Basket, journal: Journal) -> Basket:
    """Set the prices of removals. The level bears this change, so it precedes all others."""
    for row in market.decided(Removal, basket.date, journal.day):
        if row.id in basket.positions and row.price is not None:
            price = level.security_prices({}, {row.id: row.price}, market.spec)[row.id]
            cause = Cause("removal_price", _DISCRETION, row)
            basket = basket.reprice(row.id, price, cause, journal)
    return basket


def apply_decisions(market: ArmadaMarket, basket: Basket, journal: Journal) -> Basket:
    """Additions and removals, and the securities that a decision offers for the day."""
    due = market.decisions.between(basket.date, journal.day)
    if not due:
        return basket
    today = market.actions.between(basket.date, journal.day)
    buyers = {action.other for action in today if isinstance(action, Merger)}
    for row in due:
        if isinstance(row, Eligibility) and not (row.eligible and row.id in buyers):
            continue
        if isinstance(row, Entry) and row.id not in basket.positions:
            with blaming(row):
                basket = _offer(market, basket, row)
    for row in due:
        if isinstance(row, Addition) and row.id in basket.reserves:
            places, ties = market.spec.places.cap_factor, market.spec.readings.rounding
            line = evolve(basket.reserves[row.id], cap_factor=rounded(row.cap_factor, places, ties))
            basket = basket.ready_to_buy(market, row.id, row)
            basket = basket.enter(row.id, line, Cause(row.tag, _DISCRETION, row), journal)
    return _remove(market, basket, journal)


def settle_decisions(
    market: ArmadaMarket, state: ArmadaState, since: datetime.date, journal: Journal
) -> ArmadaState:
    """After the day: record the decisions that change no position, and withdraw unused offers."""
    due = market.decisions.between(since, journal.day)
    for row in due:
        if isinstance(row, PriceCorrection):
            on_file = market.data.require_prices().close(row.id, row.date)
            if market.close(row.id, row.date) and (on_file or row.id in state.prices):
                cause = Cause(row.tag, Cite("6.5.correction"), row)
                cause.note(journal, row.id, change=("price", on_file, row.price))
        elif isinstance(row, Discretion):
            journal.note(row.tag, Cite("5.6.records"), row.id or "", row)
        elif isinstance(row, MethodologyChange):
            _record_change(market, row, journal)
        elif isinstance(row, ForReview):
            journal.use(row)  # the review accounts for it
    journal.account_for(due, "nothing on that day calls for it, although a review still may")
    for id in state.reserves.keys() - state.ranking:
        state = Basket.of(state).without(id).into(state)
    return state


def _record_change(market: ArmadaMarket, row: MethodologyChange, journal: Journal) -> None:
    note_methodology_change(row, Cite("5.5.notice"), journal)
    latest = maintenance.guide_notice_day(row.date, market.spec.maintenance)
    if row.announced and row.announced > latest:
        message = f"the methodology_change would normally have been announced by {latest}"
        journal.warn("short-notice", message, row=row)


def _offer(market: ArmadaMarket, basket: Basket, row: Entry) -> Basket:
    """Make a security a reserve, with the decision's figures where it gives any."""
    known = basket.reserves.get(row.id)
    shares = row.shares or (known.shares if known else None)
    fraction = known.free_float if known and row.free_float is None else row.free_float
    if shares is None or fraction is None:
        cause = "it is not on the selection list, so its size is unknown"
        raise InputError(cause, remedy=f"Give shares and free_float in the {row.tag}")
    price = row.price or basket.prices.get(row.id) or entry_price(market, row.id, basket.date)
    if not price and isinstance(row, Addition):  # any other may never be bought
        cause = f"it has no price as of {basket.date}"
        raise InputError(cause, remedy=f"Add its close, or give price in the {row.tag}")
    factor = level.free_float_factor(fraction, market.spec)
    line = known or Position(shares=shares, free_float=factor, currency=market.currency(row.id))
    line = evolve(line, shares=shares, free_float=factor)
    return basket.holding(row.id, line).priced(row.id, price)


def _remove(market: ArmadaMarket, basket: Basket, journal: Journal) -> Basket:
    deleted = []
    for row in market.decided(Removal, basket.date, journal.day):
        cause = Cause(row.tag, _DISCRETION, row)
        if row.id in basket.reserves:
            cause.note(journal, row.id, "off the selection list")
            basket = basket.without(row.id)
        elif row.id in basket.positions:
            deleted.append(replacements.Deletion(row.id, basket.value(row.id), row))
            basket = basket.drop(row.id, cause, journal)
    return replacements.fill(market, basket, deleted, journal)
