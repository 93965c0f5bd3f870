"""Disruptions under this guideline's rules, at a close and during a day."""

import datetime
from collections.abc import Collection

from indexspec.guidelines.common.market import Market
from indexspec.guidelines.defense.disruption_book import DisruptionBook
from indexspec.guidelines.defense_7_er import rules
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec
from indexspec.guidelines.defense_7_er.state import Defense7State


class ClosingDisruptions(DisruptionBook):
    """Every price is a close, so a missing one is a disruption."""

    def __init__(self, market: Market[Defense7Spec]) -> None:
        super().__init__(market, lambda x: rules.is_trading_disruption(x, market.spec.readings))


class IntradayDisruptions(ClosingDisruptions):
    """The prices of the day after `state` are current ones, and its closes are not yet due."""

    def __init__(self, market: Market[Defense7Spec], state: Defense7State) -> None:
        super().__init__(market)
        self._last = state.base

    def disrupted(
        self, ids: Collection[str], quoted: Collection[str], day: datetime.date
    ) -> set[str]:
        if day <= self._last.date:
            return super().disrupted(ids, quoted, day)
        return {
            id
            for id in ids
            if rules.is_disrupted_intraday(
                id in quoted, bool(self.of(id, day)), id in self._last.disrupted
            )
        }
