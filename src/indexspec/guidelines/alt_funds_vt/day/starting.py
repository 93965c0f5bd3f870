"""A published basket: the funds' own NAVs give the volatility, and its level does the rest."""

import datetime
from collections.abc import Callable

from attrs import evolve

from indexspec.guidelines.base import Guideline, Step
from indexspec.guidelines.common import Journal
from indexspec.guidelines.common.starting import given_level
from indexspec.model.baskets import PublishedBasket
from indexspec.model.errors import InputError, InsufficientHistoryError
from ..basket import basket_units
from ..days import days_of_history
from ..lookups import FundMarket
from ..operations import value_of
from ..parameters import AltFundsSpec
from ..state import AltFundsState


def steps(
    market: FundMarket,
    basket: PublishedBasket,
    bound_to: Callable[[AltFundsSpec], Guideline[AltFundsSpec, AltFundsState]],
) -> dict[datetime.date, Step[AltFundsState]]:
    """The days of an index that starts on the basket's day, with the Basket at its value."""
    day, journal = basket.date, Journal(market.spec, basket.date)
    if (ids := sorted(fund.id for fund in market.funds(day))) != list(basket.held):
        cause = f"the funds of {day} are {', '.join(ids)}, and the basket must hold just these"
        raise InputError(cause, basket.source, "Use these ids, or add a substitution")
    index = bound_to(evolve(market.spec, start=day, base_level=given_level(basket, journal)))
    try:
        first = index.first_day()
    except InsufficientHistoryError:
        needed = days_of_history(market.spec.volatility)
        cause = f"the volatility needs all NAVs of the {needed} calculation days before {day}"
        raise InsufficientHistoryError(cause, basket.source, "Add them to the prices") from None
    found = {first: (last := index.first_step(first))}
    for following in (x for x in index.days_after(first) if x <= day):
        found[following] = last = index.step(last.state, following)
    funds, navs = last.state.funds, last.state.navs
    value = value_of([evolve(one, price=navs[id]) for id, one in basket.held.items()])
    state = evolve(last.state, basket=value, units=basket_units(value, funds, navs))
    level = last.level and evolve(last.level, layers={**last.level.layers, "basket": value})
    warnings = (*last.warnings, *journal.warnings)
    return found | {day: Step(state=state, level=level, warnings=warnings)}
