"""The data of a run under this guideline's rules: funds, NAVs, Calculation Days and rates."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cache, cached_property

from indexspec.guidelines.common import CalculationDay, Market, grouped
from indexspec.methods.accrual import Fixings
from indexspec.methods.calendars import find_calendar, nth_weekday
from indexspec.model.calendar import Calendar
from indexspec.model.clause import is_tracing
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from .assets import FundAssets
from .basket import index_components, rounded_nav
from .days import is_calculation_day, is_withheld
from .decisions import DeterminedNav, IndexHoliday, Substitution, Termination
from .disruption import amended_nav
from .parameters import AltFundsSpec, Fund

Gap = Mapping[datetime.date, Sequence[str]]

_MONDAY, _SUNDAY = 0, 6
# A day of mourning that closed the NYSE, but not the Treasury market.
_OPEN = datetime.date(2025, 1, 9)


class FundMarket(Market[AltFundsSpec]):
    """A determined NAV stands in place of the close. `rate_days` are those that need a SOFR."""

    def __init__(self, spec: AltFundsSpec, data: MarketData, calendar: Calendar) -> None:
        decided = grouped(data.rows(DeterminedNav), lambda row: row.id)
        navs = {id: {row.date: amended_nav(row) for row in rows} for id, rows in decided.items()}
        super().__init__(spec, data, calendar, corrections=navs)
        published = sorted(data.rows(FundAssets), key=lambda row: (row.id, row.date))
        self.assets = grouped(published, lambda row: row.id)
        self.termination = next(iter(self.decided(Termination)), None)
        self.fixings, calendars = Fixings(data.rates), (*data.calendars, sofr_calendar())
        self.rate_days = find_calendar(spec.accrual.rate_calendar, calendars)
        self._baskets: dict[int, tuple[Fund, ...]] = {}  # by the number of substitutions so far

    def funds(self, day: datetime.date) -> tuple[Fund, ...]:
        """The Index Components of a day."""
        so_far = self.decided(Substitution, until=day)
        if len(so_far) not in self._baskets or is_tracing():
            self._baskets[len(so_far)] = index_components(self.spec.basket, so_far)
        return self._baskets[len(so_far)]

    def nav(self, fund: Fund, day: datetime.date, remembered: Decimal | None = None) -> Decimal:
        """A fund's rounded NAV of a day. A state may have `remembered` one that the prices lack."""
        if (nav := self.close(fund.id, day) or remembered) is None:
            raise InputError(
                f"the substitute {fund.id} has no NAV for {day}, at whose NAVs it enters",
                next(x.source for x in self.decided(Substitution, day) if x.other == fund.id),
                "Add that NAV to the prices, or a determined_nav to decisions.csv",
            )
        if (quoted := self.currency(fund.id)) != self.spec.currency:
            cause = f"the NAVs of {fund.id} are in {quoted}, and the guideline converts none"
            remedy = f"Give the NAVs of its {self.spec.currency} share class"
            raise InputError(cause, self.data.require_prices().source(fund.id, day), remedy)
        try:
            return rounded_nav(nav, fund, self.spec.readings)
        except InputError as error:
            source = self.data.require_prices().source(fund.id, day)
            raise InputError(f"on {day} {error.cause}", source, "Check the NAV") from None

    @cached_property
    def days(self) -> Sequence[datetime.date]:
        """The Calculation Days that the NAVs at hand allow, from the Basket Start Date on."""
        dates = self.data.require_prices().dates
        weekdays = self._open_days(max(dates[0], self.spec.basket.start), dates[-1])
        return [x for x in weekdays if is_calculation_day(x, self.without_nav(x), self.calendar)]

    def gap(self, first: datetime.date, last: datetime.date) -> Gap:
        """The funds that keep each weekday of a span from being a Calculation Day."""
        if first > last:  # as between most Calculation Days
            return {}
        return {day: ids for day in self._open_days(first, last) if (ids := self.without_nav(day))}

    def without_nav(self, day: datetime.date) -> Sequence[str]:
        """The funds of a day that have no NAV for it."""
        return [fund.id for fund in self.funds(day) if self.close(fund.id, day) is None]

    def _open_days(self, first: datetime.date, last: datetime.date) -> Sequence[datetime.date]:
        weekdays = self.calendar.between(first, last)
        holidays = self.decided(IndexHoliday, until=last)
        return [day for day in weekdays if not is_withheld(day, holidays, self.termination)]


@cache
def sofr_calendar() -> Calendar:
    """The days with a SOFR: the NYSE's, less Columbus Day and Veterans Day, for warnings only."""
    nyse = find_calendar("nyse")
    closed = set(nyse.closed - {_OPEN})
    for year in range(nyse.first.year, nyse.last.year + 1):
        veterans = datetime.date(year, 11, 11)
        observed = veterans.replace(day=12) if veterans.weekday() == _SUNDAY else veterans
        closed |= {nth_weekday(year, 10, _MONDAY, 2), observed}
    return Calendar(name="sofr", first=nyse.first, last=nyse.last, closed=frozenset(closed))


Today = CalculationDay[FundMarket]
