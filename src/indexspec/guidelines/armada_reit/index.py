"""The Armada index as the engine drives it: the order of a day, and of a review."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import partial

from attrs import evolve

from indexspec.guidelines.base import Guideline, Step
from indexspec.guidelines.common import Cite, Journal
from indexspec.guidelines.common.starting import given_level
from indexspec.model.actions import CorporateAction
from indexspec.model.baskets import PublishedBasket
from indexspec.model.calendar import ScheduledDay
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError, InsufficientHistoryError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import ExchangeRate, Quote
from indexspec.model.results import Holdings, Review
from . import deletions, level, selection
from .day import actions, closing, exits, handouts, opening, payments, rebalancing, starting
from .day.today import Today, market_value, shares_of
from .decisions import ArmadaDecision
from .example import example_files
from .inputs import Candidate, Fundamentals, Member
from .lookups import ArmadaMarket
from .parameters import ArmadaSpec
from .review import candidates, checks, snapshots, timetable, verdicts, weights
from .review.snapshots import Snapshot
from .review.timetable import Occasion
from .review.weights import Composition
from .state import ArmadaState

_NOTHING = ArmadaState(
    date=datetime.date.min, divisor=Decimal(1), positions={}, prices={}, rates={}
)


class ArmadaReit(Guideline[ArmadaSpec, ArmadaState]):
    """A capped divisor index of US equity REITs, selected each quarter on debt and dividends."""

    spec_type = ArmadaSpec
    state_type = ArmadaState
    tables = FrozenMap(
        actions=CorporateAction,
        fx=ExchangeRate,
        decisions=ArmadaDecision,
        composition=Member,
        universe=Candidate,
        fundamentals=Fundamentals,
    )
    due = staticmethod(deletions.effective_day)
    example = staticmethod(example_files)

    def __init__(self, spec: ArmadaSpec, data: MarketData) -> None:
        super().__init__(spec, data)
        self._market = ArmadaMarket(spec, data, self.calendar)

    def first_step(self, day: datetime.date) -> Step[ArmadaState]:
        today = Today.first(self._market, day)
        state = _close(today, _NOTHING, _NOTHING)
        new = self._compose(state, timetable.at_start(self._market), today)
        state = rebalancing.implement(today, state, new, "start")
        divisor = level.base_divisor(market_value(state), self.spec)
        today.note("base_divisor", Cite("3.base"), quantity="divisor", after=divisor)
        state = evolve(state, divisor=divisor, incumbents=_components(state))
        published = closing.level_of(state, self.spec)
        return today.step(state, published, rebalanced=True, reviews=(new.review,))

    def basket_steps(self, basket: PublishedBasket) -> Mapping[datetime.date, Step[ArmadaState]]:
        day = basket.date
        today, last = Today.first(self._market, day), timetable.in_force(self._market, day)
        state = starting.take_basket(today, _NOTHING, basket)
        state = starting.take_review(today, state, partial(self._compose, state, last))
        state = _close(today, state, _NOTHING)
        divisor = basket.divisor or level.base_divisor(
            market_value(state),
            evolve(self.spec, base_level=given_level(basket, today, " or the divisor")),
        )
        state = evolve(state, divisor=divisor)
        return {day: today.step(state, closing.level_of(state, self.spec))}

    def step(self, state: ArmadaState, day: datetime.date) -> Step[ArmadaState]:
        market, today = self._market, Today(self._market, day, state.date)
        if timetable.is_selection_day(market, day):
            state = evolve(state, incumbents=_components(state))
        state = _close(today, _open(today, state), state)
        published = closing.level_of(state, self.spec)
        reviews: tuple[Review, ...] = ()
        if occasion := timetable.implemented_on(market, day):
            new = self._compose(state, occasion, today)
            rebalanced = rebalancing.implement(today, state, new, "rebalance")
            late = market.actions.between(occasion.days.weighting, day)
            exits.warn_of_weights(today, rebalanced, late)
            state, reviews = closing.keep_level(today, state, rebalanced), (new.review,)
        elif occasion := timetable.listed_early_on(market, day):
            state = rebalancing.take_list(market, state, self._compose(state, occasion))
        state = opening.settle_decisions(today, state)
        return today.step(state, published, rebalanced=bool(reviews), reviews=reviews)

    def holdings(self, state: ArmadaState) -> Holdings:
        prices = {
            id: state.prices[id] * state.rates[x.currency] for id, x in state.positions.items()
        }
        return Holdings(date=state.date, shares=shares_of(state), prices=prices)

    def review(self, day: datetime.date, previous: Callable[[], ArmadaState | None]) -> Review:
        occasion = timetable.selected_on(self._market, day)
        snapshot = snapshots.serving(self._market, occasion, _NOTHING)
        members = snapshot.marked_members()
        if members is None and snapshot.candidates and day > self.spec.start:
            try:
                members = _components(previous() or _NOTHING)
            except InputError as error:
                raise InsufficientHistoryError(
                    f"the review of {day} needs the components of that day, and calculating them "
                    f"from {self.spec.start} failed: {error}",
                    remedy="Or add a member column to universe.csv; or, for a first selection, "
                    f"give --start {day}",
                ) from None
        return _review(snapshot, members or frozenset())

    def schedule(self, year: int) -> Sequence[ScheduledDay]:
        return timetable.of_year(self._market, year)

    def intraday_price(self, quote: Quote) -> Decimal:
        return level.midpoint(quote)

    def _compose(
        self, state: ArmadaState, occasion: Occasion, journal: Journal | None = None
    ) -> Composition:
        """A review, and the positions that it leads to. Without a `journal` it is a preview."""
        snapshot = snapshots.serving(self._market, occasion, state)
        review = _review(snapshot, state.incumbents or snapshot.marked_members() or frozenset())
        return weights.composition(snapshot, review, journal or Journal(self.spec, state.date))


def _open(today: Today, state: ArmadaState) -> ArmadaState:
    """All that happens before the open, at the previous closes, with one divisor change."""
    before = opening.write_down(today, state)
    state = opening.apply_decisions(today, before)
    closes = state.prices
    state = actions.take_up_changes(today, state)
    state = actions.apply_actions(today, state)
    state = handouts.expire_spinoffs(today, state)
    state = handouts.hand_out(today, state, closes)
    exits.warn_of_weights(today, state, today.actions)
    state = closing.keep_level(today, before, state)
    return payments.confirm(today, state)


def _close(today: Today, state: ArmadaState, last: ArmadaState) -> ArmadaState:
    """The day's closes and exchange rates. What is missing is carried."""
    closes = level.security_prices(today.market.closes(state.lines, today.day), {}, today.spec)
    state = closing.take_currencies(today, state, closes)
    state = closing.take_rates(today, state, closes)
    state = handouts.price_spinoffs(today, state, closes)
    return closing.take_closes(today, state, closes, last.prices)


def _review(snapshot: Snapshot, members: frozenset[str]) -> Review:
    """A review in the guide's order: screens, selection and weights."""
    checks.check_events(snapshot)
    if snapshot.candidates:
        checks.check_members(snapshot, members)
        checks.check_filers(snapshot)
        found = verdicts.select(snapshot, candidates.screen(snapshot, members), members)
    else:
        found = verdicts.as_given(snapshot)
    snapshot.journal.account_for(snapshot.decided, "the review has no such choice to make")
    return weights.weigh(snapshot, found)


def _components(state: ArmadaState) -> frozenset[str]:
    return selection.current_components(state.positions, state.spun_off)
