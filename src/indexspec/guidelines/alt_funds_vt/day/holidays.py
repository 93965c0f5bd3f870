"""Finding the Calculation Days, and accounting for the weekdays that are none."""

import datetime
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence

from indexspec.guidelines.common import ONE_DAY, Cite, Journal
from indexspec.model.errors import CalendarError, InputError, InsufficientHistoryError
from ..days import days_of_history, is_calculation_day, is_withheld
from ..decisions import IndexHoliday, Termination
from ..state import AltFundsState
from .navs import FundMarket, funds_on

Days = Sequence[datetime.date]
Gap = Mapping[datetime.date, tuple[str, ...]]

# The holidays of several countries around Easter or Christmas close up to a week in a row.
_USUAL_GAP = 5
_ADD_NAVS = "Add the NAVs, or a substitution to decisions.csv"


def calculation_days(market: FundMarket) -> Days:
    """All that the NAVs at hand allow, from the Basket Start Date on."""
    dates = market.data.require_prices().dates
    weekdays = _open_days(market, max(dates[0], market.spec.basket.start), dates[-1])
    return [x for x in weekdays if is_calculation_day(x, _without_nav(market, x), market.calendar)]


def days_after(market: FundMarket, days: Days, day: datetime.date) -> Days:
    """The Calculation Days after a day, or an error that says what is in their way."""
    later, last = days[bisect_right(days, day) :], market.data.require_prices().dates[-1]
    if not later and (why := _obstacle(market, day + ONE_DAY, last)):
        raise InputError(f"there is no day to calculate after {day}: {why[0]}", remedy=why[1])
    return later


def require_start(market: FundMarket, days: Days) -> None:
    """Refuse a start that is no Calculation Day, or has too few of them before it."""
    start, prices = market.spec.start, market.data.require_prices()
    if absent := [id for id in _without_nav(market, start) if id not in prices.columns]:
        remedy = "Add them to the prices under these ids, or name other funds in a spec file"
        raise InputError(f"there are no NAVs for {', '.join(absent)}", remedy=remedy)
    if (ending := _termination(market)) and ending.date < start:
        cause = f"the index is terminated as of {ending.date}, before its start {start}"
        raise InputError(cause, ending.source, "Check that date, or use an earlier --start")
    _require_history(market, days)
    if start not in days:
        obstacle, later = _obstacle(market, start, start), days[bisect_right(days, start) :]
        why = f": {obstacle[0]}" if obstacle else ""
        remedy = f"The next one is {later[0]}" if later else f"The last one is {days[-1]}"
        raise CalendarError(f"the start {start} is not a calculation day{why}", remedy=remedy)


def look_back(market: FundMarket, state: AltFundsState, journal: Journal) -> None:
    """Record the index holidays since the previous Calculation Day."""
    gap = _gap(market, state.date + ONE_DAY, journal.day - ONE_DAY)
    for day, ids in gap.items():
        detail = f"{day} has no NAV for {', '.join(ids)}"
        journal.note("missing_nav", Cite("1.4.calculation-day"), detail=detail)
    if len(gap) > _USUAL_GAP:
        if not state.gap_warned:  # the state was saved before the gap could be seen
            journal.warn("navs-stop", _no_level(f"until {journal.day}", gap), on=state.date)
        change = f"the change since {state.date} counts as one day's return in the volatility"
        journal.warn("navs-resume", f"{change}, since {_lacking(gap)}")


def look_ahead(market: FundMarket, days: Days, journal: Journal) -> bool:
    """Say why no level follows, or none soon; true if NAVs are missing. It decides no figure."""
    day, last = journal.day, market.data.require_prices().dates[-1]
    if day < days[-1]:
        following = days[bisect_right(days, day)]
        gap = _gap(market, day + ONE_DAY, following - ONE_DAY)
        if len(gap) > _USUAL_GAP:
            journal.warn("navs-stop", _no_level(f"until {following}", gap))
        return len(gap) > _USUAL_GAP
    if gap := _gap(market, day + ONE_DAY, last):
        journal.warn("navs-stop", _no_level(f"although prices run to {last}", gap))
    if (ending := _termination(market)) and ending.date <= last:
        journal.note(ending.tag, Cite("5.4"), row=ending)
        message = f"this is the last level: the index is terminated as of {ending.date}"
        journal.warn("terminated", message, row=ending)
        journal.account_for(market.decisions.between(day, day.max), "it follows the last level")
    elif not gap and market.calendar.count(day, last):
        message = f"no level follows: the days up to {last} are index holidays by decision"
        journal.warn("index-holiday", message)
    return bool(gap)


def _no_level(how_long: str, gap: Gap) -> str:
    return f"no level follows {how_long}, since {_lacking(gap)}. {_ADD_NAVS}"


def _require_history(market: FundMarket, days: Days) -> None:
    start, basket_start = market.spec.start, market.spec.basket.start
    market.calendar.is_business_day(start)  # refuses a date outside the calendar
    needed, found = days_of_history(market.spec.volatility), bisect_left(days, start)
    if found < needed:
        has_room = len(market.calendar.between(basket_start, start - ONE_DAY)) >= needed
        remedy = "Add NAVs" if has_room else "Start the basket earlier in a spec file"
        raise InsufficientHistoryError(
            f"the first exposure needs NAVs of all funds on {needed} calculation days before "
            f"the start {start}, and from the basket's start {basket_start} there are {found}",
            remedy=f"{remedy}, or use --start {days[needed]} or later" if days[needed:] else remedy,
        )


def _obstacle(
    market: FundMarket, first: datetime.date, last: datetime.date
) -> tuple[str, str] | None:
    """Why no weekday of a span is a Calculation Day, and the remedy."""
    if gap := _gap(market, first, last):
        return _lacking(gap), _ADD_NAVS
    if (ending := _termination(market)) and ending.date < max(first, last):
        return f"the index is terminated as of {ending.date}", "See decisions.csv"
    if market.calendar.between(first, last):
        return f"an index_holiday is decided up to {last}", "Add NAVs for the days after it"
    return None


def _termination(market: FundMarket) -> Termination | None:
    return next(iter(market.decided(Termination)), None)


def _open_days(market: FundMarket, first: datetime.date, last: datetime.date) -> Days:
    if first > last or not (weekdays := market.calendar.between(first, last)):
        return ()
    holidays, ending = market.decided(IndexHoliday, until=last), _termination(market)
    return [day for day in weekdays if not is_withheld(day, holidays, ending)]


def _without_nav(market: FundMarket, day: datetime.date) -> tuple[str, ...]:
    ids = [fund.id for fund in funds_on(market, day)]
    navs = market.closes(ids, day)
    return tuple(id for id in ids if id not in navs)


def _gap(market: FundMarket, first: datetime.date, last: datetime.date) -> Gap:
    """The funds that keep each weekday of a span from being a Calculation Day."""
    weekdays = _open_days(market, first, last)
    return {day: ids for day in weekdays if (ids := _without_nav(market, day))}


def _lacking(gap: Gap) -> str:
    spells = []
    for id in sorted({id for ids in gap.values() for id in ids}):
        first, *later = (day for day, ids in gap.items() if id in ids)
        days = f"{len(later) + 1} days from {first} to {later[-1]}" if later else first
        spells.append(f"{id} has no NAV for {days}")
    return " and ".join(spells)
