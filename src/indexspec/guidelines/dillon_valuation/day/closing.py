"""At the close: Trading Prices, exchange rates, disruptions and the level."""

import datetime
from collections.abc import Collection, Container, Mapping
from decimal import Decimal
from itertools import filterfalse

from attrs import evolve

from indexspec.guidelines.common import Cite, Journal, quotes
from indexspec.methods.valuation import sum_of_products
from indexspec.model.clause import is_tracing
from indexspec.model.frozenmap import FrozenMap
from .. import disruption, extraordinary, level, schedule
from ..decisions import TradingPrice
from ..lookups import DillonMarket, Today
from ..state import DillonState, Standing


def take_prices(today: Today, opened: DillonState, fixed_earlier: frozenset[str]) -> DillonState:
    """Each component's Trading Price and rate. Plain closes are rounded in bulk unless traced."""
    market, day, standing, shares = today.market, today.day, opened.standing, opened.shares
    determined, closes = determined_prices(market, opened, day), market.sheet.closes(day).whole()
    prices, stale = {id: closes[id] for id in shares if id in closes}, set()
    special = shares if is_tracing() else filterfalse(closes.__contains__, shares)
    for id in sorted(shares.keys() & {*special, *standing.fixed, *determined}):
        close, recent = market.sheet.panel.close(id, day), opened.prices[id]
        if id in determined:
            close = note_determined(determined[id], close, today)
        elif id in standing.fixed:
            close = extraordinary.fixed_price(close, recent, id not in fixed_earlier)
        elif id in standing.insolvent:
            events = market.halts(day, shares)
            if not (recent and disruption.keeps_last_price_if_insolvent(events, today.spec)):
                close = extraordinary.insolvent_price(close)
            if recent and close == 0:
                message = f"{id} is insolvent and has no close, so counts as zero"
                today.warn("zero-price", message, id)
        if close is None:
            stale.add(id)
        prices[id] = level.trading_price(close, recent, today.spec)
    standing = report_gaps(today, stale, standing)
    rates, standing = spot_rates(today, shares, opened, standing)
    return evolve(opened, date=day, prices=FrozenMap(prices), rates=rates, standing=standing)


def determined_prices(
    market: DillonMarket, opened: DillonState, day: datetime.date
) -> Mapping[str, TradingPrice]:
    """The decisions that replace a day's closes. Only a fixed price can be set on a closed day."""
    rows = market.decided(TradingPrice, opened.date, day)
    return {row.id: row for row in rows if row.date == day or row.id in opened.standing.fixed}


def note_determined(row: TradingPrice, close: Decimal | None, journal: Journal) -> Decimal:
    """Record that a decision replaces a close, and give its price."""
    cite = Cite("4.2.trading-price")
    journal.note(row.tag, cite, row.id, row, quantity="price", before=close, after=row.price)
    return row.price


def report_gaps(today: Today, gaps: Collection[str], standing: Standing) -> Standing:
    """Warn on the first day that a component has no close, or that none has."""
    stale = frozenset(gaps)
    no_closes = len(stale) > 1 and today.day not in today.market.sheet.panel.rows
    if no_closes:
        stale &= standing.stale  # the others are named if their gap lasts
        if not standing.no_closes:
            today.warn("no-closes", "there is no close at all, so the most recent ones are used")
    if (stale, no_closes) == (standing.stale, standing.no_closes):
        return standing
    stale = quotes.gaps(stale, (), standing.stale, today)
    return evolve(standing, stale=stale, no_closes=no_closes)


def spot_rates(
    today: Today, ids: Container[str], opened: DillonState, standing: Standing
) -> tuple[Mapping[str, Decimal], Standing]:
    """Today's rate of each currency in which one of `ids` is quoted."""
    if not standing.currencies:
        return opened.rates, standing
    needed = [name for id, name in standing.currencies.items() if id in ids]
    carried = quotes.Quotes(opened.rates, standing.stale_rates)
    rates = quotes.exchange_rates(today.market, needed, carried, opened.date, today)
    return rates.values, evolve(standing, stale_rates=rates.stale)


def note_disruptions(today: Today, components: Container[str]) -> bool:
    """Record today's events and tell if there are any. Warn of a new row that is none."""
    events = today.market.halts(today.day, components)
    for row in today.market.disruptions(today.day):
        if row in events:
            today.note("disruption", Cite("3.6"), row.id or "", row, row.kind)
        elif row.start > today.since and disruption.concerns_index(row, components):
            message = f"this {row.kind} is no Market Disruption Event (4.2) on this day"
            today.warn("not-a-disruption", message, row.id or "", row)
    return bool(events)


def count_disruption(today: Today, closed: DillonState) -> tuple[DillonState, bool]:
    """Count today if it is disrupted, and tell whether it has a level."""
    rules, day, before = today.spec.disruption, today.day, closed.standing.disrupted_days
    if not note_disruptions(today, closed.shares):
        return closed.with_standing(disrupted_days=0) if before else closed, True
    days = before + schedule.is_trading_day(day, today.market.calendar)
    if before < days == rules.trading_days:
        message = f"the disruption has lasted {days} Trading Days, so last prices give the level"
        today.warn("long-disruption", message)
        for id in sorted(closed.standing.insolvent.intersection(closed.shares)):
            if today.market.close(id, day) is None:
                message = f"{id} is insolvent and has no close, and counts at {closed.prices[id]}"
                today.warn("insolvent-in-disruption", message, id)
    has_level = disruption.is_calculated_despite_disruption(days, rules)
    return closed.with_standing(disrupted_days=days), has_level


def value_of(state: DillonState) -> Decimal:
    """The index value, unrounded. The shortcut's figures are added up without leaving numpy."""
    quick = None if state.rates else sum_of_products(state.shares, state.prices)
    return quick or level.index_value(state.shares, converted(state))


def converted(state: DillonState) -> Mapping[str, Decimal]:
    """A state's Trading Prices in the index currency."""
    prices = dict(state.prices.items())
    return level.in_index_currency(prices, state.standing.currencies, state.rates)
