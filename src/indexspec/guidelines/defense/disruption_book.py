"""Looking up the Market Disruption Events of a day."""

import datetime
from collections.abc import Callable, Collection

from indexspec.guidelines.defense import disruption
from indexspec.guidelines.defense.parameters import DefenseMarket
from indexspec.guidelines.defense.review.timetable import etfs
from indexspec.model.records import MarketDisruption


class DisruptionBook:
    """The disruptions on file that count. `is_trading_disruption` is the guideline's own test."""

    def __init__(
        self, market: DefenseMarket, is_trading_disruption: Callable[[MarketDisruption], bool]
    ) -> None:
        self._market, self._is_trading_disruption = market, is_trading_disruption

    def declared(self, day: datetime.date) -> list[MarketDisruption]:
        """Those of a day."""
        return [event for event in self._market.disruptions(day) if self._counts(event, day)]

    def of(self, id: str, day: datetime.date) -> list[MarketDisruption]:
        """Those of a day that affect one security."""
        return [
            event
            for event in self._market.disruptions(day)
            if disruption.is_affected(id, event, etfs(self._market, day))
            and self._counts(event, day)
        ]

    def disrupted(
        self, ids: Collection[str], quoted: Collection[str], day: datetime.date
    ) -> set[str]:
        """Those of `ids` that are not `quoted` at the close, or have a disruption on file."""
        found = set(ids).difference(quoted)
        if self.declared(day):
            found.update(id for id in ids if self.of(id, day))
        return found

    def _counts(self, event: MarketDisruption, day: datetime.date) -> bool:
        if event.kind in disruption.TRADING_DISRUPTIONS:
            return self._is_trading_disruption(disruption.halt_on(day, event))
        return disruption.is_market_disruption(event, etfs(self._market, datetime.date.max))
