"""A published basket as positions, with what the data adds: reserves and changes that wait."""

import datetime
from collections.abc import Callable

from attrs import evolve

from indexspec.guidelines.common import ONE_DAY, Journal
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
from ..review import timetable
from ..review.timetable import Occasion
from ..review.weights import Composition
from ..state import Position
from . import rebalancing
from .basket import Basket


def basket_of(
    market: ArmadaMarket,
    published: PublishedBasket,
    start: Occasion,
    compose: Callable[[Occasion], Composition],
    journal: Journal,
) -> Basket:
    """The components, and the selection list of the last review as it stands on their day."""
    day, held = published.date, published.held
    _require_no_passing_spinoff(market, published)
    _check_factors(market, published, journal)
    _check_members(market, day, journal)
    implemented = _latest(market, "implementation", day)
    lines = {id: _line(market, published, id, implemented or market.spec.start) for id in held}
    prices = {id: held[id].price / market.rate(x.currency, day) for id, x in lines.items()}
    is_early = market.spec.readings.selection_list == "announced"
    listed = _latest(market, "announcement", day) if is_early else implemented
    last = timetable.quarterly(market, listed.year, listed.month) if listed else start
    try:
        new = compose(last.as_of(day))
    except IndexSpecError as error:
        message = (
            "until the next review there is no selection list for replacements and mergers, and "
            f"no component has a country or tax rate of its own, since {error.cause}"
        )
        journal.warn("basket-incomplete", message)
        return Basket(date=day, positions=lines, prices=prices)
    for id, known in {**new.reserves, **new.components}.items():
        if id in lines:
            lines[id] = evolve(lines[id], country=known.country, withholding=known.withholding)
    basket = Basket(date=day, positions=lines, prices=prices)
    return rebalancing.take_list(market, basket, new, basket)


def _scheduled(market: ArmadaMarket, event: str, day: datetime.date) -> list[datetime.date]:
    calendar = market.calendar
    years = range(max(day.year - 1, calendar.first.year), min(day.year + 1, calendar.last.year) + 1)
    return [x.date for year in years for x in timetable.of_year(market, year) if x.event == event]


def _latest(market: ArmadaMarket, event: str, day: datetime.date) -> datetime.date | None:
    passed = (x for x in _scheduled(market, event, day) if market.spec.start < x <= day)
    return max(passed, default=None)


def _line(
    market: ArmadaMarket, published: PublishedBasket, id: str, since: datetime.date
) -> Position:
    """A component with the share changes since a review that the basket has yet to take up."""
    line = held = evolve(position_of(published.held[id]), currency=market.currency(id))
    for row in (x for x in market.actions_of(id) if since < x.date <= published.date):
        if isinstance(row, ShareChange) and not row.from_merger:
            line = share_changes.after_share_change(line, row, market.calendar, market.spec)
            due = line.pending[-1].due
            line = held if due and due <= published.date else line
        elif line.waiting and (share_ratio(row) or isinstance(row, Rights | ShareChange | Merger)):
            why = f"a share_change of {id} still waits, and its {row.tag} has come since"
            raise not_ordinary(published, why, f"Take a basket from before {row.date}")
    return line


def _require_no_passing_spinoff(market: ArmadaMarket, published: PublishedBasket) -> None:
    for row in market.actions.between(datetime.date.min, published.date):
        if isinstance(row, Spinoff) and row.other in published.held:
            first = max(row.date, market.data.require_prices().dates[0])
            days = market.calendar.between(first, published.date)
            closes = sum(market.close(row.other, day) is not None for day in days)
            closes += len(market.calendar.between(row.date, first)[:-1])  # before the prices
            if not maintenance.spun_off_leaves(closes - 1, market.spec.maintenance):
                raise not_ordinary(published, f"{row.other} is spun off, and may be about to leave")


def _check_factors(market: ArmadaMarket, published: PublishedBasket, journal: Journal) -> None:
    """The product q x ff x cf is enough, until an event changes q or ff alone."""
    day = published.date
    bare = {id for id, x in published.held.items() if None in (x.free_float, x.cap_factor)}
    if not bare:
        return
    since = _latest(market, "implementation", day) or market.spec.start
    until = min((x for x in _scheduled(market, "implementation", day) if x > day), default=day)
    for row in market.actions.between(since, until):
        is_open = isinstance(row, ShareChange) or (isinstance(row, Merger) and row.date > day)
        if is_open and bare & {row.id, getattr(row, "other", None)}:
            cause = f"the {row.tag} of {row.id} on {row.date} needs a basket with factors"
            raise InputError(cause, row.source, "Give shares outstanding, free_float, cap_factor")
    message = f"without free_float and cap_factor, a share change or merger up to {until} would"
    journal.warn("basket-incomplete", f"{message} be misweighted; none is on file")


def _check_members(market: ArmadaMarket, day: datetime.date, journal: Journal) -> None:
    """A review under way favours the components of its selection day, which may have changed."""
    selected = _latest(market, "selection", day)
    if selected is None or selected < (_latest(market, "implementation", day) or selected):
        return
    actions = market.actions.between(selected - ONE_DAY, day)
    decided = market.decisions.between(selected - ONE_DAY, day)
    changes = [x.id for x in actions if ends_listing(x) or isinstance(x, Handout)]
    changes += (x.id for x in decided if isinstance(x, Addition | Removal))
    if changes:
        message = (
            f"the review takes these components for those of {selected}, despite the events of "
            f"{named(changes)} since. If they changed any, take a basket from before that day"
        )
        journal.warn("basket-incomplete", message)
