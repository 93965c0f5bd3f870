"""Finding each day's SOFR among the rates on file and those that the state carries."""

import datetime

from indexspec.guidelines.common import ONE_DAY
from indexspec.model.errors import InsufficientHistoryError
from indexspec.model.records import NotionalRate
from ..level import LONGEST_CLOSURE, available_sofr
from ..lookups import FundMarket, Today
from ..state import AltFundsState

_MISSING = (
    "but the rates lack {}, which normally has a SOFR. Add it and any later ones that are "
    "missing, and calculate again"
)
_FILLED = (
    "a holiday whose row only repeats it and so makes it count as published too early. Remove "
    "the rows of days without a SOFR"
)


def last_fixings(
    market: FundMarket, state: AltFundsState, day: datetime.date
) -> list[NotionalRate]:
    """The last two that are dated up to a day, on which alone its rate depends."""
    known = {fixing.date: fixing for fixing in (*state.fixings, *market.fixings.last(2, day))}
    return [known[date] for date in sorted(known)[-2:]]


def rate(today: Today, state: AltFundsState) -> tuple[NotionalRate | None, frozenset[str]]:
    """The SOFR as of the state's day, and the episodes of doubt about it, each warned of once.

    It is looked up a day later, when more may be on file. The start is charged none.
    """
    market = today.market
    day, rate_days, doubts = state.date, market.rate_days, set()
    fixings = last_fixings(market, state, day)
    sofr = available_sofr(day, fixings, today.spec.readings)
    if state.level is None:
        return sofr, frozenset()
    if sofr is None:
        raise InsufficientHistoryError(
            f"the level of {today.day} needs a SOFR that was available on {day}",
            remedy="Give rates.csv every day's SOFR from a week before the start. A rate "
            "counts as published on the next day that has one",
        )

    def warn(code: str, why: str, since: datetime.date | None = None) -> None:
        doubts.add(episode := f"{code} {since}" if since else code)
        if episode not in state.rate_doubts:
            today.warn(code, f"the SOFR of {sofr.date} is used for {day}, {why}", row=sofr)

    last = fixings[-1]
    if rate_days.first + LONGEST_CLOSURE <= sofr.date and day <= rate_days.last:
        for after, until in ((sofr.date, last.date - ONE_DAY), (last.date, day)):
            if after < until and (missing := rate_days.between(after + ONE_DAY, until)):
                warn("missing-rate", _MISSING.format(missing[0]), missing[0])
        if last.date == day and _fills_a_holiday(market, last, sofr):
            warn("filled-rate", _FILLED, day)
    if day - sofr.date > LONGEST_CLOSURE:
        warn("stale-rate", "although it is over a week old")
    return sofr, frozenset(doubts)


def _fills_a_holiday(market: FundMarket, last: NotionalRate, sofr: NotionalRate) -> bool:
    """Whether `last` only repeats a rate on a holiday, and another would be in use without it."""
    if market.rate_days.is_business_day(last.date) or last == sofr or last.percent != sofr.percent:
        return False
    published = market.fixings.latest(market.rate_days.shift(last.date, -2))
    return published is not None and published.percent != sofr.percent
