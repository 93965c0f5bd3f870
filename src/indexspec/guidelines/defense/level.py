"""Shares at inception, the value of the basket, and weights."""

from collections.abc import Mapping
from decimal import Decimal

from indexspec.model.clause import clause


@clause("motif-defense/level.inception-shares", "defense-7-er/level.inception-shares")
def inception_shares(
    targets: Mapping[str, Decimal], closes: Mapping[str, Decimal], base_value: Decimal
) -> dict[str, Decimal]:
    """S_i = base value x w_i^Target / CP_i."""
    return {id: base_value * weight / closes[id] for id, weight in sorted(targets.items())}


@clause("defense-7-er/level.currency")
def at_fixing(price: Decimal, fixing: Decimal, included: Decimal = Decimal(1)) -> Decimal:
    """A close x the day's fixing. A carried price first sheds the earlier one `included` in it."""
    return price * (fixing / included)


@clause("motif-defense/level.value", "defense-7-er/level.value")
def basket_value(shares: Mapping[str, Decimal], closes: Mapping[str, Decimal]) -> Decimal:
    """Index_t = sum of S_i x CP_i."""
    return sum((shares[id] * closes[id] for id in sorted(shares)), Decimal(0))


@clause("motif-defense/level.weights", "defense-7-er/level.weights")
def current_weights(
    shares: Mapping[str, Decimal], closes: Mapping[str, Decimal]
) -> dict[str, Decimal]:
    """w_i = S_i x CP_i / sum of S_j x CP_j."""
    value = basket_value(shares, closes)
    return {id: shares[id] * closes[id] / value for id in sorted(shares)}
