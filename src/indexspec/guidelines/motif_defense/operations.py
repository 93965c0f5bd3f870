"""The guideline's rules, applied to components."""

import datetime
from collections.abc import Mapping, Sequence

from indexspec.guidelines.common.operating import Action, Figure, require_spec
from indexspec.guidelines.defense.operations import after_action, over_period
from indexspec.model.calendar import RebalancePeriod
from indexspec.model.clause import clause
from indexspec.model.records import MarketDisruption
from indexspec.model.results import Component
from .lookups import MotifMarket
from .parameters import MotifSpec


@clause("motif-defense/rebalance.shares", "motif-defense/disruption.held-shares")
def rebalance(
    spec: MotifSpec,
    components: Sequence[Component],
    targets: Mapping[str, Figure],
    period: RebalancePeriod,
    disruptions: Sequence[MarketDisruption] = (),
) -> dict[datetime.date, tuple[Component, ...]]:
    """Each day's components on the way to the targets. A disrupted stock keeps its shares."""
    require_spec(spec, MotifSpec)
    return over_period(MotifMarket, spec, components, targets, period, disruptions)


@clause("motif-defense/actions.price-return")
def apply_action(
    spec: MotifSpec, components: Sequence[Component], action: Action
) -> tuple[Component, ...]:
    """The components after a Potential Adjustment Event. An ordinary dividend is none."""
    require_spec(spec, MotifSpec)
    return after_action(MotifMarket, spec, components, action)
