"""Hypothesis strategies for the library's values. Every value drawn is valid, and synthetic."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin

import attrs
from hypothesis import reject
from hypothesis import strategies as st
from hypothesis.strategies import DrawFn, SearchStrategy

from indexspec.methods.calendars import find_calendar
from indexspec.model import fields
from indexspec.model.actions import CorporateAction
from indexspec.model.calendar import RebalancePeriod
from indexspec.model.errors import InputError
from indexspec.model.prices import PricePanel
from indexspec.model.records import ExchangeRate, MarketDisruption, NotionalRate, Quote
from indexspec.model.results import Component, Holdings

__all__ = [
    "business_days",
    "components",
    "corporate_actions",
    "exchange_rates",
    "holdings",
    "ids",
    "market_disruptions",
    "notional_rates",
    "price_panels",
    "prices",
    "quotes",
    "rebalance_periods",
    "weights",
]

T = TypeVar("T", bound=attrs.AttrsInstance)

# Inside every built-in calendar, with room to count days forward and back.
_FIRST, _LAST = datetime.date(2005, 1, 3), datetime.date(2029, 12, 31)
_WEIGHT_PLACES = 6


def ids() -> SearchStrategy[str]:
    """Identifiers that look like tickers."""
    return st.text("ABCDEFGHIJKLMNOPQRSTUVWXYZ", min_size=1, max_size=5)


def business_days(calendar: str = "nyse") -> SearchStrategy[datetime.date]:
    """Business days from 2005 to 2029."""
    return st.dates(_FIRST, _LAST).map(find_calendar(calendar).preceding)


def prices() -> SearchStrategy[Decimal]:
    """Prices from 0.01 to 10,000 with four decimals."""
    return _decimals(100, 100_000_000, 4)


@st.composite
def weights(draw: DrawFn, min_size: int = 1, max_size: int = 20) -> Mapping[str, Decimal]:
    """Weights by id, each above zero, that sum to exactly 1."""
    names = draw(st.lists(ids(), min_size=max(min_size, 1), max_size=max_size, unique=True))
    whole, inner = 10**_WEIGHT_PLACES, len(names) - 1
    cuts = draw(st.sets(st.integers(1, whole - 1), min_size=inner, max_size=inner))
    parts = pairwise((0, *sorted(cuts), whole))
    return {id: _scaled(b - a, _WEIGHT_PLACES) for id, (a, b) in zip(names, parts, strict=True)}


def components() -> SearchStrategy[Component]:
    """Single positions."""
    return _built(Component, price=prices())


@st.composite
def holdings(draw: DrawFn, max_size: int = 20) -> Holdings:
    """Baskets of one or more positions, with a price for each."""
    shares = draw(st.dictionaries(ids(), _of_type(fields.Positive), min_size=1, max_size=max_size))
    closes = {id: draw(prices()) for id in shares}
    return Holdings(date=draw(business_days()), shares=shares, prices=closes)


def corporate_actions(*kinds: type[CorporateAction]) -> SearchStrategy[CorporateAction]:
    """Actions of the given classes, or of all. None is announced after its ex-date."""
    chosen: Sequence[Any] = kinds or get_args(CorporateAction)
    return st.one_of([_built(kind).map(_announced_in_time) for kind in chosen])


@st.composite
def rebalance_periods(draw: DrawFn, calendar: str = "nyse") -> RebalancePeriod:
    """One to ten consecutive business days, beginning up to ten after the selection day."""
    selection_day = draw(business_days(calendar))
    lag, length = draw(st.integers(0, 10)), draw(st.integers(1, 10))
    days = (find_calendar(calendar).shift(selection_day, lag + n) for n in range(length))
    return RebalancePeriod(selection_day=selection_day, days=tuple(days))


@st.composite
def market_disruptions(draw: DrawFn) -> MarketDisruption:
    """Disruptions of every kind, of one id or the market, lasting up to 30 days or continuing."""
    start = draw(business_days())
    ends = st.none() | st.dates(start, start + datetime.timedelta(days=29))
    return draw(_built(MarketDisruption, start=st.just(start), end=ends))


def notional_rates() -> SearchStrategy[NotionalRate]:
    """Rates from -2% to 20%."""
    return _built(NotionalRate, percent=_decimals(-200_000, 2_000_000, 5))


def exchange_rates() -> SearchStrategy[ExchangeRate]:
    """Rates of a few major currencies."""
    currencies = st.sampled_from(("EUR", "GBP", "JPY", "CAD", "CHF"))
    return _built(ExchangeRate, currency=currencies, rate=_decimals(1_000, 3_000_000, 6))


def quotes() -> SearchStrategy[Quote]:
    """A bid, and an ask that is not below it."""
    return st.tuples(prices(), prices()).map(lambda pair: Quote(bid=min(pair), ask=max(pair)))


@st.composite
def price_panels(
    draw: DrawFn, max_ids: int = 5, max_days: int = 30, gaps: bool = False, calendar: str = "nyse"
) -> PricePanel:
    """Closes on consecutive business days that move up to 10% a day, some with volumes.

    With `gaps`, any close after the first day may be missing.
    """
    days = [draw(business_days(calendar))]
    for _ in range(draw(st.integers(1, max_days)) - 1):
        days.append(find_calendar(calendar).shift(days[-1], 1))
    names = draw(st.lists(ids(), min_size=1, max_size=max_ids, unique=True))
    closes = {id: _walk(draw, days, gaps) for id in names}
    volumes = None
    if draw(st.booleans()):
        volumes = {id: {day: draw(st.integers(0, 10**8)) for day in closes[id]} for id in names}
    return PricePanel.from_series(closes, volumes=volumes)


def _walk(
    draw: DrawFn, days: Sequence[datetime.date], gaps: bool
) -> dict[datetime.date, Decimal | None]:
    cents = draw(st.integers(100, 100_000))
    closes: dict[datetime.date, Decimal | None] = {days[0]: _scaled(cents, 2)}
    for day in days[1:]:
        cents += draw(st.integers(-(cents // 10), cents // 10))
        closes[day] = None if gaps and draw(st.integers(0, 4)) == 4 else _scaled(cents, 2)
    return closes


def _announced_in_time(action: CorporateAction) -> CorporateAction:
    late = action.announced is not None and action.announced > action.date
    return attrs.evolve(action, announced=action.date) if late else action


def _scaled(whole: int, places: int) -> Decimal:
    # From text, so that the caller's Decimal context cannot round it.
    return Decimal(f"{whole}e-{places}")


def _decimals(least: int, most: int, places: int) -> SearchStrategy[Decimal]:
    return st.integers(least, most).map(lambda whole: _scaled(whole, places))


def _built(kind: type[T], **given: SearchStrategy[object]) -> SearchStrategy[T]:
    """Draw each field as its annotation says, and keep what the class accepts."""

    def valid(values: Mapping[str, object]) -> T:
        try:
            return kind(**values)
        except InputError:
            reject()

    rest = (field for field in attrs.fields(kind) if field.name not in (*given, "source"))
    drawn = {field.name: _of_type(field.type) for field in rest} | given
    return st.fixed_dictionaries(drawn).map(valid)


def _of_type(annotation: object) -> SearchStrategy[Any]:
    if get_origin(annotation) in (Union, UnionType):
        return st.one_of([_of_type(member) for member in get_args(annotation)])
    if get_origin(annotation) is Literal:
        return st.sampled_from(get_args(annotation))
    known: Mapping[object, SearchStrategy[object]] = {
        NoneType: st.none(),
        bool: st.booleans(),
        datetime.date: business_days(),
        fields.Id: ids(),
        fields.Count: st.integers(0, 390),
        fields.Positive: _decimals(1, 100_000, 2),
        fields.NonNegative: _decimals(0, 10_000_000, 4),
        fields.Proportion: _decimals(0, 10_000, 4),
    }
    return known[annotation]
