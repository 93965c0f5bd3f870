"""The data of a run, arranged for look-up."""

import datetime
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Generic, TypeVar

from indexspec.methods.decision_book import DecisionBook
from indexspec.methods.entitlements import RightsTest
from indexspec.methods.ex_dates import ActionBook, ends_listing, known_on
from indexspec.methods.exchange_rates import RateBook
from indexspec.model.actions import CorporateAction
from indexspec.model.calendar import Calendar
from indexspec.model.data import MarketData
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import Decision, MarketDisruption
from indexspec.model.spec import Spec

SpecT = TypeVar("SpecT", bound=Spec, covariant=True)
D = TypeVar("D", bound=Decision)
K = TypeVar("K")
T = TypeVar("T")
Corrections = Mapping[str, Mapping[datetime.date, Decimal]]

ONE_DAY = datetime.timedelta(days=1)


class Market(Generic[SpecT]):
    """Closes, exchange rates, actions, decisions and disruptions, whatever the order of rows.

    `corrections` replace closes on file, by id and day. `rights_test` is the guideline's way to
    tell whether rights are taken up, and `due` gives the day on which it applies an action.
    """

    def __init__(
        self,
        spec: SpecT,
        data: MarketData,
        calendar: Calendar,
        *,
        corrections: Corrections = FrozenMap(),
        rights_test: RightsTest = "ex_price",
        due: Callable[[CorporateAction], datetime.date] | None = None,
    ) -> None:
        self.spec, self.data, self.calendar = spec, data, calendar
        self.rights_test = rights_test
        self.actions = ActionBook(data.actions, spec.readings.action_order, due)
        self.decisions = DecisionBook(data.decisions)
        self.rates = RateBook(data.fx)
        self._corrections = corrections
        self._disruptions = sorted(data.disruptions, key=repr)

    def close(self, id: str, day: datetime.date) -> Decimal | None:
        """That day's close in the security's own currency, if it has one."""
        if id in self._corrections and day in self._corrections[id]:
            return self._corrections[id][day]
        return self.data.prices.close(id, day) if self.data.prices else None

    def closes(self, ids: Iterable[str], day: datetime.date) -> dict[str, Decimal]:
        """That day's closes of those that have one."""
        if self._corrections:
            return {id: close for id in ids if (close := self.close(id, day))}
        return self.data.require_prices().closes_on(day, ids)

    def last_close(self, id: str, day: datetime.date) -> tuple[datetime.date, Decimal] | None:
        """The latest close up to a day, with its date, as it was traded."""
        on_file = self.data.prices.last_close(id, day) if self.data.prices else None
        if id not in self._corrections:
            return on_file
        closes = dict([on_file] if on_file else []) | dict(self._corrections[id])
        return max((close for close in closes.items() if close[0] <= day), default=None)

    def currency(self, id: str, remembered: str | None = None) -> str:
        """The currency of a security's prices: as they state it, or else as a state recalls it."""
        stated = self.data.prices.currencies.get(id) if self.data.prices else None
        return stated or remembered or self.spec.currency

    def rate(self, currency: str, day: datetime.date) -> Decimal:
        """The index currency for one unit of another: that day's rate, or the last before it."""
        if currency == self.spec.currency:
            return Decimal(1)
        return self.rates.latest(currency, day).rate

    def actions_of(self, id: str) -> Sequence[CorporateAction]:
        """All actions of one security, by ex-date and in the order of a day."""
        return self.actions.of(id)

    def departure(
        self, id: str, day: datetime.date, ends: Callable[[CorporateAction], bool] = ends_listing
    ) -> CorporateAction | None:
        """The action by which a security is known to have left, on a day or at any time before."""
        return next((x for x in self.actions_of(id) if ends(x) and known_on(x) <= day), None)

    def decided(
        self,
        kind: type[D],
        after: datetime.date = datetime.date.min,
        until: datetime.date = datetime.date.max,
    ) -> list[D]:
        """The decisions of one kind dated after one day, up to and including another."""
        if not self.decisions.rows:  # as in most runs, which ask several times a day
            return []
        return [row for row in self.decisions.between(after, until) if isinstance(row, kind)]

    def disruptions(self, day: datetime.date) -> list[MarketDisruption]:
        """The disruptions on file that are in force on a day."""
        return [row for row in self._disruptions if row.covers(day)]


def grouped(rows: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    """The rows of each key, in their order."""
    groups: dict[K, list[T]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups
