"""Where the calculation begins: at the inception, or at a published basket."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common.starting import given_level, not_ordinary
from indexspec.guidelines.defense.day.closing import BaseStep
from indexspec.guidelines.defense.decisions import Removal
from indexspec.guidelines.defense.index import BaseIndex
from indexspec.methods.ex_dates import ends_listing
from indexspec.methods.snapshots import no_snapshot
from indexspec.model.baskets import PublishedBasket
from indexspec.model.errors import InputError, InsufficientHistoryError
from .. import level
from ..inputs import Listing
from ..lookups import Defense7Market, Today
from ..state import Anchor, Deposit, ProxyValue, VolatilityRecord
from ..volatility import first_close_needed, takes_proxy_prices
from .proxies import proxy_value

_SAME = Decimal("1e-20")


def inception(market: Defense7Market) -> datetime.date:
    """The Base Index Inception Date, or the first later day with prices and a way to weight."""
    data, history = market.data, market.spec.history
    possible = {row.date for row in data.weights}
    possible |= {max(row.date, history.first_selection) for row in data.rows(Listing)}
    if not possible:
        until_start = (datetime.date.min, market.spec.start)
        raise no_snapshot(("weights", "universe"), "the base index", until_start)
    first = max(history.base_index, min(possible), data.require_prices().dates[0])
    return market.calendar.following(first)


def first_day(market: Defense7Market) -> datetime.date:
    """The inception, unless that is too late for the volatility of the start."""
    first, start, rules = inception(market), market.spec.start, market.spec.volatility
    if first > (needed := first_close_needed(start, market.calendar, rules)):
        raise InsufficientHistoryError(
            f"the volatility of the start, {start}, needs the base index from {needed}, "
            f"{rules.from_lag + 1} business days earlier, but its inception, prices and weights "
            f"let it begin on {first}",
            remedy="Add earlier prices and weights, or start later with --start",
        )
    return first


def warn_of_late_inception(today: Today) -> None:
    """A whole rebalancing period wipes out the trace of when the base index began."""
    market, spec, day = today.market, today.spec, today.day
    due = market.calendar.following(spec.history.base_index)
    needed = first_close_needed(spec.start, market.calendar, spec.volatility)
    periods = (market.period(year).days for year in range(day.year, spec.start.year + 1))
    if day > due and not any(day < days[0] and days[-1] <= needed for days in periods):
        message = (
            f"the base index begins here and not on {due}, so until its next rebalance its "
            "weights lack their earlier drift"
        )
        today.warn("late-base-index", message)


def volatility_record(
    today: Today, index: BaseIndex[Listing], basket: PublishedBasket, base: BaseStep
) -> VolatilityRecord:
    """The record of the day before, from the Base Index Values given or else worked back."""
    market = today.market
    first = first_close_needed(basket.date, market.calendar, today.spec.volatility)
    days, given = market.calendar.between(first, basket.date), basket.base_values
    if doubtful := {*base.state.disrupted, *base.state.corrections}:
        raise not_ordinary(basket, f"{min(doubtful)} is disrupted, corrected or without a close")
    if any(day not in given for day in days[:-1]):
        return VolatilityRecord(waiting=_worked_back(today, index, basket, days)[:-1])
    if basket.date not in given or abs(given[basket.date] / base.value - 1) > Decimal("0.0002"):
        cause = f"the base values need that of {basket.date}, at which the basket is worth"
        raise InputError(f"{cause} {base.value:.4f}", basket.source, "Check both")
    if halted := [day for day in days if market.disrupted(basket.held, basket.held, day)]:
        message = f"the base value of {halted[0]} lacks the proxy prices of that day's disruption"
        today.warn("basket-incomplete", f"{message}, so the volatility may be off")
    return VolatilityRecord(waiting=tuple(ProxyValue(date=x, value=given[x]) for x in days[:-1]))


def excess_return(
    today: Today, basket: PublishedBasket, deposit: Deposit, total: Decimal
) -> tuple[Decimal, Anchor]:
    """The basket's level, and the anchor from which it runs, with the total return implied."""
    spec, day, calendar = today.spec, basket.date, today.market.calendar
    if spec.base_level is None and level.is_before_transition(day, spec.history):
        raise not_ordinary(basket, "its level is that of the Terminating Index")
    value, days = given_level(basket, today), calendar.between(deposit.reset, day)
    since = max(x for x in days if level.begins_period(x, x == deposit.reset, calendar, spec))
    if (opening := {**basket.past_levels, day: value}.get(since)) is None:
        cause = f"the basket of {day} needs the level of {since}, from which its quarter runs"
        remedy = "Give it with --basket-levels, or as past_levels"
        raise InsufficientHistoryError(cause, basket.source, remedy)
    opening = level.carried_value(opening, spec)
    if since < day:
        total /= level.implied_growth(value, opening, deposit.rate, since, day, spec.interest)
    return value, Anchor(date=since, total_return=total, level=opening)


def _worked_back(
    today: Today, index: BaseIndex[Listing], basket: PublishedBasket, days: Sequence[datetime.date]
) -> tuple[ProxyValue, ...]:
    """A trial run shows how actions have multiplied each position, and so what it was before."""

    def refusal(why: str) -> InsufficientHistoryError:
        return InsufficientHistoryError(
            f"the volatility needs the Base Index Value of each day from {days[0]} to {days[-1]}, "
            f"which cannot be worked back from the basket, as {why}",
            basket.source,
            "Give them as the column base_index of --basket-levels, or as base_values",
        )

    def run(shares: Mapping[str, Decimal]) -> tuple[list[ProxyValue], Mapping[str, Decimal]]:
        held = [evolve(basket.held[id], shares=count) for id, count in shares.items()]
        earlier = evolve(basket, date=days[0], components=held)
        unread = Today(today.market, days[0])
        step = index.basket_step(unread, earlier)
        if (halted := step.state.disrupted) and takes_proxy_prices(shares, halted):
            raise refusal(f"{min(halted)} is disrupted on {days[0]}")
        values = [proxy_value(unread, step.state, step)]
        for day in days[1:]:
            before, unread = step.state, Today(today.market, day, step.state.date)
            step = index.step(unread, before)
            values.append(proxy_value(unread, before, step))
        return values, step.state.shares

    now = {id: x.index_shares for id, x in basket.held.items()}
    if {*days[1:]} & {day for x in (days[0], days[-1]) for day in today.market.period(x.year).days}:
        raise refusal("it was rebalanced in that time")
    if missing := sorted(now.keys() - today.market.closes(now, days[0]).keys()):
        raise refusal(f"{missing[0]} has no close on {days[0]}")
    _, trial = run(now)
    values, shares = run(
        {id: count * count / trial[id] for id, count in now.items() if id in trial}
    )
    if shares.keys() != now.keys() or any(abs(shares[x] / now[x] - 1) > _SAME for x in now):
        raise refusal("its components changed in that time")
    exits = filter(ends_listing, today.market.actions.between(days[0], days[-1]))
    for row in (*exits, *today.market.decided(Removal, days[0], days[-1])):
        message = f"the volatility takes {row.id} to have been no component before its {row.tag}"
        message += "; if it was, give the base values"
        today.warn("basket-incomplete", message, row.id, row)
    return tuple(values)
