"""The latest exchange rate on or before a day."""

import datetime
from bisect import bisect_right
from collections.abc import Iterable

from indexspec.model.errors import InputError
from indexspec.model.records import ExchangeRate


class RateBook:
    """Exchange rates by currency and date."""

    def __init__(self, rates: Iterable[ExchangeRate]) -> None:
        self._rates: dict[str, list[ExchangeRate]] = {}
        for rate in sorted(rates, key=lambda rate: rate.date):
            self._rates.setdefault(rate.currency, []).append(rate)

    def latest(self, currency: str, day: datetime.date) -> ExchangeRate:
        """The rate of that day, or else the last one before it."""
        rates = self._rates.get(currency, [])
        count = bisect_right(rates, day, key=lambda rate: rate.date)
        if not count:
            cause = f"there is no exchange rate for {currency} on or before {day}"
            raise InputError(cause, remedy="Add it to fx.csv as date,currency,rate")
        return rates[count - 1]

    def has_new(self, currency: str, after: datetime.date, until: datetime.date) -> bool:
        """Whether there is a rate dated after one day, up to and including another."""
        rates = self._rates.get(currency, [])
        count = bisect_right(rates, until, key=lambda rate: rate.date)
        return count > 0 and rates[count - 1].date > after
