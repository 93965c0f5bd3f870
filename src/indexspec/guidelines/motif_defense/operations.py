"""The guideline's rules, applied to components."""

import datetime
from collections.abc import Mapping, Sequence
from functools import partial

from indexspec.guidelines.common.operating import Figure
from indexspec.guidelines.defense.operations import after_action, over_period
from indexspec.guidelines.motif_defense import rules
from indexspec.guidelines.motif_defense.parameters import MotifSpec
from indexspec.model.actions import CorporateAction
from indexspec.model.calendar import RebalancePeriod
from indexspec.model.clause import clause
from indexspec.model.records import MarketDisruption
from indexspec.model.results import Component


@clause("motif-defense/rebalance.shares", "motif-defense/disruption.held-shares")
def rebalance(
    spec: MotifSpec,
    components: Sequence[Component],
    targets: Mapping[str, Figure],
    period: RebalancePeriod,
    disruptions: Sequence[MarketDisruption] = (),
) -> dict[datetime.date, tuple[Component, ...]]:
    """Each day's components on the way to the targets. A disrupted stock keeps its shares."""
    counts = partial(rules.is_trading_disruption, rules=spec.trading_disruption)
    return over_period(spec, components, targets, period, disruptions, counts)


@clause("motif-defense/actions.price-return")
def apply_action(
    spec: MotifSpec, components: Sequence[Component], action: CorporateAction
) -> tuple[Component, ...]:
    """The components after a Potential Adjustment Event. An ordinary dividend is none."""
    return after_action(spec, components, action, rules.reinvests)
