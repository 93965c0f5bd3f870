"""One day of `defense-7-er`: the base index, then each layer on top of it."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import cache, partial

from indexspec.guidelines.base import Guideline, Step
from indexspec.guidelines.common import Journal
from indexspec.guidelines.defense.ad_hoc import due_date
from indexspec.guidelines.defense.day.closing import BaseStep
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
from .base import Defense7Base
from .day import closing, financing, opening, proxies, starting, total_return, volatility
from .example import example_files
from .inputs import Defense7Decision, Listing, TerminatingLevel
from .level import has_total_return
from .lookups import Defense7Market, IntradayMarket
from .parameters import Defense7Spec
from .review import timetable
from .state import Anchor, Defense7State, Deposit, TotalReturn
from .volatility import base_index_weight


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
        self._base = cache(partial(Defense7Base, market, data.rows(Listing)))
        self._resets = cache(partial(timetable.resets, market))
        self._require_same_rate = cache(partial(financing.require_same_rate, market))

    def first_day(self) -> datetime.date:
        """The first day of the base index."""
        super().first_day()
        first = opening.inception(self._market)
        opening.require_history(self._market, first)
        return first

    def first_step(self, day: datetime.date) -> Step[Defense7State]:
        """Start the base index."""
        closing.given_level(self._market, self.spec.start)  # fail before years of history are run
        journal = Journal(self.spec, day)
        base = self._base(day).first_step(self.spec.history.base_index_value, journal)
        opening.warn_of_late_inception(self._market, journal)
        return self._layers(Defense7State(inception=day, base=base.state), base, journal)

    def basket_steps(self, basket: PublishedBasket) -> Mapping[datetime.date, Step[Defense7State]]:
        """Every layer begins with the basket. Those with a level of their own start afresh."""
        market, spec, day = self._market, self.spec, basket.date
        index, journal = self._base(spec.history.base_index), Journal(spec, day)
        base, total = index.basket_step(basket, journal), spec.history.total_return_value
        record, realized = starting.measured(index, basket, base, journal)
        deposit = financing.deposit(market, None, self._resets(day.year - 1, day.year), journal)
        assert deposit  # from the start on, a missing rate is an error
        today, anchor = starting.anchor(market, basket, deposit, total, journal)
        weight = base_index_weight(realized, spec.volatility)
        state = Defense7State(
            inception=index.inception,
            base=base.state,
            volatility=record,
            deposit=deposit,
            total_return=TotalReturn(value=total, base_value=base.uncorrected_value, weight=weight),
            anchor=anchor,
        )
        layers = _figures(base, realized, weight, deposit, total)
        return {day: journal.step(state, closing.published(spec, today, base.status, layers))}

    def step(self, state: Defense7State, day: datetime.date) -> Step[Defense7State]:
        """Move the base index, and then the layers."""
        journal = Journal(self.spec, day)
        return self._layers(state, self._base(state.inception).step(state.base, journal), journal)

    def intraday_step(self, state: Defense7State, day: datetime.date) -> Step[Defense7State]:
        """The same, except that a missing price is no disruption."""
        journal, market = Journal(self.spec, day), IntradayMarket(self._market, state.base)
        base = Defense7Base(market, self.data.rows(Listing), state.inception)
        return self._layers(state, base.step(state.base, journal), journal)

    def holdings(self, state: Defense7State) -> Holdings:
        """Those of the base index."""
        return state.base.holdings

    def review(self, day: datetime.date, previous: Callable[[], Defense7State | None]) -> Review:
        """A selection needs only the basket: neither rates, nor the start's level and history."""
        base = self._base(opening.inception(self._market))
        selected_on = timetable.selection_day(self._market, day, base.inception)
        return base.review(selected_on, lambda: base.members_before(selected_on))

    def schedule(self, year: int) -> Sequence[ScheduledDay]:
        """The selection, the rebalancing days, and the rate's fixings and resets."""
        market = self._market
        return [*market.scheduled_days(year, "selection"), *timetable.rate_days(market, year)]

    def keywords(self) -> Sequence[str]:
        """Every keyword that is ever in force."""
        return self._market.all_keywords()

    def _layers(
        self, state: Defense7State, base: BaseStep, journal: Journal
    ) -> Step[Defense7State]:
        """Money market, volatility, total return and excess return, each once it has begun."""
        market, spec, day = self._market, self.spec, journal.day
        if saved := state.deposit:
            self._require_same_rate(saved.reset, saved.rate, saved.fixing, saved.in_error)
        deposit = financing.deposit(market, saved, self._resets(day.year - 1, day.year), journal)
        proxy = proxies.proxy_value(market, state.base, base, journal)
        volatility.check_decisions(market, state, base, proxy, journal)
        record, realized = volatility.measure(market, state.volatility, proxy, journal)
        held = anchor = level = None
        if deposit and realized is not None and has_total_return(day, spec):
            weight = base_index_weight(realized, spec.volatility)
            held, total = total_return.rebalanced(spec, state, base, deposit, weight, journal)
            value, anchor = closing.index_value(market, state.anchor, saved, total, day)
            today = Anchor(date=day, total_return=total, level=value)
            anchor = closing.next_anchor(market, anchor, deposit, today, base.status, journal)
            layers = _figures(base, realized, weight, deposit, total)
            level = closing.published(spec, today, base.status, layers)
        closed = Defense7State(
            inception=state.inception,
            base=base.state,
            volatility=record,
            deposit=deposit,
            total_return=held,
            anchor=anchor,
        )
        return journal.step(closed, level, rebalanced=base.rebalanced, reviews=base.reviews)


def _figures(
    base: BaseStep, realized: Decimal, weight: Decimal, deposit: Deposit, total: Decimal
) -> Mapping[str, Decimal]:
    return FrozenMap(
        base_index=base.value,
        volatility=realized,
        exposure=weight,
        rate=deposit.rate.fraction,
        money_market=deposit.value,
        total_return=total,
    )
