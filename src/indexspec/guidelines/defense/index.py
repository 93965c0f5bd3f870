"""The base index: its first day, any later day, and a review, each in the guidelines' order."""

import datetime
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Generic

from attrs import evolve

from indexspec.guidelines.common import ONE_DAY, Journal
from indexspec.guidelines.common.selection_data import warn_of_hidden_universe
from indexspec.methods.ex_dates import ends_listing
from indexspec.methods.snapshots import R, Snapshots, no_snapshot
from indexspec.model.baskets import PublishedBasket
from indexspec.model.calendar import RebalancePeriod
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Review
from . import ad_hoc, precedence, screens, weighting
from .day import actions, closing, exits, opening, rebalancing, starting
from .day.basket import Basket
from .day.closing import BaseStep
from .decisions import EtfSuccessor, MissedEvent, Removal, ShareAdjustment
from .lookups import DefenseMarket
from .review import snapshots, weights
from .review.snapshots import Occasion
from .state import BaseState


class BaseIndex(ABC, Generic[R]):
    """The shared base index. Each guideline supplies its own selection."""

    def __init__(
        self, market: DefenseMarket, universe: Sequence[R], inception: datetime.date
    ) -> None:
        self.market, self.inception = market, inception
        self._universe, self._weights = Snapshots(universe), Snapshots(market.data.weights)
        ends = [action for action in market.data.actions if ends_listing(action)]
        adjustments = market.data.rows(ShareAdjustment)
        self._departures = screens.departures(ends, adjustments, market.calendar)
        self._missed = sorted(market.data.rows(MissedEvent), key=repr)

    @abstractmethod
    def select(self, occasion: Occasion, universe: Sequence[R], journal: Journal) -> Review:
        """Select and weight from the universe that serves."""

    def warn_of_overridden(self, occasion: Occasion, journal: Journal) -> None:
        """Warn of each decision on a selection that given weights replace."""

    def first_step(self, base_value: Decimal, journal: Journal) -> BaseStep:
        """The inception: the target weights at that day's closes."""
        market, day = self.market, self.inception
        review, funds = self.review(day, frozenset), market.etfs(day)
        targets = weighting.weights_for_successor(review.weights, funds, funds[-1])
        basket = opening.first_basket(market, targets, base_value, journal)
        state = self._before(basket, day)
        for id in sorted(targets.keys() & {*state.removed, *state.departed}):
            message = f"{id} is bought at the start, although its exit or removal is already due"
            journal.warn("bought-despite-event", message, id)
        opening.warn_of_unlisted_events(market, targets, datetime.date.max, day, journal)
        return self._close(state, basket, {}, (review,), journal)

    def basket_step(self, published: PublishedBasket, journal: Journal) -> BaseStep:
        """In place of the inception: a published basket at its day's closes."""
        starting.require_ordinary(self.market, published, self._period_around(journal.day))
        basket = starting.positions(self.market, published, journal.day)
        step = self._close(self._before(basket, journal.day), basket, {}, (), journal)
        return evolve(step, state=starting.with_earlier_gaps(self.market, step.state))

    def step(self, state: BaseState, journal: Journal) -> BaseStep:
        """Any later day: decisions, the rebalance, adjustments, and the close."""
        market, day = self.market, journal.day
        period = self._period_around(day)
        if day == period.selection_day:
            members = ad_hoc.constituents(state.shares, state.on_notice)
            state = evolve(state, incumbents=members, removed=frozenset())
        basket = opening.basket_of(market, state)
        for successor in market.decided(EtfSuccessor, state.date, day):
            state, basket = rebalancing.replace_etf(market, state, basket, successor, journal)
        opening.note_methodology_changes(market, state.date, journal)
        due = opening.due_actions(market, state, self._missed, journal)
        agenda = opening.agenda(market, state, due, day)
        leaving = precedence.leaving_stocks(agenda)
        state, reviews = self._begin_rebalancing(state, basket, period, day)
        state, basket = rebalancing.rebalance(market, state, basket, leaving, journal)
        opening_prices = basket.prices
        basket = actions.adjust(market, basket, agenda, journal)
        basket = exits.end_notices(basket, journal)
        basket = exits.reinvest_proceeds(basket, journal)
        if leaving:
            departed = self._departed(day, state.departed)
            state = evolve(state, removed=state.removed | leaving, departed=departed)
        return self._close(state, basket, opening_prices, reviews, journal)

    def review(
        self,
        day: datetime.date,
        incumbents: Callable[[], frozenset[str]],
        departed: Mapping[str, datetime.date] = FrozenMap(),
    ) -> Review:
        """The review of the inception or of a selection day: given weights, or else a selection."""
        market, journal = self.market, Journal(self.market.spec, day)
        window = snapshots.window(market, day, self.inception, (self._weights, self._universe))
        occasion = Occasion(
            day=day,
            window=window,
            departed=self._departed(day, departed),
            incumbents=frozenset if day == self.inception else incumbents,
        )
        if rows := self._weights.latest(window):
            warn_of_hidden_universe("weights", rows[0], self._universe.latest_date(window), journal)
            self.warn_of_overridden(occasion, journal)
            if day != self.inception:
                weights.warn_of_departed(rows, occasion.departed, journal)
            return weights.given_review(market, rows, journal)
        if universe := snapshots.serving("universe", self._universe, window, journal):
            return self.select(occasion, universe, journal)
        purpose = "the start" if day == self.inception else f"the review of {day}"
        raise no_snapshot(("weights", "universe"), purpose, window)

    def _before(self, basket: Basket, day: datetime.date) -> BaseState:
        """The eve of a first day, with what earlier exits and removals leave."""
        since = min(self._period_around(day).selection_day, day) - ONE_DAY
        return BaseState(
            date=basket.date,
            shares={},
            prices={},
            etf=self.market.etfs(day)[-1],
            incumbents=frozenset(basket.shares),
            removed=frozenset(row.id for row in self.market.decided(Removal, since, day)),
            departed=self._departed(day, {}),
        )

    def _begin_rebalancing(
        self, state: BaseState, basket: Basket, period: RebalancePeriod, day: datetime.date
    ) -> tuple[BaseState, tuple[Review, ...]]:
        """On a period's first day, its review, and the weights between which the index moves."""
        if day != period.days[0]:
            return state, ()
        review = self.review(period.selection_day, lambda: state.incumbents, state.departed)
        begun = rebalancing.begin(self.market, basket, period, review)
        departed = self._departed(day, state.departed)
        return evolve(state, rebalancing=begun, departed=departed), (review,)

    def _close(
        self,
        before: BaseState,
        basket: Basket,
        opening_prices: Mapping[str, Decimal],
        reviews: tuple[Review, ...],
        journal: Journal,
    ) -> BaseStep:
        state = closing.close(self.market, before, basket, journal)
        value, uncorrected = closing.values(state)
        return BaseStep(
            state=state,
            value=value,
            uncorrected_value=uncorrected,
            status=closing.status(self.market, state, basket, journal),
            rebalanced=basket.rebalanced,
            reviews=reviews,
            opening_prices=opening_prices,
            conversions=basket.conversions,
            adjusted_prices=basket.prices,
        )

    def _departed(
        self, day: datetime.date, remembered: Mapping[str, datetime.date]
    ) -> Mapping[str, datetime.date]:
        return screens.departed_by(day, {**self._departures, **remembered})

    def _period_around(self, day: datetime.date) -> RebalancePeriod:
        """This year's period, or last year's while that is still running."""
        earlier = self.market.period(max(day.year - 1, self.market.calendar.first.year))
        return earlier if day <= earlier.days[-1] else self.market.period(day.year)
