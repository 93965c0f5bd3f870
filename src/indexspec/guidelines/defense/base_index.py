"""One day of the base index, in order: decisions, rebalance, actions, close."""

import datetime
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.defense import level, rebalancing, schedule, trading
from indexspec.guidelines.defense.adjusting import adjust
from indexspec.guidelines.defense.closing import BaseStep, close_day
from indexspec.guidelines.defense.decisions import EtfSuccessor, MethodologyChange, Removal
from indexspec.guidelines.defense.exits import ends_listing
from indexspec.guidelines.defense.ledger import Ledger
from indexspec.guidelines.defense.market import Market
from indexspec.guidelines.defense.overrides import (
    undecided,
    warn_of_first_day,
    warn_of_unlisted_events,
    without_missed,
)
from indexspec.guidelines.defense.state import BaseState, Exit, Rebalancing
from indexspec.guidelines.defense.targets import given_review
from indexspec.methods.ex_dates import ActionBook
from indexspec.methods.snapshots import Snapshots, Window, no_snapshot, review_window, start_window
from indexspec.model.actions import CashDividend, CorporateAction
from indexspec.model.calendar import RebalancePeriod, ScheduledDay
from indexspec.model.errors import CalendarError, InputError
from indexspec.model.results import Caution, Review

Incumbents = Callable[[], frozenset[str]]
_ONE_DAY = datetime.timedelta(days=1)


