"""Applying the Index Owner's decisions that stand on their own."""

from attrs import evolve

from indexspec.guidelines.armada_reit import decisions, exits, level, maintenance
from indexspec.guidelines.armada_reit.ledger import Ledger
from indexspec.guidelines.armada_reit.market import blaming
from indexspec.guidelines.armada_reit.state import Position
from indexspec.methods.rounding import rounded
from indexspec.model.errors import InputError


def write_down(ledger: Ledger) -> None:
    """Set the prices of deletions. The level bears this change, so it precedes all others."""
    for row in ledger.decided(decisions.Removal):
        if row.id in ledger.positions and row.price is not None:
            price = level.security_prices({}, {row.id: row.price}, ledger.spec)[row.id]
            ledger.reprice(row.id, price, "removal_price", "5.6.discretion", row)


def apply_decisions(ledger: Ledger) -> None:
    """Additions and deletions, and the decisions that are only recorded."""
    for row in ledger.decisions:
        if isinstance(row, decisions.Entry) and _may_enter(ledger, row):
            with blaming(row):
                _follow(ledger, row)
    for row in ledger.decided(decisions.Addition):
        if row.id in ledger.reserves:
            ledger.require_price(row.id, row)
            places, ties = ledger.spec.places.cap_factor, ledger.spec.readings.rounding
            line = evolve(ledger.reserves[row.id], cap_factor=rounded(row.cap_factor, places, ties))
            ledger.enter(row.id, line, row.tag, "5.6.discretion", row)
    deletions = ledger.decided(decisions.Removal)
    for row in deletions:
        if ledger.reserves.pop(row.id, None):
            ledger.note(row.id, row.tag, "5.6.discretion", row, "off the selection list")
    for row in deletions:
        if row.id in ledger.positions:
            exits.delete(ledger, row.id, row.tag, "5.6.discretion", row)
    _record(ledger)


def forget_outsiders(ledger: Ledger) -> None:
    """A security that a decision offered, and that was not needed, is no reserve afterwards."""
    ledger.reserves = {id: one for id, one in ledger.reserves.items() if id in ledger.ranking}


def _may_enter(ledger: Ledger, row: decisions.Entry) -> bool:
    if isinstance(row, decisions.Eligibility):
        buyers = (getattr(one, "other", None) for one in ledger.actions if one.tag == "merger")
        if not row.eligible or row.id not in buyers:
            return False
    return row.id not in ledger.positions


def _follow(ledger: Ledger, row: decisions.Entry) -> None:
    """Make a security a reserve, with the decision's figures where it gives any."""
    known, market = ledger.reserves.get(row.id), ledger.market
    shares = row.shares or (known.shares if known else None)
    fraction = known.free_float if known and row.free_float is None else row.free_float
    if shares is None or fraction is None:
        cause = "it is not on the selection list, so its size is unknown"
        raise InputError(cause, remedy=f"Give shares and free_float in the {row.tag}")
    factor = level.free_float_factor(fraction, ledger.spec)
    line = known or Position(shares=shares, free_float=factor, currency=market.currency(row.id))
    ledger.reserves[row.id] = evolve(line, shares=shares, free_float=factor)
    price = row.price or ledger.prices.get(row.id) or market.last_price(row.id, ledger.previous_day)
    if not price:
        cause = f"it has no close on or before {ledger.previous_day}"
        raise InputError(cause, remedy=f"Add one, or give price in the {row.tag}")
    ledger.prices[row.id] = price


def _record(ledger: Ledger) -> None:
    for row in ledger.decided(decisions.Discretion):
        ledger.note(row.id or "", row.tag, "5.6.records", row)
    for change in ledger.decided(decisions.MethodologyChange):
        ledger.note("", change.tag, "5.5.notice", change)
        message = "the methodology changes, but the run goes on under the rules of its spec"
        ledger.warn("methodology-change", message, row=change)
        latest = maintenance.guide_notice_day(change.date, ledger.spec.maintenance)
        if change.announced and change.announced > latest:
            message = f"the methodology_change would normally have been announced by {latest}"
            ledger.warn("short-notice", message, row=change)
