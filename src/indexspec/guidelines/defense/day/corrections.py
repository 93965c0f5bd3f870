"""Closes that are manifestly wrong, and their corrections."""

from collections.abc import Collection, Mapping
from decimal import Decimal

from indexspec.guidelines.common import ONE_DAY, Cite, Journal
from .. import revision
from ..decisions import PriceCorrection, WrongPrice
from ..lookups import DefenseMarket
from ..state import BaseState
from .basket import Basket


def apply(
    market: DefenseMarket,
    before: BaseState,
    prices: dict[str, Decimal],
    carried: Collection[str],
    rates: Mapping[str, Decimal],
    journal: Journal,
) -> tuple[dict[str, Decimal], dict[str, Decimal]]:
    """The prices from which quantities are set, and the corrected ones that the level takes."""
    corrected = {
        id: revision.carried_correction(price, before.prices[id], prices[id])
        for id, price in before.corrections.items()
        if id in carried and before.prices[id]
    }
    for row in market.decided(PriceCorrection, before.date, journal.day):
        id, clause = row.id, Cite("revision.corrected-price")
        if row.date != journal.day or id not in prices:
            journal.unused(row, f"no price of {row.date} is in use")
            continue
        wrong, right = prices[id], row.price * rates.get(id, 1)
        journal.note(row.tag, clause, id, row, quantity="price", before=wrong, after=right)
        corrected[id] = right
        if revision.is_corrected_in_time(row.date, row.announced):
            prices = prices | {id: right}
    return prices, corrected


def is_awaited(market: DefenseMarket, state: BaseState, basket: Basket, journal: Journal) -> bool:
    """Whether the level waits for the correction of a close that is still in use."""
    day, errors = state.date, []
    oldest = min((basket.date, *state.last_traded.values())) - ONE_DAY
    for row in market.decided(WrongPrice, oldest, day):
        held = row.id in basket.traded
        if row.date > basket.date and not (held and row.date == day):
            journal.unused(row, f"no price of {row.date} is in use")
        if held and row.id not in state.priced and row.date >= state.last_traded.get(row.id, day):
            errors.append(row)
    in_error = [row.id for row in errors]
    if not errors or not revision.is_delayed(list(state.shares), in_error, list(state.corrections)):
        return False
    for row in errors:
        journal.note(row.tag, Cite("revision.manifest-error"), row.id, row)
    return True
