"""The five-day rebalance, with and without disrupted stocks."""

from collections.abc import Collection, Mapping
from decimal import Decimal

from indexspec.methods.capping import proportional
from indexspec.model.clause import clause
from .level import basket_value

_NONE = Decimal(0)


@clause("motif-defense/rebalance.objective-weight", "defense-7-er/rebalance.objective-weight")
def objective_weights(
    starting: Mapping[str, Decimal], targets: Mapping[str, Decimal], elapsed: int, days: int
) -> dict[str, Decimal]:
    """w_i^Obj = w_i,PR + (w_i^Target - w_i,PR) x p / P."""
    # Written as a weighted mean, so that a leaving stock ends at exactly zero.
    return {
        id: (starting.get(id, _NONE) * (days - elapsed) + targets.get(id, _NONE) * elapsed) / days
        for id in sorted({*starting, *targets})
    }


@clause("motif-defense/rebalance.shares", "defense-7-er/rebalance.shares")
def shares_for(
    weights: Mapping[str, Decimal], value: Decimal, previous_closes: Mapping[str, Decimal]
) -> dict[str, Decimal]:
    """S_i = w_i x (the value at the previous close) / CP_i,Rt-1."""
    return {id: weight * value / previous_closes[id] for id, weight in weights.items() if weight}


@clause("motif-defense/rebalance.removed-stock", "defense-7-er/rebalance.removed-stock")
def weights_without(weights: Mapping[str, Decimal], removed: Collection[str]) -> dict[str, Decimal]:
    """A stock that has left the market is taken out, and the other weights are rescaled."""
    remaining = {id: weight for id, weight in weights.items() if weight and id not in removed}
    return remaining if len(remaining) == len(weights) else proportional(remaining)


@clause("motif-defense/rebalance.removed-stock", "defense-7-er/rebalance.removed-stock")
def objective_without(
    starting: Mapping[str, Decimal],
    targets: Mapping[str, Decimal],
    gone: Collection[str],
    elapsed: int,
    days: int,
) -> dict[str, Decimal]:
    """Stocks that are gone leave both ends of the move. If one end is empty, the other serves."""
    first, last = weights_without(starting, gone), weights_without(targets, gone)
    return objective_weights(first or last, last or first, elapsed, days)


@clause("motif-defense/disruption.held-shares", "defense-7-er/disruption.held-shares")
def frozen_stocks(earlier: Collection[str], disrupted: Collection[str]) -> frozenset[str]:
    """A stock disrupted on a rebalancing day is not traded for the rest of the period."""
    return frozenset({*earlier, *disrupted})


@clause("motif-defense/disruption.held-weight", "defense-7-er/disruption.held-weight")
def held_weights(
    shares: Mapping[str, Decimal], last_prices: Mapping[str, Decimal], frozen: Collection[str]
) -> dict[str, Decimal]:
    """w_m^MDE = S_m x LTP_m / sum of S_j x CP_j, for each frozen stock that is held."""
    value = basket_value(shares, last_prices)
    return {id: shares[id] * last_prices[id] / value for id in sorted(shares) if id in frozen}


@clause("motif-defense/disruption.other-weights", "defense-7-er/disruption.other-weights")
def undisrupted_weights(
    objective: Mapping[str, Decimal], held: Mapping[str, Decimal], frozen: Collection[str]
) -> dict[str, Decimal]:
    """w_i^MDE = w_i^Obj / (1 - sum of w_m^Obj) x (1 - sum of w_m^MDE)."""
    others = {id: weight for id, weight in objective.items() if weight and id not in frozen}
    objective_of_others = sum(others.values(), _NONE)
    left_for_others = 1 - sum(held.values(), _NONE)
    return {id: weight / objective_of_others * left_for_others for id, weight in others.items()}


@clause("motif-defense/disruption.held-shares", "defense-7-er/disruption.held-shares")
def rebalanced_shares(
    shares: Mapping[str, Decimal],
    previous_closes: Mapping[str, Decimal],
    objective: Mapping[str, Decimal],
    frozen: Collection[str] = (),
) -> dict[str, Decimal]:
    """One rebalancing day. A frozen stock keeps its shares: S_m,Rt = S_m,Rt-1."""
    value = basket_value(shares, previous_closes)
    if not frozen:
        return shares_for(objective, value, previous_closes)
    held = held_weights(shares, previous_closes, frozen)
    others = undisrupted_weights(objective, held, frozen)
    if not others or len(held) == len(shares):
        return dict(shares)
    kept = {id: shares[id] for id in held}
    return dict(sorted((kept | shares_for(others, value, previous_closes)).items()))
