"""The public ways to calculate: a run, one day, one review, an intraday value, a schedule."""

import datetime
from collections.abc import Callable, Collection, Iterable, Mapping
from decimal import Decimal
from typing import TypeVar

import numpy as np
from attrs import evolve

from indexspec.engine.arguments import require_type
from indexspec.engine.binding import Bound, GuidelineClass, bind, continued, parts_of
from indexspec.engine.loop import calculate, issue, steps
from indexspec.engine.plausibility import of_review
from indexspec.engine.state import content_of
from indexspec.engine.strictness import explained_by, strictness_for
from indexspec.model.calendar import Calendar, ScheduledDay
from indexspec.model.clause import exact
from indexspec.model.converters import Day, Number, day_argument
from indexspec.model.data import MarketData
from indexspec.model.errors import CalendarError, IndexSpecError, InputError
from indexspec.model.fields import to_decimal
from indexspec.model.prices import PricePanel
from indexspec.model.records import Quote
from indexspec.model.results import Level, Result, Review, State
from indexspec.model.spec import Spec

T = TypeVar("T", Result, Review)

_ONE_DAY = datetime.timedelta(days=1)


def run(
    spec: Spec,
    data: MarketData,
    *,
    end: Day | None = None,
    resume: State | None = None,
    guideline: GuidelineClass | None = None,
    strict: bool = False,
    allow: Collection[str] = (),
) -> Result:
    """Calculate from the start, or from the day after `resume`, to `end` or the last prices.

    `guideline` replaces the one that the spec names with a class of your own. With `strict`, a
    warning is a `StrictError` unless `allow` has its code.
    """
    return _issued(bind(spec, data, guideline), strict, allow, lambda x: calculate(x, end, resume))


def step(
    spec: Spec,
    data: MarketData,
    state: State,
    *,
    guideline: GuidelineClass | None = None,
    strict: bool = False,
    allow: Collection[str] = (),
) -> Result:
    """Calculate the one calculation day that follows `state`."""
    require_type(state, State, "the state")

    def one_day(index: Bound) -> Result:
        following = continued(index, state).days_after(state.date)
        return calculate(index, next(iter(following), None), state)

    return _issued(bind(spec, data, guideline), strict, allow, one_day)


def review(
    spec: Spec,
    data: MarketData,
    day: Day,
    *,
    guideline: GuidelineClass | None = None,
    strict: bool = False,
    allow: Collection[str] = (),
) -> Review:
    """Select and weight for one selection day, or for the start."""
    return _issued(bind(spec, data, guideline), strict, allow, lambda x: review_of(x, day))


def _issued(index: Bound, strict: bool, allow: Collection[str], work: Callable[[Bound], T]) -> T:
    """The outcome of a calculation, with its warnings issued, also those before a failure."""
    strictness = strictness_for(type(parts_of(index).inner), strict, allow)
    try:
        outcome = work(index)
    except IndexSpecError as error:
        issue(error.warnings, depth=1)
        raise
    strictness.enforce(outcome.warnings)
    issue(outcome.warnings, depth=1)
    return outcome


@exact
def review_of(index: Bound, day: Day) -> Review:
    """The review of a bound guideline, without issuing its warnings."""
    day = day_argument(day)

    def previous() -> object:
        state = None
        if day > index.first_day():
            for _, outcome in steps(index, day - _ONE_DAY):
                state = outcome.state
        return state

    with explained_by(index.data.warnings):
        outcome = index.review(day, previous)
    doubts = of_review(index, outcome)
    return evolve(outcome, warnings=(*index.data.warnings, *outcome.warnings, *doubts))


@exact
def schedule(
    spec: Spec,
    year: int,
    *,
    calendars: Iterable[Calendar] = (),
    guideline: GuidelineClass | None = None,
) -> tuple[ScheduledDay, ...]:
    """The selection, rebalancing and other scheduled days of a year, in order."""
    index = bind(spec, MarketData(calendars=calendars), guideline)
    first, last = index.calendar.first.year, index.calendar.last.year
    if not first <= year <= last:
        raise CalendarError(
            f"the {index.calendar.name} calendar covers {first} to {last}, not {year}"
        )
    return tuple(sorted(index.schedule(year), key=lambda day: day.date))


def intraday(
    spec: Spec,
    data: MarketData,
    state: State,
    prices: Mapping[str, Number | Quote],
    *,
    guideline: GuidelineClass | None = None,
    strict: bool = False,
    allow: Collection[str] = (),
) -> Level:
    """The level during the business day after `state`, as if it closed at `prices`.

    That day's actions and rebalancing come from `data`. A position without a current price is
    treated as the guideline treats a missing close, unless it has a rule for that.
    """
    index = bind(spec, data, guideline)
    return _issued(index, strict, allow, lambda x: intraday_of(x, state, prices)).levels[-1]


@exact
def intraday_of(index: Bound, state: State, prices: Mapping[str, Number | Quote]) -> Result:
    """The day behind `intraday`, without issuing its warnings."""
    require_type(state, State, "the state")
    held = continued(index, state).holdings(content_of(state, index)).shares
    day = index.calendar.shift(state.date, 1)
    current = {id: _current_price(index, id, price) for id, price in prices.items()}
    known = {*held, *(index.data.prices.ids if index.data.prices else ())}
    if known.isdisjoint(current):
        raise InputError(
            "an intraday value needs at least one current price of a known id",
            remedy=f"Use the ids of the data, such as {min(held)}" if held else "",
        )
    panel = _with_day(index.data.prices, day, current)
    trading = type(index)(index.spec, evolve(parts_of(index).given, prices=panel))
    return calculate(trading, day, state, intraday=True)


def _current_price(index: Bound, id: str, price: Number | Quote) -> Decimal:
    if isinstance(price, Quote):
        return index.intraday_price(price)
    try:
        return to_decimal(price)
    except InputError as error:
        raise InputError(f"the price of {id} {error.cause}") from None


def _with_day(
    history: PricePanel | None, day: datetime.date, prices: Mapping[str, Decimal]
) -> PricePanel:
    if history is None:
        return PricePanel.from_series({id: {day: price} for id, price in prices.items()})
    dates = tuple(earlier for earlier in history.dates if earlier < day)
    ids = (*history.ids, *sorted(prices.keys() - history.columns.keys()))
    cells = np.full((2, len(dates) + 1, len(ids)), np.nan)
    for layer, known in enumerate((history.closes, history.volumes)):
        if known is not None:
            cells[layer, :-1, : len(history.ids)] = known[: len(dates)]
    cells[0, -1] = [float(prices.get(id, np.nan)) for id in ids]
    return PricePanel(
        dates=(*dates, day),
        ids=ids,
        closes=cells[0],
        volumes=None if history.volumes is None else cells[1],
        currencies=history.currencies,
    )
