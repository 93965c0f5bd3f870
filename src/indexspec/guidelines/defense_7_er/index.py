"""One day of `defense-7-er`: the base index, then each layer on top of it."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial

from indexspec.guidelines.base import Guideline, Step
from indexspec.guidelines.common import Cite, Journal
from indexspec.guidelines.defense.ad_hoc import due_date
from indexspec.guidelines.defense.day.closing import BaseStep
from indexspec.guidelines.defense.index import BaseIndex
from indexspec.guidelines.defense.review.snapshots import Occasion
from indexspec.model.actions import CorporateAction
from indexspec.model.baskets import PublishedBasket
from indexspec.model.calendar import ScheduledDay
from indexspec.model.data import MarketData
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import (
    ExchangeRate,
    Filing,
    MarketDisruption,
    NotionalRate,
    TargetWeight,
)
from indexspec.model.results import Holdings, Review
from .day import closing, financing, proxies, starting, total_return, volatility
from .example import example_files
from .inputs import Defense7Decision, FilingExcluded, Listing, Relevance, TerminatingLevel
from .level import has_total_return
from .lookups import Defense7Market, IntradayMarket, Today
from .parameters import Defense7Spec
from .review import snapshots, verdicts
from .state import Defense7State
from .volatility import base_index_weight


class _Base(BaseIndex[Listing]):
    """The shared base index with this guideline's selection."""

    market: Defense7Market

    def select(self, occasion: Occasion, universe: Sequence[Listing], journal: Journal) -> Review:
        return verdicts.select(self.market, occasion, universe, journal)

    def warn_of_overridden(self, occasion: Occasion, journal: Journal) -> None:
        for row in snapshots.decisions_for(self.market, occasion):
            if isinstance(row, Relevance | FilingExcluded):
                journal.unused(row, "weights are given")


class Defense7(Guideline[Defense7Spec, Defense7State]):
    """An excess return index on defense stocks chosen by BM25, with volatility capped at 7%."""

    spec_type = Defense7Spec
    state_type = Defense7State
    tables = FrozenMap(
        actions=CorporateAction,
        rates=NotionalRate,
        fx=ExchangeRate,
        disruptions=MarketDisruption,
        decisions=Defense7Decision,
        weights=TargetWeight,
        universe=Listing,
        filings=Filing,
        terminating=TerminatingLevel,
    )
    rate_columns = ("3M",)
    due = staticmethod(due_date)
    example = staticmethod(example_files)

    def __init__(self, spec: Defense7Spec, data: MarketData) -> None:
        super().__init__(spec, data)
        self._market = market = Defense7Market(spec, data, self.calendar)
        self._base = cache(partial(_Base, market, data.rows(Listing)))  # by its first day
        self._require_same_rate = cache(partial(financing.require_same_rate, market))

    def first_day(self) -> datetime.date:
        """The first day of the base index."""
        super().first_day()
        return starting.first_day(self._market)

    def first_step(self, day: datetime.date) -> Step[Defense7State]:
        """Start the base index."""
        closing.given_level(self._market, self.spec.start)  # fail before years of history are run
        today = Today(self._market, day)
        base = self._base(day).first_step(today, self.spec.history.base_index_value)
        starting.warn_of_late_inception(today)
        return self._layers(today, Defense7State(inception=day, base=base.state), base)

    def basket_steps(self, basket: PublishedBasket) -> Mapping[datetime.date, Step[Defense7State]]:
        """Every layer begins with the basket. Those with a level of their own start afresh."""
        today = Today(self._market, basket.date)
        index = self._base(self.spec.history.base_index)
        base = index.basket_step(today, basket)
        record = starting.volatility_record(today, index, basket, base)
        state = Defense7State(inception=index.inception, base=base.state, volatility=record)
        return {basket.date: self._layers(today, state, base, basket)}

    def step(self, state: Defense7State, day: datetime.date) -> Step[Defense7State]:
        """Move the base index, and then the layers."""
        today = Today(self._market, day, state.base.date)
        return self._layers(today, state, self._base(state.inception).step(today, state.base))

    def intraday_step(self, state: Defense7State, day: datetime.date) -> Step[Defense7State]:
        """The same, except that a missing price is no disruption."""
        today = Today(IntradayMarket(self._market, state.base), day, state.base.date)
        index = _Base(today.market, self.data.rows(Listing), state.inception)
        return self._layers(today, state, index.step(today, state.base))

    def holdings(self, state: Defense7State) -> Holdings:
        """Those of the base index."""
        return state.base.holdings

    def review(self, day: datetime.date, previous: Callable[[], Defense7State | None]) -> Review:
        """A selection needs only the basket: neither rates, nor the start's level and history."""
        spec, first = self.spec, starting.inception(self._market)
        index, selected_on = self._base(first), snapshots.selection_day(self._market, day, first)

        def incumbents() -> frozenset[str]:
            today = Today(self._market, first)
            state = index.first_step(today, spec.history.base_index_value).state
            for earlier in self.calendar.between(first, selected_on)[1:-1]:
                state = index.step(Today(self._market, earlier, state.date), state).state
            return state.members

        return index.review(selected_on, incumbents)

    def schedule(self, year: int) -> Sequence[ScheduledDay]:
        """The selection, the rebalancing days, and the rate's fixings and resets."""
        market, days = self._market, self._market.scheduled_days(year, "selection")
        for reset in market.resets(year):
            fixing = market.fixing_day(reset)
            days.append(Cite("rate.determination-date").on(fixing, "rate_fixing", self.spec))
            days.append(Cite("rate.reset-dates").on(reset, "rate_reset", self.spec))
        return days

    def keywords(self) -> Sequence[str]:
        """Every keyword that is ever in force."""
        return self._market.all_keywords()

    def _layers(
        self,
        today: Today,
        state: Defense7State,
        base: BaseStep,
        basket: PublishedBasket | None = None,
    ) -> Step[Defense7State]:
        """Money market, volatility, total return and excess return, each once it has begun."""
        spec, day = self.spec, today.day
        if saved := state.deposit:
            self._require_same_rate(saved.reset, saved.rate, saved.fixing, saved.in_error)
        deposit = financing.deposit(today, saved)
        proxy = proxies.proxy_value(today, state.base, base)
        volatility.check_decisions(today, state, base, proxy)
        record, realized = volatility.measure(today, state.volatility, proxy)
        held = anchor = level = None
        if deposit and realized is not None and has_total_return(day, spec):
            weight = base_index_weight(realized, spec.volatility)
            held, total = total_return.rebalanced(today, state, base, deposit, weight)
            value, anchor = (
                starting.excess_return(today, basket, deposit, total)
                if basket
                else closing.excess_return(today, state, base, deposit, total)
            )
            layers = FrozenMap(
                base_index=base.value,
                volatility=realized,
                exposure=weight,
                rate=deposit.rate.fraction,
                money_market=deposit.value,
                total_return=total,
            )
            level = closing.published(spec, day, value, base.status, layers)
        closed = Defense7State(
            inception=state.inception,
            base=base.state,
            volatility=record,
            deposit=deposit,
            total_return=held,
            anchor=anchor,
        )
        return today.step(closed, level, rebalanced=base.rebalanced, reviews=base.reviews)
