"""What the engine asks of a guideline."""

import datetime
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from types import UnionType
from typing import ClassVar, Generic, TypeVar

from attrs import frozen

from indexspec.methods.calendars import find_calendar
from indexspec.model.actions import CorporateAction
from indexspec.model.baskets import PublishedBasket
from indexspec.model.calendar import Calendar, ScheduledDay
from indexspec.model.data import MarketData
from indexspec.model.errors import CalendarError, InputError, InsufficientHistoryError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import Quote, Record
from indexspec.model.results import Caution, Event, Holdings, Level, Review, Reweighting
from indexspec.model.spec import Spec

SpecT = TypeVar("SpecT", bound=Spec)
StateT = TypeVar("StateT")


@frozen(kw_only=True)
class Step(Generic[StateT]):
    """One day's outcome. `level` is None while only an underlying basket is being calculated."""

    state: StateT
    level: Level | None
    rebalanced: bool = False
    changes: tuple[Event | Reweighting, ...] = ()
    reviews: tuple[Review, ...] = ()
    warnings: tuple[Caution, ...] = ()


@frozen
class QuietDays(Generic[StateT]):
    """Days that keep the members and bring no review or warning, with the state after the last."""

    levels: Sequence[Level]
    events: Callable[[], Sequence[Event]]
    state: StateT


class Guideline(ABC, Generic[SpecT, StateT]):
    """A guideline bound to a spec and data. Every method is pure; the engine holds the state.

    The state is a frozen attrs value that survives JSON and carries all that a day needs of the
    days before, last prices included.
    """

    spec_type: ClassVar[type[Spec]] = Spec
    state_type: ClassVar[type]
    tables: ClassVar[Mapping[str, type[Record] | UnionType]] = FrozenMap()
    """The tables read besides prices: a row class, or a union told apart by a `type` column."""
    rate_columns: ClassVar[tuple[str, ...]] = ()
    """The headings to take from a file of rates with several tenors."""
    reads_volumes: ClassVar[bool] = True
    """If not, a column of volumes that fails to parse is no error."""

    def __init__(self, spec: SpecT, data: MarketData) -> None:
        self.spec = spec
        self.data = data
        self.calendar: Calendar = find_calendar(spec.calendar, data.calendars)

    def first_day(self) -> datetime.date:
        """The first day to calculate, which precedes the start if the index needs history."""
        start, prices = self.spec.start, self.data.require_prices()
        if not self.calendar.is_business_day(start):
            remedy = f"The next one is {self.calendar.following(start)}"
            raise CalendarError(f"the start {start} is not a business day", remedy=remedy)
        if not prices.dates[0] <= start <= prices.dates[-1]:
            raise InsufficientHistoryError(
                f"the index starts on {start}, but prices run from {prices.dates[0]} to "
                f"{prices.dates[-1]}",
                remedy="Add prices, choose another day with --start, or give a --basket",
            )
        return start

    def days_after(self, day: datetime.date) -> Sequence[datetime.date]:
        """The calculation days after `day`, up to the last day with prices."""
        last = self.data.require_prices().dates[-1]
        return self.calendar.between(day + datetime.timedelta(days=1), last)

    @abstractmethod
    def first_step(self, day: datetime.date) -> Step[StateT]:
        """Calculate the first day."""

    @abstractmethod
    def step(self, state: StateT, day: datetime.date) -> Step[StateT]:
        """Calculate a day from the state of the calculation day before it."""

    @abstractmethod
    def holdings(self, state: StateT) -> Holdings:
        """The basket in a state."""

    def quiet_days(
        self, state: StateT, first: datetime.date, last: datetime.date
    ) -> QuietDays[StateT] | None:
        """What `step` gives for the days from `first` on, as far as that is quicker all at once."""
        return None

    def basket_steps(self, basket: PublishedBasket) -> Mapping[datetime.date, Step[StateT]]:
        """In place of the first day: the close of a basket's day, with its level.

        Any earlier calculation days that it needs come first, in order and without a level.
        """
        raise InputError(f"{self.spec.name} cannot start from a basket")

    def review(self, day: datetime.date, previous: Callable[[], StateT | None]) -> Review:
        """Select and weight for a selection day.

        `previous` calculates the state of the day before, so call it only if members matter. It
        gives None if the index had not started.
        """
        raise InputError(f"{self.spec.name} has no selection to review")

    def due(self, action: CorporateAction) -> datetime.date:
        """The day on which an action is taken up, after which it comes too late for a state."""
        return action.date

    def schedule(self, year: int) -> Sequence[ScheduledDay]:
        """The scheduled days of a year."""
        return ()

    def keywords(self) -> Sequence[str]:
        """The keywords to count when filings are read."""
        return ()

    def intraday_step(self, state: StateT, day: datetime.date) -> Step[StateT]:
        """Calculate a day that is still trading, whose current prices stand as its closes."""
        return self.step(state, day)

    def intraday_price(self, quote: Quote) -> Decimal:
        """The price that the guideline takes from a bid and an ask."""
        raise InputError(f"{self.spec.name} is valued at traded prices, not at bid and ask")

    @classmethod
    def example(cls) -> Mapping[str, str]:
        """A seeded, synthetic data folder for the built-in spec: the text of each file."""
        raise InputError("this guideline has no example data")
