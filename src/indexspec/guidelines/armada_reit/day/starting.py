"""A published basket as positions, with what the data adds: reserves and changes that wait."""

import datetime
from collections.abc import Callable

from attrs import evolve

from indexspec.guidelines.common import ONE_DAY
from indexspec.guidelines.common.starting import not_ordinary
from indexspec.methods.ex_dates import ends_listing, share_ratio
from indexspec.model.actions import Merger, Rights, ShareChange, Spinoff
from indexspec.model.baskets import PublishedBasket
from indexspec.model.errors import IndexSpecError, InputError
from .. import maintenance, share_changes
from ..actions import Handout
from ..decisions import Addition, Removal
from ..lookups import ArmadaMarket, named
from ..operations import position_of
from ..review import snapshots, timetable
from ..review.weights import Composition
from ..schedule import ReviewDays
from ..state import ArmadaState, Position
from . import rebalancing
from .today import Today


def take_basket(today: Today, state: ArmadaState, basket: PublishedBasket) -> ArmadaState:
    """An empty state with the basket's components, unless more is under way than it can tell."""
    market, day, held = today.market, basket.date, basket.held
    last = timetable.last_to_reach(market, "implementation", day)
    since = snapshots.date_for(market, last) or last.days.selection
    _require_no_passing_spinoff(market, basket)
    _check_factors(today, basket, last.days, since)
    _check_members(today, last.days.implementation)
    lines = {id: _line(market, basket, id, last.days, since) for id in held}
    prices = {id: held[id].price / market.rate(x.currency, day) for id, x in lines.items()}
    return evolve(state, date=day, positions=lines, prices=prices, incumbents=frozenset(held))


def take_review(today: Today, state: ArmadaState, last: Callable[[], Composition]) -> ArmadaState:
    """The last review gives the selection list, and each component's country and tax rate."""
    try:
        new = last()
    except IndexSpecError as error:
        message = (
            "until the next review there is no selection list for replacements and mergers, and "
            f"no component has a country or tax rate of its own, since {error.cause}"
        )
        today.warn("basket-incomplete", message)
        return state
    for id, known in {**new.reserves, **new.components}.items():
        if line := state.positions.get(id):
            line = evolve(line, country=known.country, withholding=known.withholding)
            state = state.holding(id, line)
    return rebalancing.take_list(today.market, state, new)


def _line(
    market: ArmadaMarket, basket: PublishedBasket, id: str, days: ReviewDays, since: datetime.date
) -> Position:
    """A component with the share changes `since` a review's snapshot that have yet to count."""
    line = held = evolve(position_of(basket.held[id]), currency=market.currency(id))
    for row in (x for x in market.actions_of(id) if since < x.date <= basket.date):
        if isinstance(row, ShareChange) and not row.from_merger:
            line = share_changes.after_share_change(line, row, market.calendar, market.spec)
            due = line.pending[-1].due
            line = held if _is_reviewed(row, days) or (due and due <= basket.date) else line
        elif line.waiting and (share_ratio(row) or isinstance(row, Rights | ShareChange | Merger)):
            why = f"a share_change of {id} still waits, and its {row.tag} has come since"
            raise not_ordinary(basket, why, f"Take a basket from before {row.date}")
    return line


def _is_reviewed(row: ShareChange, days: ReviewDays) -> bool:
    """Whether a review's shares include a change. One that missed the announcement still waits."""
    is_in_time = row.from_merger or (row.announced or row.date) <= days.announcement
    return is_in_time and row.date <= days.implementation


def _require_no_passing_spinoff(market: ArmadaMarket, basket: PublishedBasket) -> None:
    for row in market.actions.between(datetime.date.min, basket.date):
        if isinstance(row, Spinoff) and row.other in basket.held:
            first = max(row.date, market.data.require_prices().dates[0])
            days = market.calendar.between(first, basket.date)
            closes = sum(market.close(row.other, day) is not None for day in days)
            closes += len(market.calendar.between(row.date, first)[:-1])  # before the prices
            if not maintenance.spun_off_leaves(closes - 1, market.spec.maintenance):
                raise not_ordinary(basket, f"{row.other} is spun off, and may be about to leave")


def _check_factors(
    today: Today, basket: PublishedBasket, days: ReviewDays, since: datetime.date
) -> None:
    """The product q x ff x cf is enough, until an event changes q or ff alone."""
    market, day = today.market, basket.date
    bare = {id for id, x in basket.held.items() if None in (x.free_float, x.cap_factor)}
    if not bare:
        return
    later = (x for x in timetable.around(market, "implementation", day) if x > day)
    until = min(later, default=day)
    for row in market.actions.between(since, until):
        is_waiting = isinstance(row, ShareChange) and not _is_reviewed(row, days)
        is_open = is_waiting or (isinstance(row, Merger) and row.date > day)
        if is_open and bare & {row.id, getattr(row, "other", None)}:
            cause = f"the {row.tag} of {row.id} on {row.date} needs a basket with factors"
            raise InputError(cause, row.source, "Give shares outstanding, free_float, cap_factor")
    message = f"without free_float and cap_factor, a share change or merger up to {until} would"
    today.warn("basket-incomplete", f"{message} be misweighted; none is on file")


def _check_members(today: Today, reviewed: datetime.date) -> None:
    """A review under way favours the components of its selection day, which may have changed."""
    selected = timetable.latest(today.market, "selection", today.day)
    if selected is None or selected < reviewed:
        return
    actions = today.market.actions.between(selected - ONE_DAY, today.day)
    decided = today.market.decisions.between(selected - ONE_DAY, today.day)
    changes = [x.id for x in actions if ends_listing(x) or isinstance(x, Handout)]
    changes += (x.id for x in decided if isinstance(x, Addition | Removal))
    if changes:
        message = (
            f"the review takes these components for those of {selected}, despite the events of "
            f"{named(changes)} since. If they changed any, take a basket from before that day"
        )
        today.warn("basket-incomplete", message)
