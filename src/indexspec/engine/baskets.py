"""Beginning at a published basket in place of the start, and holding that basket to the data."""

import datetime
import functools
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from typing import Any, cast

from attrs import evolve

from indexspec.guidelines.base import Guideline, Step
from indexspec.model.baskets import PublishedBasket
from indexspec.model.errors import CalendarError, InputError, InsufficientHistoryError
from indexspec.model.results import Caution, Review

# Vendors' closes differ a little, and so does a level from shares that were rounded for print.
_WRONG_PRICE, _WRONG_LEVEL = Decimal("0.01"), Decimal("0.0002")
# Prices are printed to the cent or better, and no guideline takes more than four places.
_COARSEST, _FINEST = Decimal("0.005"), Decimal("0.00005")


class _FromBasket(Guideline[Any, Any]):
    """Goes before a guideline's class, and replaces its days up to that of the basket."""

    def first_day(self) -> datetime.date:
        return min(self._opening)

    def first_step(self, day: datetime.date) -> Step[Any]:
        return self._opening[day]

    def step(self, state: Any, day: datetime.date) -> Step[Any]:
        if day > self._published.date:
            return cast(Step[Any], cast(Any, super()).step(state, day))
        if day not in self._opening:
            cause = f"the state is from before the basket of {self._published.date}"
            raise InputError(cause, remedy="Give only one of the two")
        return self._opening[day]

    def review(self, day: datetime.date, previous: Callable[[], Any]) -> Review:
        def since_the_basket() -> Any:
            if day <= self._published.date:
                cause = f"the review of {day} needs a basket from before that day"
                raise InsufficientHistoryError(cause, self._published.source)
            return previous()

        return super().review(day, since_the_basket)

    @property
    def _published(self) -> PublishedBasket:
        return cast(PublishedBasket, self.data.basket)

    @functools.cached_property
    def _opening(self) -> Mapping[datetime.date, Step[Any]]:
        basket = self._published
        _require_day(self, basket)
        _require_whole(basket)
        steps = self.basket_steps(basket)
        last = steps[basket.date]
        doubts = (*_price_doubts(self, basket, last), *_level_doubts(basket, last))
        found = [Caution(code="basket-differs", message=x, date=basket.date) for x in doubts]
        warnings = (*last.warnings, *(evolve(x, source=basket.source) for x in found))
        return {**steps, basket.date: evolve(last, warnings=warnings)}


@functools.cache
def from_basket(kind: type[Guideline[Any, Any]]) -> type[Guideline[Any, Any]]:
    """The class that calculates as `kind` does, from the basket in its data on."""
    return kind if issubclass(kind, _FromBasket) else type(kind.__name__, (_FromBasket, kind), {})


def _require_day(index: Guideline[Any, Any], basket: PublishedBasket) -> None:
    day, start = basket.date, index.spec.start
    if day < start:
        raise InputError(f"the basket of {day} is from before the start {start}", basket.source)
    if not index.calendar.is_business_day(day):
        raise CalendarError(f"the basket's date {day} is not a business day", basket.source)
    if day not in index.data.require_prices().rows:
        cause = f"the prices have no closes of {day}, the basket's date"
        raise InsufficientHistoryError(cause, basket.source, "Add them")


def _require_whole(basket: PublishedBasket) -> None:
    """Weights are never used, but they show when rows are missing."""
    weights = [x.weight for x in basket.components]
    if all(x.weight or not x.price for x in basket.held.values()):
        total, slack = sum(weights, Decimal(0)), sum(map(_half_unit, weights), Decimal("1e-9"))
        if abs(total - 1) > min(slack, Decimal("0.01")):
            cause = f"the weights in the basket of {basket.date} sum to {total:.4f}, not 1"
            raise InputError(cause, basket.source, "Give every component")


def _price_doubts(
    index: Guideline[Any, Any], basket: PublishedBasket, step: Step[Any]
) -> Iterator[str]:
    """A price may be the one behind the level, or the close in the security's own currency."""
    used, panel = index.holdings(step.state).prices, index.data.require_prices()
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


def _half_unit(printed: Decimal) -> Decimal:
    """How far rounding to its last digit may have moved a number."""
    return Decimal("0.5").scaleb(min(int(printed.as_tuple().exponent), 0))