class BaseIndex(ABC):
    """The shared base index. A guideline supplies the few rules in which the two texts differ."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self._weights = Snapshots(market.data.weights)
        self._book = ActionBook(market.data.actions, market.spec.readings.action_order, _known_on)
        self._periods: dict[int, RebalancePeriod] = {}

    @property
    @abstractmethod
    def inception(self) -> datetime.date:
        """The first day of the base index."""

    @abstractmethod
    def universe_date(self, window: Window) -> datetime.date | None:
        """The date of the latest universe within a window."""

    @abstractmethod
    def select(self, day: datetime.date, window: Window, incumbents: Incumbents) -> Review:
        """Select and weight from the latest universe within a window."""

    @abstractmethod
    def addv_days(self, day: datetime.date) -> Sequence[datetime.date]:
        """The trading days of a selection day's ADDV."""

    @abstractmethod
    def reinvests(self, dividend: CashDividend) -> bool:
        """Whether the index takes a dividend."""

    @abstractmethod
    def exchange_rate(self, id: str, day: datetime.date) -> Decimal:
        """Index currency for one unit of a security's own."""

    def overridden(self, day: datetime.date, window: Window) -> Sequence[Caution]:
        """A warning for each decision on a selection that given weights replace."""
        return ()

    def first_step(self, base_value: Decimal) -> BaseStep:
        """The inception: target weights at that day's closes."""
        market, day = self.market, self.inception
        review = self.review(day, frozenset)
        targets = trading.moved(review.weights, market.etfs, market.etf(day))
        period = self._period_around(day)
        since = min(period.selection_day, day) - _ONE_DAY
        empty = BaseState(date=day - _ONE_DAY, shares={}, prices={}, etf=market.etf(day))
        decided = (row.id for row in market.decisions(Removal, since, day))
        removed = frozenset({*_leaving(self._book.between(since, day)), *decided})
        ledger = Ledger(market, self.exchange_rate, evolve(empty, removed=removed), day)
        for id in targets:
            close = market.data.require_prices().close(id, day)
            if close is None:
                cause = f"{id} has a weight at the start, {day}, but no close"
                raise InputError(cause, remedy="Add the close, or start on another day")
            ledger.prices[id] = close * self.exchange_rate(id, day)
        warn_of_first_day(ledger)
        for id in sorted(removed & targets.keys()):
            message = f"{id} is bought at the start, although its exit or removal is already due"
            ledger.warn("bought-despite-event", id, message)
        shares = level.inception_shares(targets, dict(ledger.prices), base_value)
        ledger.reweight(shares, "start", "level.inception-shares")
        ledger.before = evolve(ledger.before, incumbents=frozenset(shares))
        return evolve(close_day(ledger), reviews=(review,))

    def step(self, state: BaseState, day: datetime.date) -> BaseStep:
        """Any later day."""
        period = self._period_around(day)
        if day == period.selection_day:
            state = evolve(state, incumbents=frozenset(state.shares), removed=frozenset())
        ledger = Ledger(self.market, self.exchange_rate, state, day)
        self._apply_decisions(ledger)
        due = [*state.waiting, *without_missed(ledger, self._book.between(state.date, day))]
        removals = self.market.decisions(Removal, state.date, day)
        leaving = {*_leaving(undecided(ledger, due)), *(decision.id for decision in removals)}
        reviews: tuple[Review, ...] = ()
        if day == period.days[0]:
            review = self._scheduled_review(period, lambda: state.incumbents)
            current = level.current_weights(dict(ledger.shares), dict(ledger.prices))
            ledger.rebalancing = Rebalancing(
                days=period.days,
                starting=rebalancing.weights_without(current, sorted(ledger.on_notice)),
                targets=trading.moved(review.weights, self.market.etfs, ledger.etf),
            )
            reviews = (review,)
        if ledger.rebalancing:
            trading.rebalance(ledger, ledger.rebalancing, leaving)
            warn_of_unlisted_events(ledger, period.selection_day)
        opening_prices = dict(ledger.prices)
        adjust(ledger, due, self.reinvests)
        ledger.removed |= leaving
        return evolve(close_day(ledger), opening_prices=opening_prices, reviews=reviews)

    def review(self, day: datetime.date, incumbents: Incumbents) -> Review:
        """The review of the inception or of a selection day."""
        if day == self.inception:
            history = (datetime.date.min, day)
            dates = (self._weights.latest_date(history), self.universe_date(history))
            window = start_window(day, dates, lambda year: (self.market.period(year),))
            return self._review(day, window, "the start", frozenset)
        period = self.market.period(day.year)
        if day != period.selection_day:
            raise CalendarError(
                f"{day} is not a selection day; that of {day.year} is {period.selection_day}",
                remedy=f"To select as for a start on that day, add --start {day}",
            )
        return self._scheduled_review(period, incumbents)

    def schedule(self, year: int, selection: str) -> list[ScheduledDay]:
        """The selection day, under the guideline's name for it, and the rebalancing days."""
        period, cite = self.market.period(year), self.market.cite
        first = ScheduledDay(
            date=period.selection_day, event=selection, clause=cite("schedule.selection-day")
        )
        clause = cite("schedule.rebalancing-period")
        return [
            first,
            *(ScheduledDay(date=x, event="rebalancing", clause=clause) for x in period.days),
        ]

    def _period_around(self, day: datetime.date) -> RebalancePeriod:
        """This year's period, or last year's while that is still running."""
        for year in (day.year - 1, day.year):
            if year not in self._periods and year >= self.market.calendar.first.year:
                self._periods[year] = self.market.period(year)
        earlier = self._periods.get(day.year - 1)
        return earlier if earlier and day <= earlier.days[-1] else self._periods[day.year]

    def _scheduled_review(self, period: RebalancePeriod, incumbents: Incumbents) -> Review:
        day = period.selection_day
        period = self.market.period(day.year)  # uncached, so that a trace shows the schedule
        previous = None
        if day.year > self.market.calendar.first.year:
            previous = self.market.period(day.year - 1)
        window = review_window(period, previous, self.inception)
        return self._review(day, window, f"the review of {day}", incumbents)

    def _review(
        self, day: datetime.date, window: Window, purpose: str, incumbents: Incumbents
    ) -> Review:
        if rows := self._weights.latest(window):
            days = self.addv_days(day)
            review = given_review(self.market, day, rows, lambda id: self.market.addv(id, days))
            return evolve(review, warnings=(*review.warnings, *self.overridden(day, window)))
        if self.universe_date(window) is None:
            raise no_snapshot(("weights", "universe"), purpose, window)
        return self.select(day, window, incumbents)

    def _apply_decisions(self, ledger: Ledger) -> None:
        market, span = self.market, (ledger.before.date, ledger.day)
        for successor in market.decisions(EtfSuccessor, *span):
            trading.replace_etf(ledger, successor)
        for change in market.decisions(MethodologyChange, *span):
            ledger.note(change.tag, "", "notice.methodology", change)
            message = "the methodology changes, but this run goes on under the rules of its spec"
            ledger.warn("methodology-change", "", message, change)
            if change.announced is None or not schedule.methodology_notice_given(
                change.announced, change.date, market.calendar, market.spec.periods
            ):
                days = market.spec.periods.methodology_notice
                message = f"the change was not announced {days} business days ahead"
                ledger.warn("short-notice", "", message, change)


def _known_on(action: CorporateAction) -> datetime.date:
    """An exit announced after its ex-date cannot be acted on before the announcement."""
    if isinstance(action, Exit) and action.announced:
        return max(action.date, action.announced)
    return action.date


def _leaving(actions: Sequence[CorporateAction]) -> set[str]:
    return {x.id for x in actions if isinstance(x, Exit) and ends_listing(x)}
