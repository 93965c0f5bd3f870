"""At the close: Trading Prices, exchange rates, disruptions and the level."""

from collections.abc import Collection
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.dillon_valuation import disruption, extraordinary, level, schedule
from indexspec.guidelines.dillon_valuation.ledger import Ledger
from indexspec.methods.valuation import Closes
from indexspec.model.clause import is_tracing
from indexspec.model.frozenmap import FrozenMap


def take_prices(ledger: Ledger) -> None:
    """Set every component's Trading Price. Plain closes stay in the panel unless traced."""
    sheet, shares, standing = ledger.market.sheet, ledger.shares, ledger.standing
    missing = sheet.missing(shares, ledger.day)
    special = shares.ids if is_tracing() else missing
    before = ledger.previous.prices
    if special or standing.fixed or standing.insolvent or ledger.determined:
        ids = {*special, *standing.fixed, *standing.insolvent, *ledger.determined}
        ledger.overrides = {id: _trading_price(ledger, id) for id in sorted(ids) if id in shares}
    if missing or standing.stale or standing.no_closes:
        gaps = frozenset(missing).difference(standing.fixed, ledger.determined)
        zero = {id for id in gaps & standing.insolvent if not ledger.overrides[id]}
        for id in sorted(id for id in zero if before[id]):
            ledger.warn("zero-price", f"{id} is insolvent and has no close, so counts as zero", id)
        report_stale(ledger, gaps - zero)
    ledger.prices = Closes(sheet, shares, ledger.day, ledger.overrides)
    if standing.currencies or ledger.rates:
        take_rates(ledger, [x for id, x in standing.currencies.items() if id in shares])


def _trading_price(ledger: Ledger, id: str) -> Decimal:
    standing, most_recent = ledger.standing, ledger.most_recent(id)
    close = ledger.market.panel.close(id, ledger.day)
    if id in ledger.determined:
        close = determined_price(ledger, id, close)
    elif id in standing.insolvent:
        market, day = ledger.market, ledger.day
        events = [
            row
            for row in market.disruptions
            if row.covers(day)
            and (row.id is None or row.id in ledger.shares)
            and disruption.is_market_disruption(row, market.spec.disruption, day)
        ]
        if not disruption.keeps_last_price_if_insolvent(events, market.spec):
            close = extraordinary.insolvent_price(close)
    elif id in standing.fixed:
        is_new = id not in ledger.previous.standing.fixed or id in ledger.released
        close = extraordinary.fixed_price(close, most_recent, is_new)
    return level.trading_price(close, most_recent, ledger.market.spec)


def determined_price(ledger: Ledger, id: str, close: Decimal | None) -> Decimal:
    """Record that a decision replaces a close, and give its price."""
    row = ledger.determined[id]
    clause, price = "4.2.trading-price", row.price
    ledger.note(row.tag, clause, id, row.reason, row, quantity="price", before=close, after=price)
    return price


def report_stale(ledger: Ledger, stale: frozenset[str]) -> None:
    """Warn on the first day that a component has no close."""
    standing = ledger.standing
    no_closes = len(stale) > 1 and ledger.day not in ledger.market.panel.rows
    if no_closes:
        stale &= standing.stale  # the others are named if their gap lasts
        if not standing.no_closes:
            ledger.warn("no-closes", "there is no close at all, so the most recent prices are used")
    for id in sorted(stale - standing.stale):
        ledger.warn("stale-price", f"{id} has no close, so its most recent price is used", id)
    if (stale, no_closes) != (standing.stale, standing.no_closes):
        ledger.standing = evolve(standing, stale=stale, no_closes=no_closes)


def take_rates(ledger: Ledger, currencies: Collection[str]) -> None:
    """Set the spot rate of each currency, warning on the first day that one is old."""
    previous, standing = ledger.previous, ledger.standing
    rates, stale = {}, set()
    for name in sorted(set(currencies)):
        carried = previous.rates.get(name)
        rates[name], is_current = ledger.market.rate(name, ledger.day, carried, previous.date)
        if not is_current:
            stale.add(name)
    for name in sorted(stale - standing.stale_rates):
        ledger.warn("stale-fx", f"there is no rate for {name}, so the most recent one is used")
    ledger.rates = FrozenMap(rates)
    if stale != standing.stale_rates:
        ledger.standing = evolve(standing, stale_rates=frozenset(stale))


def is_calculated(ledger: Ledger) -> bool:
    """Whether the day has a level, counting the Trading Days of a Market Disruption Event."""
    market, day, standing = ledger.market, ledger.day, ledger.standing
    rules, disrupted = market.spec.disruption, False
    for row in market.disruptions:
        if row.covers(day) and (row.id is None or row.id in ledger.shares):
            counts = disruption.is_market_disruption(row, rules, day)
            disrupted |= counts
            if counts:
                ledger.note("disruption", "3.6", row.id or "", row.kind, row, quantity="")
            elif row.start > ledger.previous.date:
                message = f"this {row.kind} is no Market Disruption Event (4.2) on this day"
                ledger.warn("not-a-disruption", message, row.id or "", row)
    if not disrupted:
        if standing.disrupted_days:
            ledger.standing = evolve(standing, disrupted_days=0)
        return True
    days = standing.disrupted_days + schedule.is_trading_day(day, market.calendar)
    ledger.standing = evolve(standing, disrupted_days=days)
    if standing.disrupted_days < days == rules.trading_days:
        message = f"the disruption has lasted {days} Trading Days, so last prices give the level"
        ledger.warn("long-disruption", message)
        for id in sorted(standing.insolvent.intersection(ledger.shares) - ledger.determined.keys()):
            if market.panel.close(id, day) is None:
                message = f"{id} is insolvent and has no close, and counts at {ledger.prices[id]}"
                ledger.warn("insolvent-in-disruption", message, id)
    return disruption.is_calculated_despite_disruption(days, rules)


def days_disrupted(ledger: Ledger) -> int:
    """For how many Trading Days up to today a new basket has been disrupted."""
    market, days, day = ledger.market, 0, ledger.day
    rules = market.spec.disruption
    while days < rules.trading_days and any(
        (row.id is None or row.id in ledger.shares)
        and disruption.is_market_disruption(row, rules, day)
        for row in market.common.disruptions(day)
    ):
        days += schedule.is_trading_day(day, market.calendar)
        day = market.calendar.shift(day, -1)
    return days


def published(ledger: Ledger) -> Decimal:
    """The day's level: from numpy where that is sure to equal the clauses', else from them."""
    spec = ledger.market.spec
    if not is_tracing() and ledger.standing.currencies == ledger.market.foreign:
        sure = ledger.market.sheet.rounded_value(
            ledger.shares, ledger.day, ledger.overrides, ledger.rates, spec.level_places
        )
        if sure is not None:
            return sure
    return level.published_level(level.index_value(ledger.shares, ledger.all_prices()), spec)
