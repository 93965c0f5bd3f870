"""Holding a published basket to itself and to the data."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from indexspec.guidelines.base import Guideline, Step
from indexspec.model.baskets import PublishedBasket
from indexspec.model.data import MarketData
from indexspec.model.display import some
from indexspec.model.errors import CalendarError, InputError, InsufficientHistoryError
from indexspec.model.prices import PricePanel
from indexspec.model.results import Caution, Holdings

# Vendors' closes differ a little, and so does a level from shares that were rounded for print.
_WRONG_PRICE, _WRONG_LEVEL = Decimal("0.01"), Decimal("0.0002")
# Prices are printed to the cent or better, and no guideline takes more than four places.
_COARSEST, _FINEST = Decimal("0.005"), Decimal("0.00005")


def require_day(index: Guideline[Any, Any], basket: PublishedBasket) -> None:
    """Refuse a basket of a day that cannot be calculated."""
    day, start = basket.date, index.spec.start
    if day < start:
        raise InputError(f"the basket of {day} is from before the start {start}", basket.source)
    if not index.calendar.is_business_day(day):
        raise CalendarError(f"the basket's date {day} is not a business day", basket.source)
    if day not in index.data.require_prices().rows:
        cause = f"the prices have no closes of {day}, the basket's date"
        raise InsufficientHistoryError(cause, basket.source, "Add them")


def require_whole(basket: PublishedBasket) -> None:
    """Weights are never used, but they show when rows are missing."""
    weights = [x.weight for x in basket.components]
    if all(x.weight or not x.price for x in basket.held.values()):
        total, slack = sum(weights, Decimal(0)), sum(map(_half_unit, weights), Decimal("1e-9"))
        if abs(total - 1) > min(slack, Decimal("0.01")):
            cause = f"the weights in the basket of {basket.date} sum to {total:.4f}, not 1"
            raise InputError(cause, basket.source, "Give every component")


def differences(
    index: Guideline[Any, Any], basket: PublishedBasket, step: Step[Any]
) -> list[Caution]:
    """Where the basket and its day's `step` disagree. A large difference is an error."""
    used, panel = index.holdings(step.state).prices, index.data.require_prices()
    doubts = (
        *_id_doubts(basket, index.data),
        *_price_doubts(basket, used, panel),
        *_level_doubts(basket, step),
        *_weight_doubts(basket, used),
    )
    day, source = basket.date, basket.source
    return [Caution(code="basket-differs", message=x, date=day, source=source) for x in doubts]


def _id_doubts(basket: PublishedBasket, data: MarketData) -> Iterator[str]:
    """An action may be why a component has no closes."""
    named = {id for x in data.actions for id in (x.id, getattr(x, "other", None))}
    if unknown := sorted(basket.held.keys() - {*data.require_prices().ids, *named}):
        yield f"the prices have no close of {some(unknown)} on any day: check the spelling"


def _price_doubts(
    basket: PublishedBasket, used: Mapping[str, Decimal], panel: PricePanel
) -> Iterator[str]:
    """A price may be the one behind the level, or the close in the security's own currency."""
    for id, one in basket.held.items():
        gap = min(abs(one.price - x) for x in (used[id], panel.close(id, basket.date) or used[id]))
        if gap > max(min(_half_unit(one.price), _COARSEST), _FINEST):
            finding = f"the basket prices {id} at {one.price}, but the data at {used[id]:.4f}"
            if gap > _WRONG_PRICE * one.price:
                remedy = "Check the basket's date, and that the closes are unadjusted"
                raise InputError(f"on {basket.date} {finding}", basket.source, remedy)
            yield f"{finding}, which is used"


def _level_doubts(basket: PublishedBasket, step: Step[Any]) -> Iterator[str]:
    if basket.level is None or step.level is None or (value := step.level.value) is None:
        return
    gap = abs(value - basket.level) - max(_half_unit(value), _half_unit(basket.level))
    finding = f"the basket's level is {basket.level}, but its components give {value}"
    if gap > _WRONG_LEVEL * value:
        remedy = "Check the variant, and that every component, factor and divisor is of that day"
        raise InputError(f"on {basket.date} {finding}", basket.source, remedy)
    if gap > 0:
        yield f"{finding}, from which the run goes on"


def _weight_doubts(basket: PublishedBasket, used: Mapping[str, Decimal]) -> Iterator[str]:
    """One wrong number of shares moves every weight, and its own the most."""
    shares = {id: one.index_shares for id, one in basket.held.items()}
    found = Holdings(date=basket.date, shares=shares, prices=used).components
    pairs = [(given, x) for x in found if (given := basket.held[x.id].weight)]
    for given, one in sorted(pairs, key=lambda pair: -abs(pair[0] - pair[1].weight)):
        if abs(given - one.weight) > 2 * _half_unit(given) + _WRONG_LEVEL * given:
            finding = f"the basket weights {one.id} at {given}, but its shares at {one.weight:.6f}"
            yield f"{finding}. The shares are used: check them"
            return


def _half_unit(printed: Decimal) -> Decimal:
    """How far rounding to its last digit may have moved a number."""
    return Decimal("0.5").scaleb(min(int(printed.as_tuple().exponent), 0))
