"""Spin-offs, and dividends in the shares of another company."""

from collections.abc import Mapping
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.armada_reit import actions, exits, maintenance, paying
from indexspec.guidelines.armada_reit.decisions import Eligibility
from indexspec.guidelines.armada_reit.departures import ends_listing
from indexspec.guidelines.armada_reit.ledger import Ledger
from indexspec.guidelines.armada_reit.level import index_shares
from indexspec.guidelines.armada_reit.market import blaming
from indexspec.model.actions import Spinoff, StockDistribution
from indexspec.model.errors import InputError

_Handout = Spinoff | StockDistribution


def expire_spinoffs(ledger: Ledger) -> None:
    """Keep the spun-off companies that qualify, and delete the others when their days are up."""
    for id, days in sorted(ledger.spun_off.items()):
        if id not in ledger.positions or _qualifies(ledger, id):
            continue
        if maintenance.spun_off_leaves(days, ledger.spec.maintenance):
            exits.delete(ledger, id, "removal", "5.3.deletion", None)


def hand_out(ledger: Ledger) -> None:
    """The last step before the open, as shares enter and leave at a close that includes these."""
    waiting = [action for action in ledger.actions if isinstance(action, _Handout)]
    # A company that has just been handed out may have a row of its own.
    while action := next((one for one in waiting if one.id in ledger.positions), None):
        waiting.remove(action)
        with blaming(action):
            _require_listing(ledger, action)
            if isinstance(action, Spinoff) and action.other not in ledger.positions:
                _spin_off(ledger, action)
            else:
                _distribute(ledger, action)


def price_spinoffs(ledger: Ledger, closes: Mapping[str, Decimal]) -> None:
    """At the close of the ex-date, give a price to the companies that entered at zero."""
    entered = [
        action
        for action in ledger.actions
        if isinstance(action, Spinoff) and {action.id, action.other} <= ledger.positions.keys()
        if not ledger.prices[action.other]
    ]
    for action in entered:
        price = maintenance.spun_off_price(closes.get(action.other), action.amount)
        ledger.prices[action.other] = price
        if action.id in closes or not ledger.prices[action.id]:
            continue
        # The carried price still includes what was spun off.
        if price:
            with blaming(action):
                _deduct(ledger, action, action.new / action.held, "5.3.price")
        else:
            ledger.within_parent[action.other] = action.id


def separate_from_parents(ledger: Ledger, closes: Mapping[str, Decimal]) -> None:
    """A company that first trades before its parent does again comes off the carried price."""
    for id, parent in sorted(ledger.within_parent.items()):
        if id not in ledger.positions or (parent in closes and parent in ledger.positions):
            del ledger.within_parent[id]
        elif id in closes:
            del ledger.within_parent[id]
            _separate(ledger, id, parent, closes[id])


def _separate(ledger: Ledger, id: str, parent: str, close: Decimal) -> None:
    ledger.prices[id], line = close, ledger.positions.get(parent)
    value = ledger.value_of(id, ledger.positions[id])
    if line is None or value >= ledger.value_of(parent, line):
        message = (
            f"the level may be overstated: {id} now has a price, and the last price of {parent} "
            "included it. Give the spinoff an indicative price as amount"
        )
        ledger.warn("spinoff-counted-twice", message, id)
        return
    received = index_shares(ledger.positions[id]) / index_shares(line)
    price = _price_without(ledger, parent, id, received)
    ledger.reprice(parent, price, Spinoff.tag, "5.3.price", None)


def _qualifies(ledger: Ledger, id: str) -> bool:
    decided = ledger.decided(Eligibility, id)
    for row in decided:
        ledger.note(id, row.tag, "5.3.deletion", row, "stays" if row.eligible else "leaves")
    if decided and decided[-1].eligible:
        del ledger.spun_off[id]
    return id not in ledger.spun_off


def _require_listing(ledger: Ledger, action: _Handout) -> None:
    if any(one.id == action.other and ends_listing(one) for one in ledger.actions):
        raise InputError(
            f"{action.other} is handed out on the day that its own listing ends",
            remedy="Enter what holders end up with: a stock_distribution of the buyer's shares, "
            "or a special_dividend",
        )


def _spin_off(ledger: Ledger, action: Spinoff) -> None:
    parent = evolve(ledger.positions[action.id], currency=_currency(ledger, action.other))
    ledger.prices[action.other], ledger.spun_off[action.other] = Decimal(0), 0
    child = maintenance.spun_off_position(parent, action.new, action.held)
    ledger.enter(action.other, child, action.tag, "5.3.addition", action)
    _qualifies(ledger, action.other)


def _distribute(ledger: Ledger, action: _Handout) -> None:
    """Shares that have a price, which comes off the parent's."""
    parent, other, clause = ledger.positions[action.id], action.other, "6.4.other-company"
    tax = Decimal(0) if isinstance(action, Spinoff) else paying.tax_on_shares(ledger, action)
    received = actions.distributed_shares(action.new, action.held, tax)
    if other not in ledger.positions:
        ledger.prices[other] = _distributed_price(ledger, action)
    _deduct(ledger, action, received, clause)
    if line := ledger.positions.get(other):
        grown = line.shares * (1 + index_shares(parent) * received / index_shares(line))
        ledger.put(other, ledger.scaled(other, grown), action.tag, clause, action)
    else:
        shares, currency = parent.shares * received, _currency(ledger, other)
        child = evolve(parent, shares=shares, currency=currency, waiting=None, distributed=True)
        ledger.enter(other, child, action.tag, clause, action)


def _deduct(ledger: Ledger, action: _Handout, received: Decimal, clause: str) -> None:
    price = _price_without(ledger, action.id, action.other, received)
    ledger.reprice(action.id, price, action.tag, clause, action)


def _price_without(ledger: Ledger, parent: str, other: str, received: Decimal) -> Decimal:
    own, theirs = (ledger.rate(_currency(ledger, id)) for id in (parent, other))
    their_price = ledger.prices[other] * theirs / own
    return actions.after_distribution(ledger.prices[parent], received, their_price)


def _currency(ledger: Ledger, id: str) -> str:
    return ledger.line(id).currency if ledger.follows(id) else ledger.market.currency(id)


def _distributed_price(ledger: Ledger, action: _Handout) -> Decimal:
    market, other = ledger.market, action.other
    if price := action.amount or (ledger.follows(other) and ledger.prices[other]):
        return price
    if close := market.last_price(other, ledger.previous_day):
        return market.per_share(close, other, ledger.previous_day, ledger.day)
    cause = f"the distributed {other} has no close before {action.date}"
    raise InputError(cause, remedy="Give its price as amount, or enter it as a spinoff")
