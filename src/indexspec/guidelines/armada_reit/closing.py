"""The close of a day: new prices and exchange rates."""

from indexspec.guidelines.armada_reit import distributing, level
from indexspec.guidelines.armada_reit.decisions import PriceCorrection
from indexspec.guidelines.armada_reit.ledger import Ledger
from indexspec.model.errors import InputError


def close(ledger: Ledger) -> None:
    """Take the day's closes and rates. What is missing is carried."""
    closes = ledger.market.closes([*ledger.positions, *ledger.reserves], ledger.day)
    take_rates(ledger)
    distributing.separate_from_parents(ledger, closes)
    distributing.price_spinoffs(ledger, closes)
    ledger.prices = level.last_available_prices(ledger.prices, closes)
    for id in sorted(ledger.positions):
        _check_currency(ledger, id)
        mark(ledger, id, id in closes)
        if id in closes and id in ledger.spun_off:
            ledger.spun_off[id] += 1


def record_corrections(ledger: Ledger) -> None:
    """Note the corrected closes of the day, of components or not: a review may use either."""
    panel = ledger.market.data.require_prices()
    for row in ledger.decided(PriceCorrection):
        is_open = row.date == ledger.day or row.date in panel.rows
        if is_open and (row.id in panel.columns or ledger.follows(row.id)):
            change = ("price", panel.close(row.id, row.date), row.price)
            ledger.note(row.id, row.tag, "6.5.correction", row, change=change)


def take_rates(ledger: Ledger) -> None:
    """The day's exchange rates. A reserve may do without one until it enters."""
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
            ledger.warn("stale-fx", f"{currency} has no rate, so its last one is used")


def mark(ledger: Ledger, id: str, traded: bool) -> None:
    """Warn on the first day for which a component's price is carried."""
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
