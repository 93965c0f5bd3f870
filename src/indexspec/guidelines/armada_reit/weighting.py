"""Sections 2.3 and 4.1: free float, capped weights and cap factors."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common import blaming
from indexspec.guidelines.common.operating import Figures
from indexspec.methods.capping import capped
from indexspec.model.clause import clause
from indexspec.model.errors import InfeasibleWeightsError, InputError
from .inputs import Candidate
from .level import cap_factor
from .parameters import ArmadaReadings, ArmadaSpec, MaintenanceRules, WeightingRules
from .state import Position


@clause("armada-reit/4.1.blocks")
def float_after_blocks(blocks: Sequence[Decimal], rules: MaintenanceRules) -> Decimal:
    """1 - the sum of the closely held stakes above 5%."""
    closely_held = sum((stake for stake in blocks if stake > rules.block_above), Decimal(0))
    if closely_held > 1:
        raise InputError(f"the blocks add up to {closely_held}, which is more than all shares")
    return 1 - closely_held


@clause("armada-reit/4.1.limits")
def float_within_limit(free_float: Decimal, limit: Decimal, readings: ArmadaReadings) -> Decimal:
    """Either the blocks or the ownership limit are deducted, never both."""
    if readings.free_float == "larger_factor":
        return max(free_float, limit)
    return min(free_float, limit)


@clause("armada-reit/4.1.blocks")
def free_float_of(row: Candidate, spec: ArmadaSpec) -> Decimal:
    """The unrounded free float: given, or from the blocks; within any ownership limit."""
    if not row.has_free_float:
        remedy = "Give free_float, or blocks (0 if there are none)"
        raise InputError(f"{row.id} has no free float", row.source, remedy)
    fraction = row.free_float
    if fraction is None:
        with blaming(row):
            fraction = float_after_blocks(row.blocks or (), spec.maintenance)
    if row.ownership_limit is None:
        return fraction
    return float_within_limit(fraction, row.ownership_limit, spec.readings)


@clause("armada-reit/2.3.maximum")
def float_market_caps(positions: Mapping[str, Position], prices: Figures) -> dict[str, Decimal]:
    """p x q x ff, in the index currency."""
    return {id: prices[id] * one.shares * one.free_float for id, one in positions.items()}


@clause("armada-reit/2.3.maximum")
def weights_within_maximum(
    float_caps: Mapping[str, Decimal], rules: WeightingRules
) -> dict[str, Decimal]:
    """Weights by free-float market cap, the excess over 8% going to the others pro rata."""
    return _fully_invested(float_caps, dict.fromkeys(float_caps, rules.cap))


@clause("armada-reit/2.3.ladder")
def ladder_caps(float_caps: Mapping[str, Decimal], rules: WeightingRules) -> dict[str, Decimal]:
    """8, 8, 7, 6.5, 6, 5.5 and 5% for the largest seven, and 4.5% for the others."""
    by_size = sorted(float_caps, key=lambda id: (-float_caps[id], id))
    largest = dict(zip(by_size, rules.ladder, strict=False))
    return {id: min(largest.get(id, rules.others), rules.cap) for id in by_size}


@clause("armada-reit/2.3.ladder")
def weights_within_ladder(
    weights: Mapping[str, Decimal], caps: Mapping[str, Decimal]
) -> dict[str, Decimal]:
    """The excess over each cap goes to the uncapped securities pro rata, until none is left."""
    return _fully_invested(weights, caps)


@clause("armada-reit/2.3.cap-factors", "armada-reit/6.2.cap-factors")
def cap_factors(
    weights: Mapping[str, Decimal], float_caps: Mapping[str, Decimal], spec: ArmadaSpec
) -> dict[str, Decimal]:
    """cf = weight / free-float market cap, scaled so that the largest is 1, to 16 places."""
    per_dollar = {id: weight / float_caps[id] for id, weight in weights.items()}
    largest = max(per_dollar.values())
    return {id: cap_factor(ratio / largest, spec) for id, ratio in per_dollar.items()}


@clause("armada-reit/2.3.cap-factors")
def capped_weights(float_caps: Figures, spec: ArmadaSpec) -> tuple[Figures, Figures, Figures]:
    """The maximum first, and then the ladder: each security's weight, cap and cap factor."""
    within_maximum = weights_within_maximum(float_caps, spec.weighting)
    caps = ladder_caps(float_caps, spec.weighting)
    weights = weights_within_ladder(within_maximum, caps)
    return weights, caps, cap_factors(weights, float_caps, spec)


def _fully_invested(
    sizes: Mapping[str, Decimal], caps: Mapping[str, Decimal]
) -> dict[str, Decimal]:
    if (room := sum(caps.values(), Decimal(0))) < 1:
        raise InfeasibleWeightsError(
            f"the caps of {len(caps)} components add up to {room:.1%}, not 100%",
            remedy="Give more securities, or use a spec with higher caps",
        )
    return capped(sizes, caps)
