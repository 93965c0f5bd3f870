"""Beginning at a published basket in place of the start."""

import datetime
import functools
from collections.abc import Callable, Mapping
from typing import Any, cast

from attrs import evolve

from indexspec.engine import basket_checks
from indexspec.guidelines.base import Guideline, Step
from indexspec.model.baskets import PublishedBasket
from indexspec.model.errors import InputError, InsufficientHistoryError
from indexspec.model.results import Review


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
        basket_checks.require_day(self, basket)
        basket_checks.require_whole(basket)
        steps = self.basket_steps(basket)
        last = steps[basket.date]
        warnings = (*last.warnings, *basket_checks.differences(self, basket, last))
        return {**steps, basket.date: evolve(last, warnings=warnings)}


@functools.cache
def from_basket(kind: type[Guideline[Any, Any]]) -> type[Guideline[Any, Any]]:
    """The class that calculates as `kind` does, from the basket in its data on."""
    return kind if issubclass(kind, _FromBasket) else type(kind.__name__, (_FromBasket, kind), {})
