"""The data as this guideline looks it up."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal

from indexspec.guidelines.armada_reit import level
from indexspec.guidelines.armada_reit.decisions import PriceCorrection
from indexspec.guidelines.armada_reit.parameters import ArmadaSpec
from indexspec.guidelines.decision_book import DecisionBook
from indexspec.methods.ex_dates import ActionBook, restated_shares
from indexspec.methods.exchange_rates import RateBook
from indexspec.model.actions import CorporateAction
from indexspec.model.calendar import Calendar
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from indexspec.model.records import Record

ONE_DAY = datetime.timedelta(days=1)


def cite(clause: str) -> str:
    """A clause id in full."""
    return f"armada-reit/{clause}"


@contextmanager
def blaming(row: Record) -> Iterator[None]:
    """Name the row behind an error that a clause raises about bare numbers."""
    try:
        yield
    except InputError as error:
        if error.source is not None:
            raise
        cause = f"{getattr(row, 'id', '')}: {error.cause}"
        raise type(error)(cause, row.source, error.remedy) from None


class Market:
    """Prices and exchange rates as rounded, with actions and decisions in a fixed order."""

    def __init__(self, spec: ArmadaSpec, data: MarketData, calendar: Calendar) -> None:
        self.spec, self.data, self.calendar = spec, data, calendar
        self.book = ActionBook(data.actions, spec.readings.action_order)
        self._rates = RateBook(data.fx)
        self._actions: dict[str, list[CorporateAction]] = {}
        for action in self.book.between(datetime.date.min, datetime.date.max):
            self._actions.setdefault(action.id, []).append(action)
        self.decisions = DecisionBook(data.decisions)
        self._corrections: dict[datetime.date, dict[str, Decimal]] = {}
        for row in data.rows(PriceCorrection):
            if self.is_open(row.date):
                self._corrections.setdefault(row.date, {})[row.id] = row.price

    def is_open(self, day: datetime.date) -> bool:
        """Whether a day can have closes: a business day, or another with prices on file."""
        calendar, prices = self.calendar, self.data.prices
        if prices and day in prices.rows:
            return True
        return calendar.first <= day <= calendar.last and calendar.is_business_day(day)

    def actions(self, id: str) -> Sequence[CorporateAction]:
        """All actions of one security, in order."""
        return self._actions.get(id, ())

    def closes(self, ids: Iterable[str], day: datetime.date) -> dict[str, Decimal]:
        """The prices of those that traded on a day."""
        panel, corrected = self.data.require_prices(), self._corrections.get(day, {})
        found = {id: panel.close(id, day) for id in ids}
        return level.security_prices(
            {id: close for id, close in found.items() if close is not None},
            {id: price for id, price in corrected.items() if id in found},
            self.spec,
        )

    def corrected(self, id: str, day: datetime.date, close: Decimal) -> Decimal:
        """A close on file, or its correction."""
        return self._corrections.get(day, {}).get(id, close)

    def last_traded(self, id: str, day: datetime.date) -> datetime.date | None:
        """The date of the last close up to a day."""
        found = self.data.prices and self.data.prices.last_close(id, day)
        days = [one for one, prices in self._corrections.items() if id in prices and one <= day]
        return max([*days, found[0]] if found else days, default=None)

    def last_price(self, id: str, day: datetime.date) -> Decimal | None:
        """The last available price, per share as of `day`."""
        traded = self.last_traded(id, day)
        if traded is None:
            return None
        return self.per_share(self.closes([id], traded)[id], id, traded, day)

    def per_share(
        self, amount: Decimal, id: str, as_of: datetime.date, day: datetime.date
    ) -> Decimal:
        """An amount per share of one day, restated through splits to a share of another."""
        # It moves against the number of shares, so it is carried the other way.
        return amount if as_of == day else restated_shares(amount, self.actions(id), day, as_of)

    def currency(self, id: str) -> str:
        """The currency in which a security is quoted."""
        currencies = self.data.prices.currencies if self.data.prices else {}
        return currencies.get(id, self.spec.currency)

    def dated_rate(self, currency: str, day: datetime.date) -> tuple[datetime.date, Decimal]:
        """The last exchange rate up to a day, with its date."""
        if currency == self.spec.currency:
            return day, Decimal(1)
        row = self._rates.latest(currency, day)
        return row.date, level.exchange_rate(row.rate, self.spec)

    def rate(self, id: str, day: datetime.date) -> Decimal:
        """The index currency for one unit of a security's."""
        return self.dated_rate(self.currency(id), day)[1]
