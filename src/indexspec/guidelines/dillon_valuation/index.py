"""The Dillon index as the engine drives it."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from attrs import evolve

from indexspec.guidelines.base import Guideline, Step
from indexspec.guidelines.dillon_valuation import (
    adjusting,
    closing,
    exits,
    level,
    month_end,
    opening,
    rebalancing,
)
from indexspec.guidelines.dillon_valuation.decisions import (
    DillonDecision,
    ExtraAdjustment,
    Removal,
    ShareAdjustment,
)
from indexspec.guidelines.dillon_valuation.example import example_files
from indexspec.guidelines.dillon_valuation.inputs import Candidate
from indexspec.guidelines.dillon_valuation.ledger import Ledger
from indexspec.guidelines.dillon_valuation.market import Market
from indexspec.guidelines.dillon_valuation.parameters import DillonSpec
from indexspec.guidelines.dillon_valuation.review import Reviewer
from indexspec.guidelines.dillon_valuation.state import DillonState, Standing
from indexspec.guidelines.dillon_valuation.timetable import Timetable
from indexspec.methods.ex_dates import known_on
from indexspec.model.actions import CorporateAction, Insolvency
from indexspec.model.calendar import ScheduledDay
from indexspec.model.data import MarketData
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import ExchangeRate, MarketDisruption, TargetWeight
from indexspec.model.results import Holdings, Review

_ONE_DAY = datetime.timedelta(days=1)


class DillonValuation(Guideline[DillonSpec, DillonState]):
    """A total return index of 500 US stocks, weighted each quarter by intrinsic value."""

    spec_type = DillonSpec
    state_type = DillonState
    reads_volumes = False
    tables = FrozenMap(
        actions=CorporateAction,
        fx=ExchangeRate,
        disruptions=MarketDisruption,
        decisions=DillonDecision,
        weights=TargetWeight,
        universe=Candidate,
    )

    def __init__(self, spec: DillonSpec, data: MarketData) -> None:
        super().__init__(spec, data)
        self._timetable = Timetable(self.calendar, spec.schedule, data.rows(ExtraAdjustment))
        self._reviewer = Reviewer(spec, data, self._timetable)

    @cached_property
    def _market(self) -> Market:
        # Not built in advance, as a review or a schedule needs no prices.
        return Market(self.spec, self.data, self.calendar, self._timetable)

    def first_step(self, day: datetime.date) -> Step[DillonState]:
        market, eve = self._market, day - _ONE_DAY
        earlier = market.actions.between(datetime.date.min, day)
        events = [action for action in earlier if isinstance(action, exits.Exit)]
        ended = exits.endings(events, self.spec.events)
        review, targets = self._reviewer.of_start(ended)
        before = self._timetable.before(day)
        since = before.days[0] if before else datetime.date.min
        affected = frozenset(
            x.id for x in events if x.date > since and exits._definition(x, self.spec.events)[1]
        )
        affected |= {row.id for row in market.common.decided(Removal, eve, day)}
        decided = market.decisions.between(min(since, targets.as_of - _ONE_DAY), eve)
        removed = frozenset(row.id for row in decided if isinstance(row, Removal))
        insolvent = frozenset(row.id for row in events if isinstance(row, Insolvency))
        standing = Standing(ended=ended, removed=removed, insolvent=insolvent, affected=affected)
        empty = DillonState(date=eve, shares={}, prices={}, rates={}, standing=standing)
        ledger = Ledger(market, empty, day)
        ledger.reviews, ledger.dividends = (review,), adjusting.last_dividends({}, earlier)
        decisions = market.decisions.between(eve, day)
        for row in decisions:
            if isinstance(row, Removal | ShareAdjustment):
                ledger.unused(row, row.id, "the index starts at that day's close")
        opening.take_note(ledger, decisions)
        value = level.initial_value(self.spec)
        rebalancing.rebalance(ledger, targets, value, "start")
        if 0 < ledger.standing.disrupted_days < self.spec.disruption.trading_days:
            ledger.warn("disrupted-start", "the index starts at its base level on a disrupted day")
        if ledger.standing.etp:
            month_end.limit_etp(ledger, calculated=True)
        return ledger.closed(level.published_level(value, self.spec))

    def step(self, state: DillonState, day: datetime.date) -> Step[DillonState]:
        market = self._market
        ledger = Ledger(market, state, day)
        actions = market.actions.between(state.date, day)
        decisions = market.decisions.between(state.date, day)
        if actions or decisions:
            opening.open_day(ledger, actions, decisions)
        for row in self._reviewer.awaiting_first_adjustment(state.date, day, self.calendar):
            message = "the first adjustment was in August 2013; name its day in a decision"
            ledger.warn("decision-due", message, row=row)
        closing.take_prices(ledger)
        calculated = closing.is_calculated(ledger)
        published = closing.published(ledger) if calculated else None
        period, targets = self._timetable.adjustments(day.year).get(day), state.standing.postponed
        if period is not None:
            review, targets = self._reviewer.of_period(period, ledger.standing.ended)
            ledger.reviews = (review,)
        if targets is not None and calculated:
            value = level.index_value(ledger.shares, ledger.all_prices())
            rebalancing.rebalance(ledger, targets, value, "rebalance")
        elif period is not None:
            ledger.standing = evolve(ledger.standing, postponed=targets)
            ledger.note("postponed", "3.6", "", "the adjustment waits for a level", quantity="")
        if ledger.standing.etp or ledger.standing.limit_due:
            month_end.limit_etp(ledger, calculated)
        return ledger.closed(published)

    def holdings(self, state: DillonState) -> Holdings:
        prices = state.prices
        if state.rates:
            prices = FrozenMap(
                level.in_index_currency(prices, state.standing.currencies, state.rates)
            )
        return Holdings(date=state.date, shares=state.shares, prices=prices)

    def review(self, day: datetime.date, previous: Callable[[], DillonState | None]) -> Review:
        events = sorted((x for x in self.data.actions if isinstance(x, exits.Exit)), key=known_on)
        return self._reviewer.of_day(day, exits.endings(events, self.spec.events))

    def schedule(self, year: int) -> Sequence[ScheduledDay]:
        return tuple(self._timetable.listing(year))

    @classmethod
    def example(cls) -> Mapping[str, str]:
        return example_files()
