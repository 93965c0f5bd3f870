"""The Basket's realised volatility, and the exposure that follows from it."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from indexspec.guidelines.common import Cite
from indexspec.model.errors import InputError
from .. import exposure
from ..decisions import DeterminedVolatility
from ..disruption import amended_volatility
from ..lookups import Today
from ..state import AltFundsState


class Measured(NamedTuple):
    """The latest log returns and volatilities, oldest first, and the day's volatilities by name."""

    log_returns: tuple[Decimal, ...]
    volatilities: tuple[Decimal, ...]
    layers: Mapping[str, Decimal]


def measure(today: Today, state: AltFundsState, basket: Decimal) -> Measured:
    """Add the day's return, and once the longest window is full its volatility."""
    if not state.funds:  # the Basket's first day has no return
        return Measured((), (), {})
    rules, longest = today.spec.volatility, max(today.spec.volatility.windows)
    log_returns = (*state.log_returns, exposure.basket_log_return(basket, state.basket))[-longest:]
    layers, realised = {}, None
    if len(log_returns) == longest:
        for days in rules.windows:
            layers[f"volatility_{days}"] = exposure.window_volatility(log_returns, days, rules)
        realised = exposure.basket_volatility(tuple(layers.values()))
    if row := _determined(today):
        before, realised = realised, amended_volatility(row)
        clause = Cite("4.6.volatility")
        today.note(row.tag, clause, row=row, quantity="volatility", before=before, after=realised)
    if realised is None:
        return Measured(log_returns, state.volatilities, layers)
    volatilities = (*state.volatilities, realised)[-1 - rules.lag :]
    return Measured(log_returns, volatilities, {**layers, "volatility": realised})


def new_exposure(today: Today, previous: Decimal | None, measured: Measured) -> Decimal:
    """The exposure that earns the next day's return."""
    weight = exposure.exposure(measured.volatilities, today.spec.volatility)
    if weight != previous:
        today.note("exposure", Cite("3.1"), quantity="exposure", before=previous, after=weight)
    return weight


def _determined(today: Today) -> DeterminedVolatility | None:
    decided = today.market.decided(DeterminedVolatility, until=today.day)
    for earlier, later in pairwise(decided):
        if earlier.covers(later.date):
            cause = f"two volatilities are determined for {later.date}"
            raise InputError(cause, later.source, "End the earlier one before that day")
    return next((row for row in decided if row.covers(today.day)), None)
