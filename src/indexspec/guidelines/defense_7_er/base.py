"""The shared base index under this guideline's rules."""

import datetime
from collections.abc import Collection, Sequence
from functools import partial

from indexspec.guidelines.common.journal import Journal
from indexspec.guidelines.defense.ad_hoc import constituents
from indexspec.guidelines.defense.disruption_book import DisruptionBook
from indexspec.guidelines.defense.index import BaseIndex
from indexspec.guidelines.defense.review.snapshots import Occasion
from indexspec.guidelines.defense.state import BaseState
from indexspec.guidelines.defense_7_er import rules, selection
from indexspec.guidelines.defense_7_er.inputs import FilingExcluded, Listing, Relevance
from indexspec.guidelines.defense_7_er.parameters import Defense7Market
from indexspec.guidelines.defense_7_er.review import snapshots, verdicts
from indexspec.model.actions import CashDividend
from indexspec.model.results import Review


class Disruptions(DisruptionBook):
    """A missing close is a disruption, except on a day after `trading_since` that is still open."""

    def __init__(self, market: Defense7Market, trading_since: BaseState | None = None) -> None:
        counts = partial(rules.is_trading_disruption, readings=market.spec.readings)
        super().__init__(market, counts)
        self._last = trading_since

    def disrupted(
        self, ids: Collection[str], quoted: Collection[str], day: datetime.date
    ) -> set[str]:
        if (last := self._last) is None or day <= last.date:
            return super().disrupted(ids, quoted, day)
        states = {id: (id in quoted, bool(self.of(id, day)), id in last.disrupted) for id in ids}
        return {id for id in ids if rules.is_disrupted_intraday(*states[id])}


class Defense7Base(BaseIndex[Listing]):
    """The base index from its first day, which depends on the data."""

    market: Defense7Market

    def select(self, occasion: Occasion, universe: Sequence[Listing], journal: Journal) -> Review:
        return verdicts.select(self.market, self.halts, occasion, universe, journal)

    def warn_of_overridden(self, occasion: Occasion, journal: Journal) -> None:
        for row in snapshots.decisions_for(self.market, occasion):
            if isinstance(row, Relevance | FilingExcluded):
                journal.unused(row, "weights are given")

    def addv_days(self, day: datetime.date) -> Sequence[datetime.date]:
        return selection.addv_window(day, self.market.calendar, self.market.spec)

    def reinvests(self, dividend: CashDividend) -> bool:
        return rules.reinvests(dividend)

    def members_before(self, day: datetime.date) -> frozenset[str]:
        """The members on the business day before one that follows the inception."""
        spec = self.market.spec
        state = self.first_step(spec.history.base_index_value, Journal(spec, self.inception)).state
        for earlier in self.market.calendar.between(self.inception, day)[1:-1]:
            state = self.step(state, Journal(spec, earlier)).state
        return constituents(state.shares, state.on_notice) if day > self.inception else frozenset()
