"""The base index: its first day, any later day, and a review, each in the guidelines' order."""

import datetime
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Generic

from attrs import evolve

from indexspec.guidelines.common import Journal
from indexspec.guidelines.common.selection_data import warn_of_hidden_universe
from indexspec.methods.snapshots import R, Snapshots, no_snapshot
from indexspec.model.baskets import PublishedBasket
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Review
from . import precedence
from .day import actions, closing, exits, opening, rebalancing, starting
from .day.closing import BaseStep
from .decisions import EtfSuccessor
from .lookups import DefenseMarket, Today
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

    @abstractmethod
    def select(self, occasion: Occasion, universe: Sequence[R], journal: Journal) -> Review:
        """Select and weight from the universe that serves."""

    def warn_of_overridden(self, occasion: Occasion, journal: Journal) -> None:
        """Warn of each decision on a selection that given weights replace."""

    def first_step(self, today: Today, base_value: Decimal) -> BaseStep:
        """The inception: the target weights at that day's closes."""
        review = self.review(self.inception, frozenset)
        basket = starting.at_inception(today, review, base_value)
        return evolve(closing.close(today, basket, basket), reviews=(review,))

    def basket_step(self, today: Today, published: PublishedBasket) -> BaseStep:
        """In place of the inception: a published basket at its day's closes."""
        basket = starting.as_published(self.market, published)
        step = closing.close(today, basket, basket)
        return evolve(step, state=starting.with_earlier_gaps(self.market, step.state))

    def step(self, today: Today, state: BaseState) -> BaseStep:
        """Any later day: decisions, the rebalance, adjustments, and the close."""
        market, day = self.market, today.day
        if quiet := closing.quiet_day(market, state, day):
            return quiet
        basket, period, reviews = opening.basket_of(market, state), market.period_around(day), []
        if day == period.selection_day:
            basket = evolve(basket, incumbents=basket.members, removed=frozenset())
        for successor in today.decided(EtfSuccessor):
            basket = rebalancing.replace_etf(today, basket, successor)
        opening.note_methodology_changes(today)
        agenda = opening.agenda(today, state)
        leaving = precedence.leaving_stocks(agenda)
        if day == period.days[0]:
            reviews = [self.review(period.selection_day, lambda: state.incumbents, state.departed)]
            basket = rebalancing.begin(market, basket, period, reviews[0])
        if basket.rebalancing:
            basket = rebalancing.rebalance(today, basket, leaving)
            new, selected_on = basket.shares.keys() - state.shares.keys(), period.selection_day
            rebalancing.warn_of_unlisted_events(today, new, selected_on, state.date)
        opening_prices = basket.prices
        basket = actions.adjust(today, basket, agenda)
        basket = exits.end_notices(today, basket)
        basket = exits.reinvest_proceeds(today, basket)
        if leaving:
            departed = market.departed(day, basket.departed)
            basket = evolve(basket, removed=basket.removed | leaving, departed=departed)
        closed = closing.close(today, state, basket)
        return evolve(closed, opening_prices=opening_prices, reviews=tuple(reviews))

    def review(
        self,
        day: datetime.date,
        incumbents: Callable[[], frozenset[str]],
        departed: Mapping[str, datetime.date] = FrozenMap(),
    ) -> Review:
        """The review of the inception or of a selection day: given weights, or else a selection."""
        market, is_first = self.market, day == self.inception
        journal, departed = Journal(market.spec, day), market.departed(day, departed)
        window = snapshots.window(market, day, self.inception, (self._weights, self._universe))
        occasion = Occasion(day, window, departed, frozenset if is_first else incumbents)
        if rows := self._weights.latest(window):
            warn_of_hidden_universe("weights", rows[0], self._universe.latest_date(window), journal)
            self.warn_of_overridden(occasion, journal)
            return weights.given_review(market, rows, {} if is_first else departed, journal)
        if universe := snapshots.serving("universe", self._universe, window, journal):
            return self.select(occasion, universe, journal)
        purpose = "the start" if is_first else f"the review of {day}"
        raise no_snapshot(("weights", "universe"), purpose, window)
