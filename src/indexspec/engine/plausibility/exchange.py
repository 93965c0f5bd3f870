"""Exchange rates that jump, or that seem to be given the wrong way round."""

import datetime
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from math import inf, sqrt
from operator import attrgetter

import numpy as np
from attrs import evolve

from indexspec.engine.normalising.amounts import HUNDREDTHS
from indexspec.engine.plausibility.distance import move, near
from indexspec.model.memory import Doubt
from indexspec.model.prices import Floats
from indexspec.model.records import ExchangeRate

# The most that a rate moves from one day to the next, and over any length of time.
RATE_JUMP, _LARGEST_JUMP = 0.1, 0.45
# Until a currency has had a few rates, nothing shows that it is a calm one.
_KNOWN_RATES, _EARLY_JUMP = 5, 0.25
# A rate near 1 can be turned over without a jump. Below this, that cannot be told from a move.
_VISIBLE = 0.04
# Generous bounds on the dollars that one unit has been worth since about 1990.
_DOLLARS = {
    "USD": (1, 1),
    "EUR": (0.8, 1.7),
    "GBP": (1, 2.3),
    "CHF": (0.5, 1.5),
    "CAD": (0.6, 1.12),
    "AUD": (0.45, 1.12),
    "NZD": (0.37, 0.92),
    "SGD": (0.5, 0.9),
    "JPY": (0.004, 0.015),
    **dict.fromkeys(("CNY", "DKK", "HKD", "NOK", "SEK"), (0.07, 0.23)),
    **dict.fromkeys(("AED", "BRL", "ILS", "MYR", "PLN", "QAR", "RON", "SAR"), (0.1, 1.25)),
    **dict.fromkeys(("CZK", "MXN", "PHP", "THB", "TWD", "ZAR"), (0.012, 0.42)),
    "INR": (0.007, 0.06),
    "HUF": (0.002, 0.02),
    "KRW": (5e-4, 0.0015),
    "CLP": (7e-4, 0.004),
    "IDR": (4e-5, 6e-4),
    "VND": (3e-5, 2e-4),
    "COP": (1.5e-4, 0.0025),
}


class Exchange:
    """The rates of each currency, in order of date."""

    def __init__(self, rates: Iterable[ExchangeRate], index_currency: str) -> None:
        self._index_currency = index_currency
        self._rates: dict[str, list[ExchangeRate]] = {}
        for rate in sorted(rates, key=attrgetter("date")):
            if rate.currency != index_currency:
                self._rates.setdefault(rate.currency, []).append(rate)

    def latest(self, currency: str, day: datetime.date, count: int = 1) -> Sequence[ExchangeRate]:
        """The last few rates up to a day."""
        rates = self._rates.get(currency, [])
        end = bisect_right(rates, day, key=attrgetter("date"))
        return rates[max(0, end - count) : end]

    def on(self, currency: str, dates: Sequence[datetime.date]) -> Floats:
        """The rate in force on each day, or NaN."""
        if currency == self._index_currency:
            return np.ones(len(dates))
        found = (self.latest(currency, day) for day in dates)
        return np.array([_value(rates[0]) if rates else np.nan for rates in found])

    def remembered(self, day: datetime.date) -> tuple[ExchangeRate, ...]:
        """What `jumps` needs of the rates up to a day."""
        last = (
            rate for name in sorted(self._rates) for rate in self.latest(name, day, _KNOWN_RATES)
        )
        return tuple(evolve(rate, source=None) for rate in last)

    def jumps(self) -> Iterator[Doubt]:
        """A doubt for each jump, except one that goes straight back."""
        for rates in self._rates.values():
            values = np.array([_value(rate) for rate in rates])
            for n in (np.flatnonzero(np.abs(np.diff(np.log(values))) > _VISIBLE) + 1).tolist():
                earlier, before, rate = rates[max(0, n - 2)], rates[n - 1], rates[n]
                limit = RATE_JUMP if n >= _KNOWN_RATES else _EARLY_JUMP
                returns = _jump(earlier, before, limit) and not _jump(earlier, rate, limit)
                if not returns and (cause := _jump(before, rate, limit)):
                    yield _doubt("fx-jump", rate, f"after {before.rate}", cause)

    @cached_property
    def ever_inverted(self) -> Sequence[str]:
        """The currencies for which `inverted` may find something."""
        extremes = {
            name: [end(rates, key=attrgetter("rate")) for end in (min, max)]
            for name, rates in sorted(self._rates.items())
        }
        return [name for name, ends in extremes.items() if not all(map(self._is_usual, ends))]

    def inverted(self, currency: str, day: datetime.date) -> Doubt | None:
        """A doubt if the rate in force fits its currency only turned over, or in another unit."""
        for rate in self.latest(currency, day):
            value, (least, most) = _value(rate), self._bounds(currency)
            causes: Mapping[str, float] = {
                f"is it upside down? Give {self._index_currency} for one {currency}": 1 / value,
                "is it for 100 units?": value / 100,
                "is it 100 times too small?": value * 100,
            }
            for cause, other in causes.items():
                if least <= other <= most and not self._is_usual(rate):
                    remark = f"{self._index_currency}, far from its usual worth"
                    return evolve(_doubt("fx-inverted", rate, remark, cause), date=day)
        return None

    def _is_usual(self, rate: ExchangeRate) -> bool:
        least, most = self._bounds(rate.currency)
        return least <= rate.rate <= most

    def _bounds(self, currency: str) -> tuple[float, float]:
        theirs, ours = _dollars(currency), _dollars(self._index_currency)
        return (theirs[0] / ours[1], theirs[1] / ours[0]) if theirs and ours else (0, inf)


def _value(rate: ExchangeRate) -> float:
    """A Decimal may be more extreme than a float can be."""
    return min(max(float(rate.rate), 1e-100), 1e100)


def _dollars(currency: str) -> Sequence[float]:
    size = 0.01 if currency in HUNDREDTHS else 1
    return [size * bound for bound in _DOLLARS.get(HUNDREDTHS.get(currency, currency), ())]


def _jump(before: ExchangeRate, after: ExchangeRate, limit: float) -> str:
    """The likely cause, if two rates are too far apart."""
    was, now = _value(before), _value(after)
    days = max(1, int(np.busday_count(before.date, after.date)))
    size = move(now, was) / sqrt(days)
    if size > _VISIBLE and near(now, 1 / was, move(now, was) / 10) and near(now, 1 / was):
        return "is one of them upside down?"
    if size <= limit and move(now, was) <= _LARGEST_JUMP:
        return ""
    if near(max(now, was) / min(now, was), 100):
        return "is one of them off by a factor of 100?"
    return "is one of them wrong?"


def _doubt(code: str, rate: ExchangeRate, remark: str, cause: str) -> Doubt:
    return Doubt(
        code=code,
        date=rate.date,
        id=rate.currency,
        finding=f"the rate of {rate.currency} is {rate.rate} {remark}",
        cause=cause,
        source=rate.source,
    )
