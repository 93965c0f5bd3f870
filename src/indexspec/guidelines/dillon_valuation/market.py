"""The data of a run, arranged for look-up by day."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from indexspec.guidelines.common.market import Market as CommonMarket
from indexspec.guidelines.decision_book import DecisionBook
from indexspec.guidelines.dillon_valuation.decisions import DayDecision, TradingPrice
from indexspec.guidelines.dillon_valuation.parameters import DillonSpec
from indexspec.guidelines.dillon_valuation.state import DillonState
from indexspec.guidelines.dillon_valuation.timetable import Timetable
from indexspec.methods.ex_dates import ActionBook
from indexspec.methods.exchange_rates import RateBook
from indexspec.methods.valuation import Basket, PriceSheet
from indexspec.model.calendar import Calendar
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError


class Market:
    """Everything that a day reads besides the state."""

    def __init__(
        self, spec: DillonSpec, data: MarketData, calendar: Calendar, timetable: Timetable
    ) -> None:
        self.spec, self.calendar, self.timetable = spec, calendar, timetable
        self.panel = data.require_prices()
        self.sheet = PriceSheet(self.panel, spec.price_places, spec.readings.rounding)
        self.actions = ActionBook(data.actions, spec.readings.action_order)
        self.disruptions = sorted(data.disruptions, key=repr)
        self.foreign: Mapping[str, str] = {
            id: name for id, name in self.panel.currencies.items() if name != spec.currency
        }
        determined: dict[str, dict[datetime.date, Decimal]] = {}
        for row in data.rows(TradingPrice):
            determined.setdefault(row.id, {})[row.date] = row.price
        self.common = CommonMarket(spec, data, calendar, corrections=determined)
        self._rates = RateBook(data.fx)
        self.decisions = DecisionBook(row for row in data.decisions if isinstance(row, DayDecision))

    def rate(
        self, currency: str, day: datetime.date, carried: Decimal | None, since: datetime.date
    ) -> tuple[Decimal, bool]:
        """The latest rate, and whether it is of that day. `carried` was the latest on `since`."""
        try:
            latest = self._rates.latest(currency, day)
        except InputError:  # none is on file yet, but a saved state may bring one
            if carried is None:
                raise
            return carried, False
        if carried is not None and latest.date <= since:
            return carried, False
        return latest.rate, latest.date == day

    def basket(self, state: DillonState) -> Basket:
        """A state's shares lined up with these prices, which a saved state has yet to be."""
        if isinstance(state.shares, Basket) and state.shares.panel is self.panel:
            return state.shares
        for id in state.shares:
            was = state.standing.currencies.get(id, self.spec.currency)
            now = self.panel.currencies.get(id, was)
            if was != now:
                raise InputError(
                    f"{id} was quoted in {was} up to {state.date}, but these prices are in {now}",
                    self.panel.source(id, self.panel.dates[0]),
                    "Give the same currency as before",
                )
        return Basket.of(state.shares, self.panel)
