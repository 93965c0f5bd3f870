"""The Dillon index as the engine drives it: the order of a day."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.base import Guideline, QuietDays, Step
from indexspec.guidelines.common import Cite
from indexspec.guidelines.common.decisions import ShareAdjustment
from indexspec.model.actions import CorporateAction
from indexspec.model.baskets import PublishedBasket
from indexspec.model.calendar import ScheduledDay
from indexspec.model.clause import is_tracing
from indexspec.model.data import MarketData
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import ExchangeRate, MarketDisruption, TargetWeight
from indexspec.model.results import Holdings, Level, Review, Status
from . import level
from .actions import without_replaced
from .day import actions, closing, exits, opening, rebalancing, starting
from .day.ordinary import Shortcut
from .decisions import DillonDecision
from .example import example_files
from .inputs import Candidate
from .lookups import DillonMarket, Today
from .parameters import DillonSpec
from .review.snapshots import Archive
from .review.weights import reviewed
from .state import DillonState, Standing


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
    example = staticmethod(example_files)

    def __init__(self, spec: DillonSpec, data: MarketData) -> None:
        super().__init__(spec, data)
        self._market = DillonMarket(spec, data, self.calendar)
        self._archive = Archive(self._market)
        self._awaiting = dict(self._archive.awaiting_first_adjustment())
        self._shortcut = Shortcut(self._market, self._awaiting)

    def first_step(self, day: datetime.date) -> Step[DillonState]:
        spec, today = self.spec, Today(self._market, day)
        review, targets = reviewed(spec, self._archive, self._archive.of_start(), self._ended(day))
        opened = opening.before_start(self._market, targets.as_of, day)
        opening.check_methodology(today)
        empty, value = evolve(opened, date=day), level.initial_value(spec)
        closed = rebalancing.rebalance(today, targets, value, opened, empty)
        is_disrupted = closing.note_disruptions(today, closed.shares)
        if is_disrupted and closed.standing.disrupted_days < spec.disruption.trading_days:
            today.warn("disrupted-start", "the index starts at its base level on a disrupted day")
        closed = rebalancing.limit_etp(today, closed, True)
        opening.check_decisions(today, opened)
        return today.step(closed, self._level(day, value), rebalanced=True, reviews=(review,))

    def basket_steps(self, basket: PublishedBasket) -> Mapping[datetime.date, Step[DillonState]]:
        day, today = basket.date, Today(self._market, basket.date)
        closed = starting.state_of(today, basket)
        return {day: today.step(closed, self._level(day, closing.value_of(closed)))}

    def step(self, state: DillonState, day: datetime.date) -> Step[DillonState]:
        today = Today(self._market, day, state.date)
        if quick := None if is_tracing() else self._shortcut.take(state, day):
            if day != self._shortcut.next_stop:
                return Step(state=quick.state, level=quick.levels[0], changes=tuple(quick.events()))
            outcome = self._after_close(today, state, quick.state, True)
            return evolve(outcome, changes=(*quick.events(), *outcome.changes))
        opened, fixed_earlier = _before_open(today, state)
        closed = closing.take_prices(today, opened, fixed_earlier)
        closed, has_level = closing.count_disruption(today, closed)
        return self._after_close(today, opened, closed, has_level)

    def quiet_days(
        self, state: DillonState, first: datetime.date, last: datetime.date
    ) -> QuietDays[DillonState] | None:
        is_own_step = type(self).step is DillonValuation.step  # that of a subclass sees every day
        return self._shortcut.take(state, first, last) if is_own_step and not is_tracing() else None

    def holdings(self, state: DillonState) -> Holdings:
        prices = FrozenMap(closing.converted(state)) if state.rates else state.prices
        return Holdings(date=state.date, shares=state.shares, prices=prices)

    def review(self, day: datetime.date, previous: Callable[[], DillonState | None]) -> Review:
        return reviewed(self.spec, self._archive, self._archive.of_day(day), self._ended(day))[0]

    def schedule(self, year: int) -> Sequence[ScheduledDay]:
        return tuple(self._market.scheduled_days(year))

    def _after_close(
        self, today: Today, opened: DillonState, closed: DillonState, has_level: bool
    ) -> Step[DillonState]:
        """Review on an Adjustment Day, rebalance as soon as there is a level, and limit the ETP."""
        day, held = today.day, closed.shares
        value = closing.value_of(closed) if has_level else None
        review, targets = None, closed.standing.postponed
        if period := self._market.adjustments(day.year).get(day):
            occasion = self._archive.of_period(period)
            review, targets = reviewed(self.spec, self._archive, occasion, closed.standing.ended)
        if targets and value is not None:
            closed = rebalancing.rebalance(today, targets, value, opened, closed)
        elif review:
            closed = closed.with_standing(postponed=targets)
            today.note("postponed", Cite("3.6"), detail="the adjustment waits for a level")
        closed = rebalancing.limit_etp(today, closed, has_level)
        opening.check_decisions(today, opened)
        if row := self._awaiting.get(day):
            message = "the adjustment of August 2013 (2.5) waits for an extra_adjustment decision"
            today.warn("decision-due", message, row=row)
        reviews, is_new = (review,) if review else (), closed.shares is not held
        return today.step(closed, self._level(day, value), rebalanced=is_new, reviews=reviews)

    def _level(self, day: datetime.date, value: Decimal | None) -> Level:
        status: Status = "not_calculated" if value is None else "official"
        value = None if value is None else level.published_level(value, self.spec)
        return Level(date=day, value=value, status=status, backtested=self.spec.is_backtested(day))

    def _ended(self, day: datetime.date) -> Mapping[str, datetime.date]:
        earlier = self._market.actions.between(datetime.date.min, day)
        return exits.remember(Standing(), exits.events_among(earlier, self.spec)).ended


def _before_open(today: Today, state: DillonState) -> tuple[DillonState, frozenset[str]]:
    """The previous close as it stands at the open, and the prices fixed on earlier days."""
    due = without_replaced(today.actions, today.decided(ShareAdjustment))
    state = opening.with_currencies(today.market, state)
    released = exits.release_fixed_prices(today, state, due)
    state = actions.adjust(today, released, due)
    state, leaving = exits.recognise(today, state, due)
    state = exits.remove(today, state, leaving)
    opening.check_methodology(today)
    return state, released.standing.fixed
