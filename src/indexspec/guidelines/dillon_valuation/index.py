"""The Dillon index as the engine drives it."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property

from attrs import evolve

from indexspec.guidelines.base import Guideline, Step
from indexspec.guidelines.common.citing import Cite
from indexspec.guidelines.common.journal import Journal
from indexspec.guidelines.common.market import Market
from indexspec.guidelines.dillon_valuation import level, schedule
from indexspec.guidelines.dillon_valuation.day import (
    actions,
    closing,
    exits,
    opening,
    ordinary,
    rebalancing,
)
from indexspec.guidelines.dillon_valuation.decisions import (
    DillonDecision,
    ExtraAdjustment,
    ShareAdjustment,
    TradingPrice,
)
from indexspec.guidelines.dillon_valuation.example import example_files
from indexspec.guidelines.dillon_valuation.inputs import Candidate
from indexspec.guidelines.dillon_valuation.parameters import DillonSpec
from indexspec.guidelines.dillon_valuation.review.snapshots import Archive
from indexspec.guidelines.dillon_valuation.review.timetable import Timetable
from indexspec.guidelines.dillon_valuation.review.weights import reviewed
from indexspec.guidelines.dillon_valuation.state import DillonState, Standing
from indexspec.methods.valuation import PriceSheet
from indexspec.model.actions import CorporateAction
from indexspec.model.calendar import ScheduledDay
from indexspec.model.clause import is_tracing
from indexspec.model.data import MarketData
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import ExchangeRate, MarketDisruption, TargetWeight
from indexspec.model.results import Holdings, Level, Review, Status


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
        determined: dict[str, dict[datetime.date, Decimal]] = {}
        for row in data.rows(TradingPrice):
            determined.setdefault(row.id, {})[row.date] = row.price
        self._market = Market(spec, data, self.calendar, corrections=determined)
        self._timetable = Timetable(self.calendar, spec.schedule, data.rows(ExtraAdjustment))
        self._archive = Archive(self._market, self._timetable)
        self._awaiting = sorted(self._archive.awaiting_first_adjustment(), key=lambda row: row.date)

    @cached_property
    def _sheet(self) -> PriceSheet:
        # Not built in advance, as a review or a schedule needs no prices.
        spec = self.spec
        return PriceSheet(self.data.require_prices(), spec.price_places, spec.readings.rounding)

    def first_step(self, day: datetime.date) -> Step[DillonState]:
        spec, market, journal = self.spec, self._market, Journal(self.spec, day)
        review, targets = reviewed(spec, self._archive, self._archive.of_start(), self._ended(day))
        opened = opening.before_start(market, self._timetable, targets.as_of, day)
        opening.check_methodology(market, self._timetable, opened.date, journal)
        empty, value = evolve(opened, date=day), level.initial_value(spec)
        closed = rebalancing.rebalance(market, self._sheet, targets, value, opened, empty, journal)
        closing.note_disruptions(market, closed.shares, opened.date, journal)
        if 0 < closed.standing.disrupted_days < spec.disruption.trading_days:
            journal.warn("disrupted-start", "the index starts at its base level on a disrupted day")
        closed = rebalancing.limit_etp(market, closed, True, journal)
        opening.check_decisions(market, opened, journal)
        return journal.step(closed, self._level(day, value), rebalanced=True, reviews=(review,))

    def step(self, state: DillonState, day: datetime.date) -> Step[DillonState]:
        if is_tracing() or self._needs_full_day(state, day):
            return self._full_day(state, day)
        return ordinary.step(self._market, self._sheet, state, day) or self._full_day(state, day)

    def _full_day(self, state: DillonState, day: datetime.date) -> Step[DillonState]:
        market, journal, since = self._market, Journal(self.spec, day), state.date
        adjustments = market.decided(ShareAdjustment, since, day)
        due = opening.without_replaced(market.actions.between(since, day), adjustments)

        state = opening.with_currencies(market, state)
        state = exits.release_fixed_prices(market, state, due, journal)
        fixed_earlier = state.standing.fixed
        state = actions.adjust(market.spec, state, due, adjustments, journal)
        state, leaving = exits.recognise(market, state, due, journal)
        opened = exits.remove(market, state, leaving, journal)
        opening.check_methodology(market, self._timetable, since, journal)
        opening.check_first_adjustment(self._awaiting, since, journal)

        closed = closing.take_prices(market, self._sheet, opened, fixed_earlier, journal)
        closed, has_level = closing.count_disruption(market, closed, since, journal)
        value = level.index_value(closed.shares, closing.converted(closed)) if has_level else None

        after, reviews = self._adjust_composition(opened, closed, value, journal)
        after = rebalancing.limit_etp(market, after, has_level, journal)
        opening.check_decisions(market, opened, journal)
        is_new = after.shares is not closed.shares
        return journal.step(after, self._level(day, value), rebalanced=is_new, reviews=reviews)

    def _needs_full_day(self, state: DillonState, day: datetime.date) -> bool:
        """Whether the calendar, a decision or a disruption makes a day more than ordinary."""
        return bool(
            day in self._timetable.adjustments(day.year)
            or (
                state.standing.etp
                and day == schedule.last_business_day(day.year, day.month, self.calendar)
            )
            or (self._awaiting and state.date < self._awaiting[-1].date)
            or (self.data.decisions and self._market.decisions.between(state.date, day))
            or (self.data.disruptions and self._market.disruptions(day))
        )

    def _adjust_composition(
        self, opened: DillonState, closed: DillonState, value: Decimal | None, journal: Journal
    ) -> tuple[DillonState, tuple[Review, ...]]:
        """Review on an Adjustment Day, and rebalance as soon as there is a level."""
        reviews: tuple[Review, ...] = ()
        targets, day = closed.standing.postponed, journal.day
        if period := self._timetable.adjustments(day.year).get(day):
            occasion = self._archive.of_period(period)
            review, targets = reviewed(self.spec, self._archive, occasion, closed.standing.ended)
            reviews = (review,)
        if targets and value is not None:
            closed = rebalancing.rebalance(
                self._market, self._sheet, targets, value, opened, closed, journal
            )
        elif period:
            closed = closed.with_standing(postponed=targets)
            journal.note("postponed", Cite("3.6"), detail="the adjustment waits for a level")
        return closed, reviews

    def _level(self, day: datetime.date, value: Decimal | None) -> Level:
        status: Status = "not_calculated" if value is None else "official"
        value = None if value is None else level.published_level(value, self.spec)
        return Level(date=day, value=value, status=status, backtested=self.spec.is_backtested(day))

    def _ended(self, day: datetime.date) -> Mapping[str, datetime.date]:
        earlier = self._market.actions.between(datetime.date.min, day)
        return exits.remember(Standing(), exits.events_among(earlier, self.spec)).ended

    def holdings(self, state: DillonState) -> Holdings:
        return Holdings(date=state.date, shares=state.shares, prices=closing.converted(state))

    def review(self, day: datetime.date, previous: Callable[[], DillonState | None]) -> Review:
        return reviewed(self.spec, self._archive, self._archive.of_day(day), self._ended(day))[0]

    def schedule(self, year: int) -> Sequence[ScheduledDay]:
        return tuple(
            ScheduledDay(date=day, event=event, clause=cite.of(self.spec))
            for day, event, cite in self._timetable.listing(year)
        )

    @classmethod
    def example(cls) -> Mapping[str, str]:
        return example_files()
