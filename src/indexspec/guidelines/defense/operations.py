"""The base index's operations on components. Each guideline adds its own rule and cites them."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common import operating
from indexspec.guidelines.common.market import Market
from indexspec.guidelines.common.operating import Figure, components_of, figures_of
from indexspec.guidelines.defense import level, rebalancing
from indexspec.guidelines.defense.day import actions, exits
from indexspec.guidelines.defense.day.basket import Basket
from indexspec.guidelines.defense.disruption_book import DisruptionBook
from indexspec.guidelines.defense.parameters import DefenseSpec
from indexspec.methods.calendars import find_calendar
from indexspec.model.actions import CashDividend, CorporateAction
from indexspec.model.calendar import RebalancePeriod
from indexspec.model.clause import clause
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from indexspec.model.records import MarketDisruption
from indexspec.model.results import Component


@clause("motif-defense/level.value", "defense-7-er/level.value")
def value_of(components: Sequence[Component]) -> Decimal:
    """The sum of shares x price."""
    return level.basket_value(*figures_of(components))


def over_period(
    spec: DefenseSpec,
    components: Sequence[Component],
    targets: Mapping[str, Figure],
    period: RebalancePeriod,
    disruptions: Sequence[MarketDisruption],
    is_trading_disruption: Callable[[MarketDisruption], bool],
) -> dict[datetime.date, tuple[Component, ...]]:
    """The components of each rebalancing day, at constant prices."""
    shares, prices = figures_of(components)
    starting = level.current_weights(shares, prices)
    weights = operating.target_weights(targets, prices, period.selection_day)
    market = Market(spec, MarketData(disruptions=disruptions), find_calendar(spec.calendar))
    halts, frozen, by_day = DisruptionBook(market, is_trading_disruption), frozenset[str](), {}
    quoted = [id for id, price in prices.items() if price]
    for elapsed, day in enumerate(period.days, start=1):
        frozen = rebalancing.frozen_stocks(frozen, halts.disrupted(prices, quoted, day))
        objective = rebalancing.objective_weights(starting, weights, elapsed, len(period.days))
        shares = rebalancing.rebalanced_shares(shares, prices, objective, frozen)
        by_day[day] = components_of(shares, prices)
    return by_day


def after_action(
    spec: DefenseSpec,
    components: Sequence[Component],
    action: CorporateAction,
    reinvests: Callable[[CashDividend], bool],
) -> tuple[Component, ...]:
    """The components at the open of an ex-date that is no rebalancing day."""
    shares, prices = figures_of(components)
    basket = Basket(date=action.date - datetime.timedelta(days=1), shares=shares, prices=prices)
    with operating.ex_date(spec, action) as (market, journal):
        basket = actions.adjust(
            market,
            basket,
            [action],
            lambda x: not isinstance(x, CashDividend) or reinvests(x),
            journal,
        )
        basket = exits.reinvest_proceeds(basket, journal)
    if basket.waiting or basket.on_notice:
        raise InputError("only a run can follow an ad-hoc exit through its notice", action.source)
    return components_of(basket.shares, basket.prices)
