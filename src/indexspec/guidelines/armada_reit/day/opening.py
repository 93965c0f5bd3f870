"""The Index Owner's decisions, which take effect before the day's corporate actions."""

from attrs import evolve

from indexspec.guidelines.common import Cite, blaming
from indexspec.guidelines.common.decisions import note_methodology_change
from indexspec.model.actions import Merger
from indexspec.model.errors import InputError
from .. import level, maintenance
from ..decisions import (
    Addition,
    Discretion,
    Eligibility,
    Entry,
    ForReview,
    MethodologyChange,
    PriceCorrection,
    Removal,
)
from ..lookups import ArmadaMarket
from ..state import ArmadaState, Position
from . import replacements
from .today import Today, market_value

_DISCRETION = Cite("5.6.discretion")


def write_down(today: Today, state: ArmadaState) -> ArmadaState:
    """Set the prices of removals. The level bears this change, so it precedes all others."""
    for row in today.decided(Removal):
        if row.id in state.positions and row.price is not None:
            price = level.security_prices({}, {row.id: row.price}, today.spec)[row.id]
            state = today.reprice(state, row.id, price, _DISCRETION, row, "removal_price")
    return state


def apply_decisions(today: Today, state: ArmadaState) -> ArmadaState:
    """The securities that a decision offers for the day, then additions, then removals."""
    if not today.decisions:
        return state
    buyers = {action.other for action in today.actions if isinstance(action, Merger)}
    for row in today.decisions:
        if isinstance(row, Eligibility) and not (row.eligible and row.id in buyers):
            continue
        if isinstance(row, Entry) and row.id not in state.positions:
            with blaming(row):
                state = _offer(today.market, state, row)
    for row in today.decided(Addition):
        if line := state.reserves.get(row.id):
            line = evolve(line, cap_factor=level.cap_factor(row.cap_factor, today.spec))
            state = today.ready_to_buy(state, row.id, row)
            state = today.enter(state, row.id, line, _DISCRETION, row)
    deleted = []
    for row in today.decided(Removal):
        if row.id in state.reserves:
            today.note(row.tag, _DISCRETION, row.id, row, "off the selection list")
            state = state.without(row.id)
        elif row.id in state.positions:
            deleted.append(replacements.Deletion(row.id, market_value(state, row.id), row))
            state = today.drop(state, row.id, _DISCRETION, row)
    return replacements.fill(today, state, deleted)


def settle_decisions(today: Today, state: ArmadaState) -> ArmadaState:
    """After the day: record the decisions that change no position, and withdraw unused offers."""
    market = today.market
    for row in today.decisions:
        if isinstance(row, PriceCorrection):
            was, now = market.data.require_prices().close(row.id, row.date), row.price
            if market.close(row.id, row.date) and (was or row.id in state.lines):
                clause = Cite("6.5.correction")
                today.note(row.tag, clause, row.id, row, quantity="price", before=was, after=now)
        elif isinstance(row, Discretion):
            today.note(row.tag, Cite("5.6.records"), row.id or "", row)
        elif isinstance(row, MethodologyChange):
            note_methodology_change(row, Cite("5.5.notice"), today)
            latest = maintenance.guide_notice_day(row.date, today.spec.maintenance)
            if row.announced and row.announced > latest:
                message = f"the methodology_change would normally have been announced by {latest}"
                today.warn("short-notice", message, row=row)
        elif isinstance(row, ForReview):
            today.use(row)  # the review accounts for it
    why = "nothing on that day calls for it, although a review still may"
    today.account_for(today.decisions, why)
    for id in state.reserves.keys() - state.ranking:
        state = state.without(id)
    return state.trimmed()


def _offer(market: ArmadaMarket, state: ArmadaState, row: Entry) -> ArmadaState:
    """Make a security a reserve, with the decision's figures where it gives any."""
    known = state.reserves.get(row.id)
    shares = row.shares or (known.shares if known else None)
    fraction = known.free_float if known and row.free_float is None else row.free_float
    if shares is None or fraction is None:
        cause = "it is not on the selection list, so its size is unknown"
        raise InputError(cause, remedy=f"Give shares and free_float in the {row.tag}")
    price = row.price or state.prices.get(row.id) or market.entry_price(row.id, state.date)
    if not price and isinstance(row, Addition):  # any other may never be bought
        cause = f"it has no price as of {state.date}"
        raise InputError(cause, remedy=f"Add its close, or give price in the {row.tag}")
    factor = level.free_float_factor(fraction, market.spec)
    line = known or Position(shares=shares, free_float=factor, currency=market.currency(row.id))
    line = evolve(line, shares=shares, free_float=factor)
    return state.holding(row.id, line).priced(row.id, price)
