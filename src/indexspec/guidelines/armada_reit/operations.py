"""The guide's rules, applied to components: shares outstanding with their factors."""

import datetime
from collections.abc import Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import ONE_DAY
from indexspec.guidelines.common.operating import (
    Action,
    action_on,
    components_of,
    ex_date,
    figures_of,
    require_spec,
)
from indexspec.model.clause import clause
from indexspec.model.errors import InputError
from indexspec.model.results import Component
from .day import actions, handouts
from .day.today import Today, market_value, shares_of
from .lookups import ArmadaMarket
from .parameters import ArmadaSpec
from .state import ArmadaState, Position
from .weighting import capped_weights

_ONE = Decimal(1)


@clause("armada-reit/6.1")
def value_of(components: Sequence[Component]) -> Decimal:
    """M, the market value that the divisor turns into the level."""
    return market_value(_state(components, datetime.date.min))


@clause("armada-reit/2.3.cap-factors")
def rebalance(spec: ArmadaSpec, components: Sequence[Component]) -> tuple[Component, ...]:
    """The components with the cap factors that their capped weights need at these prices."""
    require_spec(spec, ArmadaSpec)
    state = _state([evolve(x, cap_factor=1) for x in components], datetime.date.min)
    float_caps = {id: market_value(state, id) for id in state.positions}
    if unpriced := [id for id, size in float_caps.items() if not size]:
        raise InputError(f"{', '.join(unpriced)} cannot be weighted at a price of zero")
    *_, factors = capped_weights(float_caps, spec)
    lines = {id: evolve(line, cap_factor=factors[id]) for id, line in state.positions.items()}
    return _components(evolve(state, positions=lines))


@clause("armada-reit/5.1.ex-date")
def apply_action(
    spec: ArmadaSpec, components: Sequence[Component], action: Action
) -> tuple[Component, ...]:
    """The components at the open of an ex-date, with the prices and shares of section 6.4."""
    require_spec(spec, ArmadaSpec)
    _, prices = figures_of(components)
    action = action_on(prices, action)
    before = _state(components, action.date - ONE_DAY)
    with ex_date(Today, ArmadaMarket, spec, action) as today:
        state = handouts.hand_out(today, actions.apply_actions(today, before), before.prices)
    return _components(state)


def position_of(component: Component) -> Position:
    """A component's q, ff and cf. A factor that is left out is 1."""
    return Position(
        shares=component.shares,
        free_float=component.free_float or _ONE,
        cap_factor=component.cap_factor or _ONE,
    )


def _state(components: Sequence[Component], day: datetime.date) -> ArmadaState:
    shares, prices = figures_of(components)
    lines = {x.id: position_of(x) for x in components if x.id in shares}
    rates = {line.currency: _ONE for line in lines.values()}
    return ArmadaState(date=day, divisor=_ONE, positions=lines, prices=prices, rates=rates)


def _components(state: ArmadaState) -> tuple[Component, ...]:
    lines = ((x, state.positions[x.id]) for x in components_of(shares_of(state), state.prices))
    return tuple(
        evolve(x, shares=line.shares, free_float=line.free_float, cap_factor=line.cap_factor)
        for x, line in lines
    )
