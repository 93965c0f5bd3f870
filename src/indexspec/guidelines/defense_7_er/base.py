"""The shared base index under this guideline's rules."""

import datetime
from collections.abc import Sequence

from indexspec.guidelines.common.journal import Journal
from indexspec.guidelines.common.market import Market
from indexspec.guidelines.defense.ad_hoc import constituents
from indexspec.guidelines.defense.index import BaseIndex
from indexspec.guidelines.defense.review.snapshots import Occasion
from indexspec.guidelines.defense_7_er import rules, selection
from indexspec.guidelines.defense_7_er.inputs import FilingExcluded, Listing, Relevance
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec
from indexspec.guidelines.defense_7_er.review import Selection, decision_window
from indexspec.guidelines.defense_7_er.universe import Universe
from indexspec.methods.snapshots import no_snapshot
from indexspec.model.actions import CashDividend
from indexspec.model.errors import InputError
from indexspec.model.records import Decision
from indexspec.model.results import Review


def first_day_with_data(market: Market[Defense7Spec], spec: Defense7Spec) -> datetime.date:
    """The Base Index Inception Date, or the first later day with prices and a way to weight."""
    data, history = market.data, spec.history
    possible = {row.date for row in data.weights}
    possible |= {max(row.date, history.first_selection) for row in data.rows(Listing)}
    if not possible:
        raise no_snapshot(
            ("weights", "universe"), "the base index", (datetime.date.min, spec.start)
        )
    first = max(history.base_index, min(possible), data.require_prices().dates[0])
    return market.calendar.following(first)


class Defense7Base(BaseIndex[Listing]):
    """The base index from its first day, which depends on the data."""

    market: Market[Defense7Spec]

    def select(self, occasion: Occasion, universe: Sequence[Listing], journal: Journal) -> Review:
        day, history = occasion.day, self.market.spec.history
        if not selection.has_selection_rule(day, history):
            cause = (
                f"the guideline has no rule to select on {day}, before {history.first_selection}"
            )
            raise InputError(cause, remedy="Give that day's weights in weights.csv")
        listings = Universe(self.market, self.halts, universe, occasion.departed, journal)
        return Selection(self.market, self.halts, occasion, listings, journal).review()

    def warn_of_overridden(self, occasion: Occasion, journal: Journal) -> None:
        first, last = decision_window(occasion.day, occasion.window, self.market.spec)
        for row in self.market.decided(Decision, first - datetime.timedelta(days=1), last):
            if isinstance(row, Relevance | FilingExcluded):
                journal.unused(row, "weights are given")

    def addv_days(self, day: datetime.date) -> Sequence[datetime.date]:
        return selection.addv_window(day, self.market.calendar, self.market.spec)

    def reinvests(self, dividend: CashDividend) -> bool:
        return rules.reinvests(dividend)

    def members_before(self, day: datetime.date) -> frozenset[str]:
        """The members of the base index on the business day before a day."""
        if day <= self.inception:
            return frozenset()
        spec = self.market.spec
        state = self.first_step(spec.history.base_index_value, Journal(spec, self.inception)).state
        for earlier in self.market.calendar.between(self.inception, day)[1:-1]:
            state = self.step(state, Journal(spec, earlier)).state
        return constituents(state.shares, state.on_notice)
