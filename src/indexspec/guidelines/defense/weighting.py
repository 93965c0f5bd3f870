"""Target weights."""

from collections.abc import Collection, Mapping
from decimal import Decimal

from indexspec.methods.capping import capped, floored, proportional
from indexspec.model.clause import clause
from .parameters import DefenseReadings, WeightRules

# What 50-digit division leaves when weights do sum to 1; it is no position in the ETF.
_RESIDUE = Decimal("1e-40")


@clause(
    "motif-defense/weighting.theme-adjusted-market-cap",
    "defense-7-er/weighting.theme-adjusted-market-cap",
)
def theme_adjusted_market_cap(market_cap: Decimal, exposure: Decimal) -> Decimal:
    """Theme_Adj_Market_Cap = Market_Cap x the stock's exposure to the theme."""
    return market_cap * exposure


@clause(
    "motif-defense/weighting.disrupted-selection-day",
    "defense-7-er/weighting.disrupted-selection-day",
)
def stays_despite_disruption(disrupted: bool, was_member: bool) -> bool:
    """A stock disrupted on the selection day can be selected only if held the day before."""
    return was_member or not disrupted


@clause("motif-defense/weighting.initial-weight", "defense-7-er/weighting.initial-weight")
def initial_weights(adjusted_market_caps: Mapping[str, Decimal]) -> dict[str, Decimal]:
    """w_i = Theme_Adj_Market_Cap_i / sum of Theme_Adj_Market_Cap."""
    return proportional(adjusted_market_caps)


@clause("motif-defense/weighting.floor", "defense-7-er/weighting.floor")
def floored_weights(initial: Mapping[str, Decimal], rules: WeightRules) -> dict[str, Decimal]:
    """Weights below 0.1% rise to 0.1%, before any cap applies; the others pay pro rata."""
    return floored(initial, rules.floor)


@clause("motif-defense/weighting.maximum-weight", "defense-7-er/weighting.maximum-weight")
def maximum_weight(addv: Decimal, rules: WeightRules) -> Decimal:
    """w_max = min(cap, ADDV x 10^-9)."""
    liquidity_cap = addv * rules.cap_per_addv
    return min(rules.cap, liquidity_cap)


@clause("motif-defense/weighting.redistribution", "defense-7-er/weighting.redistribution")
def capped_weights(
    weights: Mapping[str, Decimal],
    maximum: Mapping[str, Decimal],
    rules: WeightRules,
    readings: DefenseReadings,
) -> dict[str, Decimal]:
    """Any excess over a maximum goes to the other stocks pro rata, until none exceeds its own."""
    staying = {
        id: min(weight, maximum[id])
        for id, weight in weights.items()
        if readings.floored_stocks == "stay" and weight == rules.floor
    }
    sharing = {id: weight for id, weight in weights.items() if id not in staying}
    return staying | capped(sharing, maximum, 1 - sum(staying.values(), Decimal(0)))


@clause("motif-defense/weighting.etf", "defense-7-er/weighting.etf")
def etf_weight(stock_weights: Mapping[str, Decimal]) -> Decimal:
    """w_ETF = 1 - sum of the stocks' target weights."""
    remainder = 1 - sum(stock_weights.values(), Decimal(0))
    return remainder if remainder > _RESIDUE else Decimal(0)


@clause("motif-defense/weighting.successor-etf", "defense-7-er/weighting.successor-etf")
def successor_etf_shares(shares: Decimal, price: Decimal, successor_price: Decimal) -> Decimal:
    """The successor takes over the position's value at the previous closes."""
    return shares * price / successor_price


@clause("motif-defense/weighting.successor-etf", "defense-7-er/weighting.successor-etf")
def weights_for_successor(
    weights: Mapping[str, Decimal], earlier: Collection[str], successor: str
) -> dict[str, Decimal]:
    """The weight of any earlier ETF is that of its successor."""
    moved: dict[str, Decimal] = {}
    for id, weight in weights.items():
        holder = successor if id in earlier else id
        moved[holder] = moved.get(holder, 0) + weight
    return moved


@clause("motif-defense/weighting.given", "defense-7-er/weighting.given")
def limit_breaches(
    weights: Mapping[str, Decimal], maximum: Mapping[str, Decimal], rules: WeightRules
) -> tuple[str, ...]:
    """The stocks whose given weight is below the floor or above their maximum."""
    within = {id for id, weight in weights.items() if rules.floor <= weight <= maximum[id]}
    return tuple(sorted(weights.keys() - within))
