"""The guideline's rules, applied to components."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common import ONE_DAY, operating
from indexspec.guidelines.common.operating import (
    Action,
    Figure,
    components_of,
    figures_of,
    require_spec,
)
from indexspec.model.calendar import RebalancePeriod
from indexspec.model.clause import clause
from indexspec.model.errors import InputError
from indexspec.model.results import Component
from . import level
from .day import actions, exits
from .lookups import DillonMarket, Today
from .parameters import DillonSpec
from .state import DillonState, Standing


@clause("dillon-valuation/3.1")
def value_of(components: Sequence[Component]) -> Decimal:
    """The sum of shares x price, unrounded."""
    return level.index_value(*figures_of(components))


@clause("dillon-valuation/4.2.number-of-shares")
def rebalance(
    spec: DillonSpec,
    components: Sequence[Component],
    targets: Mapping[str, Figure],
    period: RebalancePeriod,
) -> tuple[Component, ...]:
    """The components after the close of a period's Adjustment Day, at the target weights."""
    require_spec(spec, DillonSpec)
    operating.require(period, RebalancePeriod, "a RebalancePeriod")
    if len(period.days) > 1:
        raise InputError(f"this guideline adjusts on one day, not over {len(period.days)}")
    _, prices = figures_of(components)
    weights = operating.target_weights(targets, prices, period.selection_day)
    shares = level.number_of_shares(weights, value_of(components), prices, spec)
    return components_of(shares, prices)


@clause("dillon-valuation/3.4")
def apply_action(
    spec: DillonSpec, components: Sequence[Component], action: Action
) -> tuple[Component, ...]:
    """The components at the open of an ex-date, by the formulas of sections 3.4 and 3.5."""
    require_spec(spec, DillonSpec)
    shares, prices = figures_of(components)
    action = operating.action_on(prices, action)
    eve = action.date - ONE_DAY
    state = DillonState(date=eve, shares=shares, prices=prices, rates={}, standing=Standing())
    with operating.ex_date(Today, DillonMarket, spec, action) as today:
        state = actions.adjust(today, state, [action])
        state = exits.remove(today, *exits.recognise(today, state, [action]))
    return components_of(state.shares, state.prices)
