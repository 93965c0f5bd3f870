"""Weights in proportion to size, within floors and caps."""

from collections.abc import Mapping
from decimal import Decimal

from indexspec.model.clause import method
from indexspec.model.errors import InfeasibleWeightsError


@method
def proportional(sizes: Mapping[str, Decimal], total: Decimal = Decimal(1)) -> dict[str, Decimal]:
    """Share out `total` in proportion to `sizes`, in order of id."""
    whole = sum(sizes[id] for id in sorted(sizes))
    if sizes and whole <= 0:
        raise InfeasibleWeightsError("there is nothing to weight: all sizes are zero")
    return {id: sizes[id] * total / whole for id in sorted(sizes)}


@method
def capped(
    sizes: Mapping[str, Decimal], caps: Mapping[str, Decimal], total: Decimal = Decimal(1)
) -> dict[str, Decimal]:
    """Share out `total` by size, passing any excess over a cap to the others, pro rata.

    If every weight ends at its cap, the sum is less than `total`; the caller decides what then.
    """
    at_cap: dict[str, Decimal] = {}
    while True:
        free = {id: size for id, size in sizes.items() if id not in at_cap and size}
        weights = proportional(free, total - sum(at_cap.values()))
        over = {id: caps[id] for id, weight in weights.items() if weight > caps[id]}
        if not over:
            return {id: at_cap.get(id, weights.get(id, Decimal(0))) for id in sorted(sizes)}
        at_cap |= over


@method
def floored(sizes: Mapping[str, Decimal], floor: Decimal) -> dict[str, Decimal]:
    """Share out 1 by size, lifting small weights to `floor` at the others' cost, pro rata."""
    if floor * len(sizes) > 1:
        raise InfeasibleWeightsError(f"{len(sizes)} weights of at least {floor} exceed 100%")
    at_floor: set[str] = set()
    while True:
        free = {id: size for id, size in sizes.items() if id not in at_floor}
        weights = proportional(free, 1 - floor * len(at_floor))
        under = {id for id, weight in weights.items() if weight < floor}
        if not under:
            return {id: weights.get(id, floor) for id in sorted(sizes)}
        at_floor |= under
