"""Accounting for the weekdays that are no Calculation Days."""

import datetime
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from indexspec.guidelines.common import ONE_DAY, Cite
from indexspec.model.errors import CalendarError, InputError, InsufficientHistoryError
from ..days import days_of_history
from ..lookups import FundMarket, Gap, Today
from ..state import AltFundsState

# The holidays of several countries around Easter or Christmas close up to a week in a row.
_USUAL_GAP = 5
_ADD_NAVS = "Add the NAVs, or a substitution to decisions.csv"


def require_start(market: FundMarket) -> None:
    """Refuse a start that is no Calculation Day, or has too few of them before it."""
    days, start, prices = market.days, market.spec.start, market.data.require_prices()
    if absent := [id for id in market.without_nav(start) if id not in prices.columns]:
        remedy = "Add them to the prices under these ids, or name other funds in a spec file"
        raise InputError(f"there are no NAVs for {', '.join(absent)}", remedy=remedy)
    if (ending := market.termination) and ending.date < start:
        cause = f"the index is terminated as of {ending.date}, before its start {start}"
        raise InputError(cause, ending.source, "Check that date, or use an earlier --start")
    market.calendar.is_business_day(start)  # refuses a date outside the calendar
    needed, found = days_of_history(market.spec.volatility), bisect_left(days, start)
    if found < needed:
        basket_start = market.spec.basket.start
        has_room = len(market.calendar.between(basket_start, start - ONE_DAY)) >= needed
        remedy = "Add NAVs" if has_room else "Start the basket earlier in a spec file"
        raise InsufficientHistoryError(
            f"the first exposure needs NAVs of all funds on {needed} calculation days before "
            f"the start {start}, and from the basket's start {basket_start} there are {found}",
            remedy=f"{remedy}, or use --start {days[needed]} or later" if days[needed:] else remedy,
        )
    if start not in days:
        why = f": {obstacle[0]}" if (obstacle := _obstacle(market, start, start)) else ""
        remedy = f"The next one is {days[found]}" if days[found:] else f"The last one is {days[-1]}"
        raise CalendarError(f"the start {start} is not a calculation day{why}", remedy=remedy)


def days_after(market: FundMarket, day: datetime.date) -> Sequence[datetime.date]:
    """The Calculation Days after a day, or an error that says what is in their way."""
    later = market.days[bisect_right(market.days, day) :]
    last = market.data.require_prices().dates[-1]
    if not later and (why := _obstacle(market, day + ONE_DAY, last)):
        raise InputError(f"there is no day to calculate after {day}: {why[0]}", remedy=why[1])
    return later


def look_back(today: Today, state: AltFundsState) -> None:
    """Record the index holidays since the previous Calculation Day."""
    gap = today.market.gap(state.date + ONE_DAY, today.day - ONE_DAY)
    for day, ids in gap.items():
        detail = f"{day} has no NAV for {', '.join(ids)}"
        today.note("missing_nav", Cite("1.4.calculation-day"), detail=detail)
    if len(gap) > _USUAL_GAP:
        if not state.gap_warned:  # the state was saved before the gap could be seen
            today.warn("navs-stop", _no_level(f"until {today.day}", gap), on=state.date)
        change = f"the change since {state.date} counts as one day's return in the volatility"
        today.warn("navs-resume", f"{change}, since {_lacking(gap)}")


def look_ahead(today: Today) -> bool:
    """Say why no level follows, or none soon; true if NAVs are missing. It decides no figure."""
    market = today.market
    day, days = today.day, market.days
    if day < days[-1]:
        following = days[bisect_right(days, day)]
        gap = market.gap(day + ONE_DAY, following - ONE_DAY)
        if is_long := len(gap) > _USUAL_GAP:
            today.warn("navs-stop", _no_level(f"until {following}", gap))
        return is_long
    last = market.data.require_prices().dates[-1]
    if gap := market.gap(day + ONE_DAY, last):
        today.warn("navs-stop", _no_level(f"although prices run to {last}", gap))
    if (ending := market.termination) and ending.date <= last:
        today.note(ending.tag, Cite("5.4"), row=ending)
        message = f"this is the last level: the index is terminated as of {ending.date}"
        today.warn("terminated", message, row=ending)
        today.account_for(market.decisions.between(day, day.max), "it follows the last level")
    elif not gap and market.calendar.count(day, last):
        message = f"no level follows: the days up to {last} are index holidays by decision"
        today.warn("index-holiday", message)
    return bool(gap)


def _obstacle(
    market: FundMarket, first: datetime.date, last: datetime.date
) -> tuple[str, str] | None:
    """Why no weekday of a span is a Calculation Day, and the remedy."""
    if gap := market.gap(first, last):
        return _lacking(gap), _ADD_NAVS
    if (ending := market.termination) and ending.date < max(first, last):
        return f"the index is terminated as of {ending.date}", "See decisions.csv"
    if market.calendar.between(first, last):
        return f"an index_holiday is decided up to {last}", "Add NAVs for the days after it"
    return None


def _no_level(how_long: str, gap: Gap) -> str:
    return f"no level follows {how_long}, since {_lacking(gap)}. {_ADD_NAVS}"


def _lacking(gap: Gap) -> str:
    spells = []
    for id in sorted({id for ids in gap.values() for id in ids}):
        first, *later = (day for day, ids in gap.items() if id in ids)
        days = f"{len(later) + 1} days from {first} to {later[-1]}" if later else first
        spells.append(f"{id} has no NAV for {days}")
    return " and ".join(spells)
