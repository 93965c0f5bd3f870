"""The close of a day: new prices and exchange rates, and the implementation of a review."""

from collections.abc import Mapping
from decimal import Decimal

from indexspec.guidelines.armada_reit import actions, level, maintenance
from indexspec.guidelines.armada_reit.decisions import PriceCorrection
from indexspec.guidelines.armada_reit.ledger import Ledger
from indexspec.guidelines.armada_reit.market import cite
from indexspec.guidelines.armada_reit.review import Reconstitution
from indexspec.guidelines.armada_reit.state import Position
from indexspec.model.actions import Spinoff
from indexspec.model.errors import InputError
from indexspec.model.results import Reweighting


def close(ledger: Ledger) -> None:
    """Take the day's closes and rates. What is missing is carried."""
    closes = ledger.market.closes([*ledger.positions, *ledger.reserves], ledger.day)
    _take_rates(ledger)
    for action in ledger.actions:
        if isinstance(action, Spinoff) and ledger.spun_off.get(action.other) == 0:
            _price_spinoff(ledger, action, closes)
    ledger.prices = level.last_available_prices(ledger.prices, closes)
    for id in sorted(ledger.positions):
        _check_currency(ledger, id)
        _mark(ledger, id, id in closes)
        if id in closes and id in ledger.spun_off:
            ledger.spun_off[id] += 1


def implement(ledger: Ledger, review: Reconstitution, kind: str) -> None:
    """Replace the components and the selection list, at the day's closes."""
    market, day = ledger.market, ledger.day
    before = shares_of(ledger.positions)
    known = {id: ledger.prices[id] for id in (*ledger.positions, *ledger.reserves)}
    ledger.positions, ledger.reserves = review.positions()
    ledger.ranking, ledger.spun_off = tuple(review.ranking), {}
    for id in (*ledger.positions, *ledger.reserves):
        ledger.prices[id] = known.get(id) or market.last_price(id, day) or Decimal(0)
    _take_rates(ledger)
    for id in ledger.positions:
        ledger.require_price(id, None)
        if id not in before:
            _mark(ledger, id, market.last_traded(id, day) == day)
    after, clause = shares_of(ledger.positions), cite("2.1.implementation")
    ledger.changes.append(
        Reweighting(date=day, kind=kind, clause=clause, before=before, after=after)
    )
    if maintenance.needs_replacement(len(after), ledger.spec.maintenance):
        ledger.warn("below-minimum", f"the review leaves only {len(after)} components")


def record_corrections(ledger: Ledger) -> None:
    """Note the corrected closes of the day, of components or not: a review may use either."""
    panel = ledger.market.data.require_prices()
    for row in ledger.decided(PriceCorrection):
        is_open = row.date == ledger.day or row.date in panel.rows
        if is_open and (row.id in panel.columns or ledger.follows(row.id)):
            change = ("price", panel.close(row.id, row.date), row.price)
            ledger.note(row.id, row.tag, "6.5.correction", row, change=change)


def shares_of(positions: Mapping[str, Position]) -> dict[str, Decimal]:
    """The q x ff x cf of each position."""
    return {id: level.index_shares(positions[id]) for id in sorted(positions)}


def _price_spinoff(ledger: Ledger, action: Spinoff, closes: Mapping[str, Decimal]) -> None:
    parent, child = ledger.positions.get(action.id), ledger.positions.get(action.other)
    if child is None:
        return
    price = maintenance.spun_off_price(closes.get(action.other), action.amount)
    ledger.prices[action.other] = price
    if parent and action.id not in closes:
        # The carried price still includes what was spun off.
        worth = price * ledger.rates[child.currency] / ledger.rates[parent.currency]
        rest = actions.after_distribution(ledger.prices[action.id], action.new / action.held, worth)
        ledger.reprice(action.id, rest, action.tag, "5.3.price", action)


def _take_rates(ledger: Ledger) -> None:
    held = {line.currency for line in ledger.positions.values()}
    for currency in sorted(held | {line.currency for line in ledger.reserves.values()}):
        try:
            dated, ledger.rates[currency] = ledger.market.dated_rate(currency, ledger.day)
        except InputError:
            if currency in held and currency not in ledger.rates:
                raise
            dated = None
        if dated == ledger.day:
            ledger.stale.discard(currency)
        elif currency in held and currency not in ledger.stale:
            ledger.stale.add(currency)
            ledger.warn("stale-exchange-rate", f"{currency} has no rate, so its last one is used")


def _mark(ledger: Ledger, id: str, traded: bool) -> None:
    if traded:
        ledger.stale.discard(id)
    elif id not in ledger.stale:
        ledger.stale.add(id)
        message = f"{id} has no close, and is valued at {ledger.prices[id]:.4f} until it has one"
        ledger.warn("stale-price", message, id)


def _check_currency(ledger: Ledger, id: str) -> None:
    panel, held_in = ledger.market.data.require_prices(), ledger.positions[id].currency
    if (quoted := panel.currencies.get(id, held_in)) != held_in:
        cause = f"{id} is quoted in {quoted}, but entered the index in {held_in}"
        raise InputError(cause, panel.source(id, ledger.day), "Calculate again from the start")
