"""After the close: new shares on an Adjustment Day."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import filterfalse

from indexspec.guidelines.common.restating import last_price
from indexspec.guidelines.dillon_valuation import closing, extraordinary, level
from indexspec.guidelines.dillon_valuation.ledger import Ledger
from indexspec.guidelines.dillon_valuation.state import Standing, Targets
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap


def rebalance(ledger: Ledger, targets: Targets, value: Decimal, kind: str) -> None:
    """Spread the index value over the targets at today's prices. Fixed prices end here."""
    market, before = ledger.market, ledger.standing
    closes = dict(market.sheet.closes(ledger.day))
    for id in sorted(id for id in ledger.determined if id in targets.weights):
        if id not in ledger.shares:
            closing.determined_price(ledger, id, closes.get(id))
        closes[id] = level.trading_price(ledger.determined[id].price, Decimal(0), market.spec)
    weights = _surviving(ledger, targets, closes)
    for id in sorted(before.fixed.intersection(weights)):
        if closes[id] != (fixed := ledger.prices[id]):
            closes[id] = extraordinary.repurchase_price(
                closes[id], fixed, id in before.unadjusted, market.spec
            )
            message = f"{id} is sold at its fixed price of {fixed}, and bought at {closes[id]}"
            ledger.warn("fixed-price-rebought", message, id)
    stale = frozenset(filterfalse(closes.__contains__, weights))
    closes |= {id: _most_recent(ledger, id) for id in sorted(stale)}
    currencies = {id: name for id, name in before.currencies.items() if id in weights}
    closing.report_stale(ledger, stale)
    closing.take_rates(ledger, currencies.values())
    shares = _shares(
        ledger, weights, value, level.in_index_currency(closes, currencies, ledger.rates)
    )
    ledger.reweight(kind, "4.2.number-of-shares", shares)
    ledger.prices = FrozenMap(zip(shares, map(closes.__getitem__, shares), strict=True))
    ledger.overrides = ledger.prices
    ledger.rebalanced = True
    ledger.standing = Standing(
        currencies=before.currencies,
        etp=targets.etp if targets.etp in shares else None,
        insolvent=before.insolvent,
        ended=before.ended,
        affected=before.affected.difference(shares),
        removed=before.removed.difference(shares),
        stale=ledger.standing.stale,
        stale_rates=ledger.standing.stale_rates,
        no_closes=ledger.standing.no_closes,
        disrupted_days=before.disrupted_days or closing.days_disrupted(ledger),
        limit_due=before.limit_due,
    )


def _surviving(
    ledger: Ledger, targets: Targets, closes: Mapping[str, Decimal]
) -> Mapping[str, Decimal]:
    """Leave out a company that ended since the snapshot, or has had an event and has no close."""
    standing, gone = ledger.standing, []
    affected = {
        *standing.ended,
        *standing.removed,
        *standing.fixed,
        *standing.affected,
        *standing.insolvent,
    }
    for id in sorted(id for id in affected if id in targets.weights):
        ended = standing.ended.get(id)
        if extraordinary.is_gone(ended, targets.as_of, id in closes):
            gone.append(id)
            detail = "is selected, but left out after an Extraordinary Event"
            ledger.note("left_out", "2.6.after-selection", id, detail)
            ledger.warn("selected-but-gone", f"{id} {detail}; the others share its weight", id)
        elif ended or id in standing.removed:
            event = f"Extraordinary Event of {ended}" if ended else "removal"
            message = f"{id} is selected and has a close, so it is bought despite its {event}"
            ledger.warn("bought-despite-event", message, id)
    if not gone:
        return targets.weights
    return extraordinary.weights_without(targets.weights, gone, targets.etp)


def _most_recent(ledger: Ledger, id: str) -> Decimal:
    """The last price of a member without a close, brought through the actions since."""
    market = ledger.market
    if id in ledger.shares:
        return ledger.prices[id]
    price = last_price(market.common, id, ledger.day)
    if price is None:
        cause = f"{id} enters the index on {ledger.day}, but has no close on or before that day"
        raise InputError(cause, remedy="Add its prices, or a trading_price to decisions.csv")
    return level.trading_price(None, price, market.spec)


def _shares(
    ledger: Ledger, weights: Mapping[str, Decimal], value: Decimal, prices: Mapping[str, Decimal]
) -> Mapping[str, Decimal]:
    if not all(prices.values()) and (free := [id for id in weights if not prices[id]]):
        raise InputError(
            f"{free[0]} cannot be bought on {ledger.day} at a Trading Price of zero",
            ledger.market.panel.source(free[0], ledger.day),
            "Correct its close, or leave it out of the snapshot",
        )
    shares = level.number_of_shares(weights, value, prices, ledger.market.spec)
    if all(shares.values()):
        return shares
    for id in (id for id in shares if not shares[id]):
        ledger.warn("zero-shares", f"the Number of Shares of {id} rounds to zero", id)
    return {id: number for id, number in shares.items() if number}
