"""The shared base index with this guideline's selection."""

import datetime
from collections.abc import Sequence

from indexspec.guidelines.common import Journal
from indexspec.guidelines.defense.ad_hoc import constituents
from indexspec.guidelines.defense.index import BaseIndex
from indexspec.guidelines.defense.review.snapshots import Occasion
from indexspec.model.results import Review
from .inputs import FilingExcluded, Listing, Relevance
from .lookups import Defense7Market
from .review import snapshots, verdicts


class Defense7Base(BaseIndex[Listing]):
    """The base index from its first day, which depends on the data."""

    market: Defense7Market

    def select(self, occasion: Occasion, universe: Sequence[Listing], journal: Journal) -> Review:
        return verdicts.select(self.market, occasion, universe, journal)

    def warn_of_overridden(self, occasion: Occasion, journal: Journal) -> None:
        for row in snapshots.decisions_for(self.market, occasion):
            if isinstance(row, Relevance | FilingExcluded):
                journal.unused(row, "weights are given")

    def members_before(self, day: datetime.date) -> frozenset[str]:
        """The members on the business day before one that follows the inception."""
        spec = self.market.spec
        state = self.first_step(spec.history.base_index_value, Journal(spec, self.inception)).state
        for earlier in self.market.calendar.between(self.inception, day)[1:-1]:
            state = self.step(state, Journal(spec, earlier)).state
        return constituents(state.shares, state.on_notice) if day > self.inception else frozenset()
