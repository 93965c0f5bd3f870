"""Applying a rebalancing day, or a change of ETF, to the ledger before the open."""

from collections.abc import Collection, Mapping
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.defense import rebalancing, weighting
from indexspec.guidelines.defense.decisions import EtfSuccessor
from indexspec.guidelines.defense.ledger import Ledger
from indexspec.guidelines.defense.state import Rebalancing
from indexspec.model.errors import InputError


def rebalance(ledger: Ledger, period: Rebalancing, leaving: Collection[str]) -> None:
    """Move one step toward the targets. `leaving` stocks are on their way out, so not traded."""
    gone = {*ledger.removed, *(id for id in leaving if id not in ledger.shares)}
    targets = rebalancing.weights_without(period.targets, gone)
    starting = rebalancing.weights_without(period.starting, gone)
    elapsed, days = period.days.index(ledger.day) + 1, len(period.days)
    objective = rebalancing.objective_weights(
        starting or targets, targets or starting, elapsed, days
    )
    exempt = {*leaving, *ledger.on_notice, *period.frozen}
    disrupted = ledger.market.disrupted({*objective, *ledger.shares} - exempt, ledger.day)
    # A stock that a committee priced at zero cannot be bought, whatever happens today.
    disrupted |= {id for id in ledger.shares.keys() - exempt if not ledger.prices[id]}
    for id in sorted(disrupted):
        ledger.note("frozen", id, "disruption.held-shares")
        if id not in ledger.shares:
            message = f"{id} is disrupted or has no close, so it does not enter in this rebalance"
            ledger.warn("entrant-frozen", id, message)
    ledger.rebalancing = evolve(period, frozen=period.frozen | disrupted)
    frozen = sorted(
        {*period.frozen, *disrupted, *ledger.on_notice, *(ledger.shares.keys() & leaving)}
    )
    for id in sorted(objective.keys() - ledger.shares.keys() - set(frozen)):
        if objective[id]:
            ledger.prices[id] = _buying_price(ledger, id)
    shares = rebalancing.rebalanced_shares(ledger.shares, dict(ledger.prices), objective, frozen)
    ledger.reweight(
        shares, "rebalance", "disruption.other-weights" if frozen else "rebalance.shares"
    )


def replace_etf(ledger: Ledger, decision: EtfSuccessor) -> None:
    """Move any position in the ETF, and its place in a running rebalance, to its successor."""
    old, new, clause = ledger.etf, decision.id, "weighting.successor-etf"
    if old == new:
        ledger.warn("decision-unused", new, f"{new} is already the Underlying ETF", decision)
        return
    ledger.etf = new
    if old in ledger.shares:
        price = ledger.prices[new] = _buying_price(ledger, new)
        shares = weighting.successor_etf_shares(ledger.shares[old], ledger.prices[old], price)
        ledger.receive(old, new, shares, clause, decision)
        ledger.remove(old, Decimal(0), clause, decision)
    else:
        ledger.note(decision.tag, new, clause, decision)
    if period := ledger.rebalancing:
        starting, targets = (moved(x, {old}, new) for x in (period.starting, period.targets))
        ledger.rebalancing = evolve(period, starting=starting, targets=targets)


def moved(weights: Mapping[str, Decimal], old: Collection[str], new: str) -> dict[str, Decimal]:
    """Weights with those of earlier ETFs given to the current one."""
    result: dict[str, Decimal] = {}
    for id, weight in weights.items():
        holder = new if id in old else id
        result[holder] = result.get(holder, 0) + weight
    return result


def _buying_price(ledger: Ledger, id: str) -> Decimal:
    price = ledger.previous_price(id)
    if not price:
        cause = f"{id} is to be bought on {ledger.day} at its previous close, and has none"
        raise InputError(cause, remedy=f"Add its close of {ledger.before.date}")
    if (
        id not in ledger.shares
        and ledger.market.data.require_prices().close(id, ledger.before.date) is None
    ):
        ledger.warn(
            "stale-price", id, f"{id} is bought at a close from before {ledger.before.date}"
        )
    return price
