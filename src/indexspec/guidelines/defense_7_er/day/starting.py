"""The layers on the day of a published basket: its volatility, and the quarter so far."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import Journal
from indexspec.guidelines.common.starting import given_level, not_ordinary
from indexspec.guidelines.defense.day.closing import BaseStep
from indexspec.guidelines.defense.decisions import Removal
from indexspec.methods.ex_dates import ends_listing
from indexspec.model.baskets import PublishedBasket
from indexspec.model.errors import InputError, InsufficientHistoryError
from .. import level
from ..base import Defense7Base
from ..lookups import Defense7Market
from ..state import Anchor, Deposit, ProxyValue, VolatilityRecord
from ..volatility import first_close_needed
from . import proxies, volatility

_SAME = Decimal("1e-20")


def measured(
    base: Defense7Base, basket: PublishedBasket, today: BaseStep, journal: Journal
) -> tuple[VolatilityRecord, Decimal]:
    """The record and the volatility, from the Base Index Values given or else worked back."""
    market, day = base.market, basket.date
    first = first_close_needed(day, market.calendar, market.spec.volatility)
    days = market.calendar.between(first, day)
    if doubtful := {*today.state.disrupted, *today.state.corrections}:
        raise not_ordinary(basket, f"{min(doubtful)} is disrupted, corrected or without a close")
    if basket.base_values.keys() >= {*days[:-1]}:
        values = _as_given(base, basket, today, days, journal)
    else:
        values = _worked_back(base, basket, days, journal)
    earlier = VolatilityRecord(waiting=tuple(values[:-1]))
    record, realized = volatility.measure(market, earlier, values[-1], journal)
    if realized is None:
        raise _no_history(basket, days, "several stocks were disrupted")
    return record, realized


def anchor(
    market: Defense7Market,
    basket: PublishedBasket,
    deposit: Deposit,
    total: Decimal,
    journal: Journal,
) -> tuple[Anchor, Anchor]:
    """The basket's day, and the day from which its level runs, with the total return implied."""
    spec, day, calendar = market.spec, basket.date, market.calendar
    if spec.base_level is None and level.is_before_transition(day, spec.history):
        raise not_ordinary(basket, "its level is that of the Terminating Index")
    today = Anchor(date=day, total_return=total, level=(value := given_level(basket, journal)))
    days = calendar.between(deposit.reset, day)
    since = max(x for x in days if level.begins_period(x, x == deposit.reset, calendar, spec))
    if (opening := {**basket.past_levels, day: value}.get(since)) is None:
        cause = f"the basket of {day} needs the level of {since}, from which its quarter runs"
        remedy = "Give it with --basket-levels, or as past_levels"
        raise InsufficientHistoryError(cause, basket.source, remedy)
    opening = level.carried_value(opening, spec)
    if since < day:
        total /= level.implied_growth(value, opening, deposit.rate, since, day, spec.interest)
    return today, Anchor(date=since, total_return=total, level=opening)


def _as_given(
    base: Defense7Base,
    basket: PublishedBasket,
    today: BaseStep,
    days: Sequence[datetime.date],
    journal: Journal,
) -> list[ProxyValue]:
    own = basket.base_values.get(basket.date)
    if own is None or abs(own / today.value - 1) > Decimal("0.0002"):
        cause = f"the base values need that of {basket.date}, at which the basket is worth"
        raise InputError(f"{cause} {today.value:.4f}", basket.source, "Check both")
    if halted := [day for day in days if base.market.disrupted(basket.held, basket.held, day)]:
        message = f"the base value of {halted[0]} lacks the proxy prices of that day's disruption"
        journal.warn("basket-incomplete", f"{message}, so the volatility may be off")
    values = [ProxyValue(date=day, value=basket.base_values[day]) for day in days[:-1]]
    return [*values, ProxyValue(date=basket.date, value=today.uncorrected_value)]


def _worked_back(
    base: Defense7Base, basket: PublishedBasket, days: Sequence[datetime.date], journal: Journal
) -> list[ProxyValue]:
    """A trial run shows how actions have multiplied each position, and so what it was before."""
    market, now = base.market, {id: x.index_shares for id, x in basket.held.items()}
    if {*days[1:]} & {day for x in (days[0], days[-1]) for day in market.period(x.year).days}:
        raise _no_history(basket, days, "it was rebalanced in that time")
    closes = market.closes(now, days[0])
    if missing := sorted(now.keys() - closes.keys()):
        raise _no_history(basket, days, f"{missing[0]} has no close on {days[0]}")
    _, trial = _replayed(base, basket, now, days)
    then = {id: count * count / trial[id] for id, count in now.items() if id in trial}
    values, shares = _replayed(base, basket, then, days)
    if shares.keys() != now.keys() or any(abs(shares[x] / now[x] - 1) > _SAME for x in now):
        raise _no_history(basket, days, "its components changed in that time")
    exits = filter(ends_listing, market.actions.between(days[0], days[-1]))
    for row in (*exits, *market.decided(Removal, days[0], days[-1])):
        message = f"the volatility takes {row.id} to have been no component before its {row.tag}"
        message += "; if it was, give the base values"
        journal.warn("basket-incomplete", message, row.id, row)
    return values


def _replayed(
    base: Defense7Base,
    basket: PublishedBasket,
    shares: Mapping[str, Decimal],
    days: Sequence[datetime.date],
) -> tuple[list[ProxyValue], Mapping[str, Decimal]]:
    """The values of a basket from the first day on, and its shares on the last."""
    market, held = base.market, [evolve(basket.held[id], shares=x) for id, x in shares.items()]
    earlier = evolve(basket, date=days[0], components=held)
    step = base.basket_step(earlier, Journal(market.spec, days[0]))
    values = [ProxyValue(date=days[0], value=step.uncorrected_value)]
    for day in days[1:]:
        before, journal = step.state, Journal(market.spec, day)
        step = base.step(before, journal)
        values.append(proxies.proxy_value(market, before, step, journal))
    return values, step.state.shares


def _no_history(
    basket: PublishedBasket, days: Sequence[datetime.date], why: str
) -> InsufficientHistoryError:
    return InsufficientHistoryError(
        f"the volatility needs the Base Index Value of each day from {days[0]} to {days[-1]}, "
        f"which cannot be worked back from the basket, as {why}",
        basket.source,
        "Give them as the column base_index of --basket-levels, or as base_values",
    )
