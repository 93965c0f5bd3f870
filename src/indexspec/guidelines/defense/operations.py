"""The base index's operations on components. Each guideline adds its own rule and cites them."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common import ONE_DAY, operating
from indexspec.guidelines.common.operating import Action, Figure, components_of, figures_of
from indexspec.methods.calendars import find_calendar
from indexspec.model.calendar import RebalancePeriod
from indexspec.model.clause import clause
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from indexspec.model.records import MarketDisruption
from indexspec.model.results import Component
from . import level, rebalancing
from .day import actions, exits
from .day.basket import Basket
from .lookups import DefenseMarket, Today
from .parameters import DefenseSpec


@clause("motif-defense/level.value", "defense-7-er/level.value")
def value_of(components: Sequence[Component]) -> Decimal:
    """The sum of shares x price."""
    return level.basket_value(*figures_of(components))


def over_period(
    kind: type[DefenseMarket],
    spec: DefenseSpec,
    components: Sequence[Component],
    targets: Mapping[str, Figure],
    period: RebalancePeriod,
    disruptions: Sequence[MarketDisruption],
) -> dict[datetime.date, tuple[Component, ...]]:
    """The components of each rebalancing day, at constant prices."""
    operating.require(period, RebalancePeriod, "a RebalancePeriod")
    shares, prices = figures_of(components)
    starting = level.current_weights(shares, prices)
    weights = operating.target_weights(targets, prices, period.selection_day)
    market = kind(spec, MarketData(disruptions=disruptions), find_calendar(spec.calendar))
    operating.warn_of_outsiders((x.id for x in market.data.disruptions), prices)
    frozen, by_day = frozenset[str](), {}
    quoted = [id for id, price in prices.items() if price]
    for elapsed, day in enumerate(period.days, start=1):
        frozen = rebalancing.frozen_stocks(frozen, market.disrupted(prices, quoted, day))
        objective = rebalancing.objective_weights(starting, weights, elapsed, len(period.days))
        shares = rebalancing.rebalanced_shares(shares, prices, objective, frozen)
        by_day[day] = components_of(shares, prices)
    return by_day


def after_action(
    kind: type[DefenseMarket],
    spec: DefenseSpec,
    components: Sequence[Component],
    action: Action,
) -> tuple[Component, ...]:
    """The components at the open of an ex-date that is no rebalancing day."""
    shares, prices = figures_of(components)
    action = operating.action_on(prices, action)
    basket = Basket(
        date=action.date - ONE_DAY, shares=shares, prices=prices, etf=spec.weighting.etf
    )
    with operating.ex_date(Today, kind, spec, action) as today:
        basket = exits.reinvest_proceeds(today, actions.adjust(today, basket, [action]))
    if basket.waiting or basket.on_notice:
        raise InputError("only a run can follow an ad-hoc exit through its notice", action.source)
    return components_of(basket.shares, basket.prices)
