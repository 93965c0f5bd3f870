"""The data under this guideline's rules of disruption, at a close and during a day."""

import datetime
from collections.abc import Collection

from indexspec.guidelines.defense.market import Market
from indexspec.guidelines.defense_7_er import rules
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec
from indexspec.guidelines.defense_7_er.state import Defense7State
from indexspec.model.calendar import Calendar
from indexspec.model.data import MarketData


class ClosingMarket(Market):
    """Every price is a close, so a missing one is a disruption."""

    def __init__(self, spec: Defense7Spec, data: MarketData, calendar: Calendar) -> None:
        super().__init__(
            spec, data, calendar, lambda x: rules.is_trading_disruption(x, spec.readings)
        )


class IntradayMarket(ClosingMarket):
    """The prices of the day after `state` are current ones, and its closes are not yet due."""

    def __init__(
        self, spec: Defense7Spec, data: MarketData, calendar: Calendar, state: Defense7State
    ) -> None:
        super().__init__(spec, data, calendar)
        self._last = state.base

    def disrupted(self, ids: Collection[str], day: datetime.date) -> set[str]:
        if day <= self._last.date:
            return super().disrupted(ids, day)
        prices, declared = self.data.require_prices(), self.affected(self.declared(day), ids)
        return {
            id
            for id in ids
            if rules.is_disrupted_intraday(
                prices.close(id, day) is not None, id in declared, id in self._last.disrupted
            )
        }
