"""After the close: new shares on an Adjustment Day, and the ETP's limit at a month's end."""

import datetime
from collections.abc import Container, Mapping
from decimal import Decimal
from itertools import filterfalse

from attrs import evolve

from indexspec.guidelines.common import Cite, Journal
from indexspec.guidelines.common.restating import last_price
from indexspec.model.clause import is_tracing
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from .. import extraordinary, level, schedule, weighting
from ..lookups import DillonMarket, Today
from ..state import DillonState, Standing, Targets
from . import closing


def rebalance(
    today: Today, targets: Targets, value: Decimal, opened: DillonState, closed: DillonState
) -> DillonState:
    """Spread the index value over the targets at today's prices. Fixed prices end here."""
    market, spec, day, standing = today.market, today.spec, today.day, closed.standing
    closes: Mapping[str, Decimal] = market.sheet.closes(day)
    determined = closing.determined_prices(market, opened, day)
    for id, row in sorted(determined.items()):
        if id in targets.weights and id not in closed.shares:
            closing.note_determined(row, closes.get(id), today)
        closes = {**closes, id: level.trading_price(None, row.price, spec)}
    weights = _surviving(targets, closes, standing, today)
    is_plain = not (determined or standing.fixed or standing.currencies or is_tracing())
    is_plain &= spec.readings.level_basis == "unrounded"
    if quick := is_plain and market.sheet.purchase(weights, value, day, spec.share_places):
        shares, prices = quick
        rates, standing = opened.rates, closing.report_gaps(today, (), standing)
    else:
        standing = closing.report_gaps(today, weights.keys() - closes.keys(), standing)
        prices = _purchase_prices(today, weights, dict(closes.items()), closed)
        rates, standing = closing.spot_rates(today, weights, opened, standing)
        converted = level.in_index_currency(prices, standing.currencies, rates)
        numbers = level.number_of_shares(weights, value, converted, spec)
        for id in filterfalse(numbers.get, numbers):
            today.warn("zero-shares", f"the Number of Shares of {id} rounds to zero", id)
        shares = FrozenMap({id: number for id, number in numbers.items() if number})
        prices = FrozenMap({id: prices[id] for id in shares})
    kind = "rebalance" if closed.shares else "start"
    today.reweight(kind, Cite("4.2.number-of-shares"), closed.shares, shares)
    standing = evolve(
        standing,
        etp=targets.etp if targets.etp in shares else None,
        fixed=frozenset(),
        unadjusted=frozenset(),
        removed=frozenset(id for id in standing.removed if id not in shares),
        affected=frozenset(id for id in standing.affected if id not in shares),
        disrupted_days=standing.disrupted_days or _days_disrupted(market, shares, day),
        postponed=None,
    )
    return evolve(closed, shares=shares, prices=prices, rates=rates, standing=standing)


def _surviving(
    targets: Targets, quoted: Container[str], standing: Standing, journal: Journal
) -> Mapping[str, Decimal]:
    weights, gone, cite = targets.weights, [], Cite("2.6.after-selection")
    doubtful = {*standing.ended, *standing.removed, *standing.affected, *standing.fixed}
    for id in sorted(doubtful & weights.keys()):
        ended = standing.ended.get(id)
        if extraordinary.is_gone(ended, targets.as_of, id in quoted):
            gone.append(id)
            detail = "is selected, but left out after an Extraordinary Event"
            journal.note("left_out", cite, id, detail=detail, quantity="shares")
            journal.warn("selected-but-gone", f"{id} {detail}; the others share its weight", id)
        elif ended or id in standing.removed:
            event = f"Extraordinary Event of {ended}" if ended else "removal"
            message = f"{id} is selected and has a close, so it is bought despite its {event}"
            journal.warn("bought-despite-event", message, id)
    return extraordinary.weights_without(weights, gone, targets.etp) if gone else weights


def _purchase_prices(
    today: Today, members: Mapping[str, Decimal], closes: Mapping[str, Decimal], closed: DillonState
) -> dict[str, Decimal]:
    spec, day, standing = today.spec, today.day, closed.standing
    prices = {id: closes.get(id, Decimal(0)) for id in members}
    for id in filterfalse(closes.__contains__, members):
        recent = closed.prices[id] if id in closed.shares else last_price(today.market, id, day)
        if recent is None:
            cause = f"{id} enters the index on {day}, but has no close on or before that day"
            raise InputError(cause, remedy="Add its prices, or a trading_price to decisions.csv")
        prices[id] = level.trading_price(None, recent, spec)
    for id in sorted(standing.fixed & members.keys()):
        close, fixed = closes[id], closed.prices[id]
        prices[id] = extraordinary.repurchase_price(close, fixed, id in standing.unadjusted, spec)
        if close != fixed:
            message = f"{id} is fixed at {fixed}, closes at {close}, and is bought at {prices[id]}"
            today.warn("fixed-price-rebought", message, id)
    for id in filterfalse(prices.get, prices):
        cause = f"{id} cannot be bought on {day} at a Trading Price of zero"
        source = today.market.data.require_prices().source(id, day)
        raise InputError(cause, source, "Correct its close, or leave it out of the snapshot")
    return prices


def _days_disrupted(market: DillonMarket, ids: Container[str], day: datetime.date) -> int:
    days = 0
    while days < market.spec.disruption.trading_days and market.halts(day, ids):
        days += schedule.is_trading_day(day, market.calendar)
        day = market.calendar.shift(day, -1)
    return days


def limit_etp(today: Today, closed: DillonState, has_level: bool) -> DillonState:
    """Check the ETP if the month ends today, or ended during a disruption that is now over."""
    spec, day, etp, held = today.spec, today.day, closed.standing.etp, closed.shares
    is_month_end = etp and day == schedule.last_business_day(
        day.year, day.month, today.market.calendar
    )
    if not (is_month_end or closed.standing.limit_due):
        return closed
    closed = closed.with_standing(limit_due=not has_level)
    if not has_level or etp is None:
        return closed
    rules, prices = spec.selection, closing.converted(closed)
    value = level.index_value(held, prices)
    weight = level.percentage_weight(held[etp], prices[etp], value) if value else Decimal(0)
    if not weighting.exceeds_etp_limit(weight, rules):
        return closed
    unrounded = weighting.shares_at_etp_limit(held, prices, etp, rules) if weight < 1 else {}
    shares = FrozenMap({id: level.rounded_shares(x, spec) for id, x in unrounded.items()})
    if shares.get(etp) == held[etp]:
        return closed  # a weight set at the limit is above it only by the rounding of its shares
    sells = shares and spec.readings.etp_excess == "sold"
    message = f"the ETP {etp} closes the month at {weight:.4%}, above {rules.etp_limit:%}"
    today.warn("etp-above-limit", message + (", and is sold down" if sells else ""), etp)
    if not sells:
        return closed
    today.reweight("etp_limit", Cite("2.1.etp-limit"), held, shares)
    return evolve(closed, shares=shares)
