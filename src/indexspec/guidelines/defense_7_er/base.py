"""The shared base index under this guideline's rules."""

import datetime
from collections.abc import Iterator, Sequence
from decimal import Decimal

from indexspec.guidelines.defense.base_index import BaseIndex, Incumbents
from indexspec.guidelines.defense.market import Market
from indexspec.guidelines.defense.state import BaseState
from indexspec.guidelines.defense_7_er import rules, selection
from indexspec.guidelines.defense_7_er.inputs import FilingExcluded, Listing, Relevance
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec
from indexspec.guidelines.defense_7_er.review import Selection, decision_window
from indexspec.guidelines.defense_7_er.universe import Universe
from indexspec.methods.snapshots import Snapshots, Window, no_snapshot
from indexspec.model.actions import CashDividend
from indexspec.model.errors import InputError
from indexspec.model.records import Decision, ExchangeRate
from indexspec.model.results import Caution, Review

STALE = datetime.timedelta(days=7)
"""No run of holidays is this long, so an older fixing means that data is missing."""


def first_day_with_data(market: Market, spec: Defense7Spec) -> datetime.date:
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


class Defense7Base(BaseIndex):
    """The base index from its first day, which depends on the data."""

    def __init__(self, market: Market, spec: Defense7Spec, inception: datetime.date) -> None:
        super().__init__(market)
        self._spec, self._inception = spec, inception
        self._universe = Snapshots(market.data.rows(Listing))
        self._fixings: dict[tuple[str, datetime.date], ExchangeRate] = {}

    @property
    def inception(self) -> datetime.date:
        return self._inception

    def universe_date(self, window: Window) -> datetime.date | None:
        return self._universe.latest_date(window)

    def select(self, day: datetime.date, window: Window, incumbents: Incumbents) -> Review:
        history = self._spec.history
        if not selection.has_selection_rule(day, history):
            cause = (
                f"the guideline has no rule to select on {day}, before {history.first_selection}"
            )
            raise InputError(cause, remedy="Give that day's weights in weights.csv")
        listings = self._universe.latest(window)
        universe = Universe(self.market, self._spec, day, listings, self.exchange_rate)
        return Selection(self.market, self._spec, day, window, universe).review(incumbents)

    def overridden(self, day: datetime.date, window: Window) -> Sequence[Caution]:
        first, last = decision_window(day, window, self._spec)
        return [
            Caution(
                code="decision-unused",
                message=f"the {row.tag} decision on {row.id} has no effect: weights are given",
                date=day,
                id=row.id,
                source=row.source,
            )
            for row in self.market.decisions(Decision, first - datetime.timedelta(days=1), last)
            if isinstance(row, Relevance | FilingExcluded)
        ]

    def addv_days(self, day: datetime.date) -> Sequence[datetime.date]:
        return selection.addv_window(day, self.market.calendar, self._spec)

    def reinvests(self, dividend: CashDividend) -> bool:
        return rules.reinvests(dividend)

    def exchange_rate(self, id: str, day: datetime.date) -> Decimal:
        fixing = self._fixing(id, day)
        return fixing.rate if fixing else Decimal(1)

    def members_before(self, day: datetime.date) -> frozenset[str]:
        """What the base index held on the business day before a day."""
        if day <= self._inception:
            return frozenset()
        state = self.first_step(self._spec.history.base_index_value).state
        for earlier in self.market.calendar.between(self._inception, day)[1:-1]:
            state = self.step(state, earlier).state
        return frozenset(state.shares)

    def stale_fixings(self, before: BaseState | None, state: BaseState) -> Iterator[Caution]:
        """A warning on the first day that a position is converted at an old exchange rate."""
        for id in state.exchange_rates:
            fixing = self._fixing(id, state.date)
            if fixing is None or state.date - fixing.date <= STALE:
                continue
            if not (before and id in before.shares and before.date - fixing.date > STALE):
                message = f"{id} is converted at the {fixing.currency} rate of {fixing.date}"
                yield Caution(
                    code="stale-fx", message=message, date=state.date, id=id, source=fixing.source
                )

    def _fixing(self, id: str, day: datetime.date) -> ExchangeRate | None:
        data, own = self.market.data, self._spec.currency
        currency = data.require_prices().currencies.get(id, own)
        if currency == own:
            return None
        if (currency, day) not in self._fixings:
            self._fixings[currency, day] = rules.closing_fixing(currency, day, data.fx)
        return self._fixings[currency, day]
