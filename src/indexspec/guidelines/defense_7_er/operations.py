"""The guideline's rules, applied to components."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common.operating import Action, Date, Figure, require, require_spec
from indexspec.guidelines.defense.operations import after_action, over_period
from indexspec.model.calendar import RebalancePeriod
from indexspec.model.clause import clause
from indexspec.model.converters import as_date, as_decimal
from indexspec.model.records import MarketDisruption, NotionalRate
from indexspec.model.results import Component
from . import interest
from .lookups import Defense7Market
from .parameters import Defense7Spec


@clause("defense-7-er/rebalance.shares", "defense-7-er/disruption.held-shares")
def rebalance(
    spec: Defense7Spec,
    components: Sequence[Component],
    targets: Mapping[str, Figure],
    period: RebalancePeriod,
    disruptions: Sequence[MarketDisruption] = (),
) -> dict[datetime.date, tuple[Component, ...]]:
    """Each day's components on the way to the targets. A disrupted stock keeps its shares."""
    require_spec(spec, Defense7Spec)
    return over_period(Defense7Market, spec, components, targets, period, disruptions)


@clause("defense-7-er/actions.total-return")
def apply_action(
    spec: Defense7Spec, components: Sequence[Component], action: Action
) -> tuple[Component, ...]:
    """The components after a Potential Adjustment Event. Every dividend is reinvested."""
    require_spec(spec, Defense7Spec)
    return after_action(Defense7Market, spec, components, action)


@clause("defense-7-er/money-market.value")
def accrue(
    spec: Defense7Spec, amount: Figure, rate: NotionalRate, start: Date, end: Date
) -> Decimal:
    """An amount with its simple interest from a reset to a day up to the next one."""
    require_spec(spec, Defense7Spec)
    require(rate, NotionalRate, "a NotionalRate")
    days = as_date(start), as_date(end)
    return interest.money_market_value(as_decimal(amount), rate, *days, spec.interest)
