"""The close of a day: prices, disruptions, corrections, and the level's status."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from attrs import evolve, frozen

from indexspec.guidelines.defense import disruption, level, revision
from indexspec.guidelines.defense.decisions import DisruptedPrice, PriceCorrection, WrongPrice
from indexspec.guidelines.defense.ledger import Conversion, Ledger
from indexspec.guidelines.defense.state import BaseState
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Caution, Event, Review, Reweighting, Status


@frozen(kw_only=True)
class BaseStep:
    """One day of the base index. `uncorrected_value` is at the prices as first published.

    `opening_prices` are the previous ones, with those of the day's entrants. `conversions` tell in
    order what became of single shares, and `adjusted_prices` are the previous ones after that.
    """

    state: BaseState
    value: Decimal
    uncorrected_value: Decimal
    status: Status
    rebalanced: bool
    changes: tuple[Event | Reweighting, ...]
    warnings: tuple[Caution, ...]
    conversions: tuple[Conversion, ...]
    adjusted_prices: Mapping[str, Decimal]
    opening_prices: Mapping[str, Decimal] = FrozenMap()
    reviews: tuple[Review, ...] = ()


def close_day(ledger: Ledger) -> BaseStep:
    """Price the ledger's positions, and turn it into the next state."""
    shares = dict(sorted(ledger.shares.items()))
    traded = [id for id in shares if not ledger.is_notional(id)]
    adjusted_prices = dict(ledger.prices)
    disrupted = _disruptions(ledger, traded)
    priced = _committee_prices(ledger, disrupted)
    panel = ledger.market.data.require_prices()
    prices, rates, carried = {id: ledger.prices[id] for id in shares}, {}, set(shares)
    for id in traded:
        close, rate = panel.close(id, ledger.day), ledger.exchange_rate(id, ledger.day)
        if rate != 1:
            rates[id] = rate
        if close is not None and id not in priced:
            prices[id] = close * rate
            carried.remove(id)
        elif rate != ledger.previous_rate(id):
            prices[id] *= rate / ledger.previous_rate(id)
    corrections = _corrections(ledger, prices, carried - priced)
    value = uncorrected = level.basket_value(shares, prices)
    if corrections:
        value = revision.corrected_value(shares, prices, corrections)
    if not uncorrected:
        raise InputError(f"every component is priced at zero on {ledger.day}")
    period = ledger.rebalancing
    state = evolve(
        ledger.before,
        date=ledger.day,
        shares=shares,
        prices=prices,
        etf=ledger.etf,
        corrections=corrections,
        exchange_rates=rates,
        disrupted=disrupted,
        priced=frozenset(priced),
        removed=frozenset(ledger.removed),
        waiting=tuple(ledger.waiting),
        on_notice=ledger.on_notice,
        rebalancing=period if period and ledger.day < period.days[-1] else None,
    )
    status = _status(ledger, state, traded)
    return BaseStep(
        state=state,
        value=value,
        uncorrected_value=uncorrected,
        status=status,
        rebalanced=period is not None,
        changes=tuple(ledger.changes),
        warnings=tuple(ledger.warnings),
        conversions=tuple(ledger.conversions),
        adjusted_prices=adjusted_prices,
    )


def _disruptions(ledger: Ledger, traded: list[str]) -> dict[str, datetime.date]:
    """The day on which each continuing disruption began."""
    market, earlier = ledger.market, ledger.before.disrupted
    declared = market.declared(ledger.day)
    began = {}
    for id in sorted(market.disrupted(traded, ledger.day)):
        own = sorted((x for x in declared if market.affected((x,), (id,))), key=repr)
        began[id] = earlier.get(id) or min((event.start for event in own), default=ledger.day)
        if id not in earlier:
            ledger.note("disruption", id, "disruption.indicative-level", own[0] if own else None)
        if id not in earlier and not own:
            message = f"{id} has no close: its last price is used, and the level is indicative"
            ledger.warn("stale-price", id, message)
    for id in traded:
        if id in earlier and id not in began:
            ledger.note("resumed", id, "disruption.resumption")
    return began


def _committee_prices(ledger: Ledger, disrupted: Mapping[str, datetime.date]) -> set[str]:
    market = ledger.market
    allowed = {
        id: disruption.first_day_for_price_decision(began, market.calendar, market.spec.periods)
        for id, began in disrupted.items()
    }
    priced = set(ledger.before.priced & disrupted.keys())
    for decision in market.decisions(DisruptedPrice, ledger.before.date, ledger.day):
        id = decision.id
        if id not in allowed:
            raise InputError(f"{id} is not held and disrupted on {ledger.day}", decision.source)
        if ledger.day < allowed[id]:
            cause = (
                f"{id} is disrupted since {disrupted[id]}: no price can be set before {allowed[id]}"
            )
            raise InputError(cause, decision.source)
        price = decision.price * ledger.previous_rate(id)
        ledger.note(decision.tag, id, "disruption.sixth-day", decision, (ledger.prices[id], price))
        ledger.prices[id] = price
        priced.add(id)
    for id, day in allowed.items():
        if day == ledger.day and id not in priced:
            message = (
                f"{id} is disrupted since {disrupted[id]}; levels stay indicative until it trades, "
                "is removed, or has a disrupted_price decision"
            )
            ledger.warn("decision-due", id, message)
    return priced


def _corrections(
    ledger: Ledger, prices: Mapping[str, Decimal], carried: set[str]
) -> dict[str, Decimal]:
    before = ledger.before
    # A wrong close that is carried forward stays corrected.
    corrected = {
        id: price * prices[id] / before.prices[id]
        for id, price in before.corrections.items()
        if id in carried and before.prices[id]
    }
    for decision in ledger.market.decisions(PriceCorrection, before.date, ledger.day):
        id = decision.id
        if decision.date != ledger.day or id not in prices:
            message = f"the price_correction of {id} for {decision.date} concerns no price in use"
            ledger.warn("decision-unused", id, message, decision)
            continue
        corrected[id] = decision.price * ledger.exchange_rate(id, ledger.day)
        ledger.note(
            decision.tag, id, "revision.corrected-price", decision, (prices[id], corrected[id])
        )
    return corrected


def _status(ledger: Ledger, state: BaseState, traded: list[str]) -> Status:
    market, held = ledger.market, list(state.shares)
    force_majeure = [x for x in market.declared(ledger.day) if x.kind == "force_majeure"]
    if force_majeure and disruption.is_postponed_by_force_majeure(
        traded, sorted(market.affected(force_majeure, traded))
    ):
        return "not_calculated"
    prices = market.data.require_prices()
    for row in market.decisions(WrongPrice, ledger.before.date, ledger.day):
        if row.date != ledger.day or row.id not in traded:
            message = f"the manifest_error of {row.id} for {row.date} concerns no price in use"
            ledger.warn("decision-unused", row.id, message, row)
    # A wrong close stays in use for as long as it is carried forward.
    errors = [
        row
        for row in market.decisions(WrongPrice, datetime.date.min, ledger.day)
        if row.id in traded
        and row.id not in state.priced
        and row.date >= (prices.last_close(row.id, ledger.day) or (row.date,))[0]
    ]
    in_error = [row.id for row in errors]
    if in_error and revision.is_delayed(held, in_error, list(state.corrections)):
        for row in errors:
            ledger.note(row.tag, row.id, "revision.manifest-error", row)
        return "not_calculated"
    return disruption.level_status(held, list(state.disrupted), sorted(state.priced))
