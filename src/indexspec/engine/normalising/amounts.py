"""An action's amounts in the currency of its security."""

import datetime
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from attrs import evolve

from indexspec.methods.exchange_rates import RateBook
from indexspec.model.actions import CorporateAction
from indexspec.model.clause import exact
from indexspec.model.errors import InputError
from indexspec.model.records import ExchangeRate

_ONE_DAY = datetime.timedelta(days=1)
_FRESH = datetime.timedelta(days=7)
# Shares in London, Johannesburg and Tel Aviv are quoted in hundredths, and pay in whole units.
HUNDREDTHS = {"GBX": "GBP", "GBp": "GBP", "ZAC": "ZAR", "ZAc": "ZAR", "ILA": "ILS"}


def currency_of(action: CorporateAction) -> str | None:
    """The currency that an action names for its amounts, if it does."""
    return getattr(action, "currency", None)


class Converter:
    """Converts at the rates of the previous close, against which an amount is set."""

    def __init__(self, rates: Iterable[ExchangeRate], index_currency: str) -> None:
        self._rates, self._index_currency = RateBook(rates), index_currency

    @exact
    def converted(self, action: CorporateAction, wanted: str) -> CorporateAction:
        """The action with its amounts in `wanted`. It keeps its `currency` if a rate is missing."""
        if (given := currency_of(action)) is None:
            return action
        amounts = {name: getattr(action, name, None) for name in ("amount", "disadvantage")}
        factor = self._factor(given, wanted, action.date)
        if factor is None and any(amounts.values()):
            return action
        changed: dict[str, Any] = {
            name: amount * factor for name, amount in amounts.items() if amount
        }
        changed["currency"] = None
        return evolve(action, **changed)

    def is_stale(self, action: CorporateAction, wanted: str) -> bool:
        """Whether the last rate of the currency that an action names is long past."""
        given = _whole(currency_of(action) or wanted)
        if given in (_whole(wanted), _whole(self._index_currency)):
            return False
        return not any(
            self._rates.has_new(x, action.date - _FRESH, action.date) for x in _units(given)
        )

    def _factor(self, given: str, wanted: str, day: datetime.date) -> Decimal | None:
        if _whole(given) == _whole(wanted):
            return _size(given) / _size(wanted)
        theirs, ours = self._rate(given, day), self._rate(wanted, day)
        return theirs / ours if theirs and ours else None

    def _rate(self, currency: str, ex_date: datetime.date) -> Decimal | None:
        if _whole(currency) == _whole(self._index_currency):
            return _size(currency) / _size(self._index_currency)
        units = _units(currency)
        for day, unit in ((day, unit) for day in (ex_date - _ONE_DAY, ex_date) for unit in units):
            try:
                return self._rates.latest(unit, day).rate * _size(currency) / _size(unit)
            except InputError:
                continue
        return None


def _units(currency: str) -> tuple[str, ...]:
    """A currency, then the other names under which its rates may be on file."""
    whole = _whole(currency)
    return currency, whole, *(part for part, of in HUNDREDTHS.items() if of == whole)


def _whole(currency: str) -> str:
    return HUNDREDTHS.get(currency, currency)


def _size(currency: str) -> Decimal:
    return Decimal("0.01") if currency in HUNDREDTHS else Decimal(1)
