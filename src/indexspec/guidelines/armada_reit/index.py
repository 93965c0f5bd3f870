"""The Armada index as the engine drives it: the order of a day, and of a review."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.base import Guideline, Step
from indexspec.guidelines.common import Cite, Journal, grouped
from indexspec.guidelines.common.starting import given_level
from indexspec.methods.snapshots import Snapshots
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
from .day.basket import Basket
from .decisions import ArmadaDecision, ForReview
from .example import example_files
from .inputs import Candidate, Fundamentals, Member
from .lookups import market_of
from .parameters import ArmadaSpec
from .review import candidates, checks, history, snapshots, timetable, verdicts, weights
from .review.snapshots import Snapshot
from .review.timetable import Occasion
from .state import ArmadaState, Estimate

_NOTHING = ArmadaState(
    date=datetime.date.min, divisor=Decimal(1), positions={}, prices={}, rates={}
)
_Members = Callable[[Snapshot], frozenset[str]]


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
        self._market = market_of(spec, data, self.calendar)
        self._given, self._universe = Snapshots(data.rows(Member)), Snapshots(data.rows(Candidate))
        self._filings = grouped(data.rows(Fundamentals), lambda filing: filing.id)

    def first_step(self, day: datetime.date) -> Step[ArmadaState]:
        market, journal = self._market, Journal(self.spec, day)
        new, review = self._compose(_NOTHING, self._start(), journal)
        basket = rebalancing.implement(market, Basket(date=day), new, "start", journal)
        basket, stale = closing.mark_entrants(market, basket, _NOTHING, _NOTHING.date, journal)
        divisor = level.base_divisor(basket.value(), self.spec)
        journal.note("base_divisor", Cite("3.base"), quantity="divisor", after=divisor)
        events = history.lasting(history.on_file(market, _NOTHING.date, day))
        state = basket.into(_NOTHING, divisor=divisor, stale=stale, history=events)
        state = evolve(state, incumbents=_components(state))
        published = closing.level_of(market, basket, divisor)
        return journal.step(state, published, rebalanced=True, reviews=(review,))

    def basket_steps(self, basket: PublishedBasket) -> Mapping[datetime.date, Step[ArmadaState]]:
        market, day, journal = self._market, basket.date, Journal(self.spec, basket.date)
        state = evolve(_NOTHING, incumbents=frozenset(basket.held))

        def compose(last: Occasion) -> weights.Composition:
            return self._compose(state, last, Journal(self.spec, day))[0]

        held = starting.basket_of(market, basket, self._start(), compose, journal)
        held, stale, _ = self._close(held, state, journal)
        divisor = basket.divisor or level.base_divisor(
            held.value(),
            evolve(self.spec, base_level=given_level(basket, journal, " or the divisor")),
        )
        events = tuple(history.on_file(market, _NOTHING.date, day))
        state = held.into(state, divisor=divisor, stale=stale, history=events)
        return {day: journal.step(state, closing.level_of(market, held, divisor))}

    def step(self, state: ArmadaState, day: datetime.date) -> Step[ArmadaState]:
        market, journal, since = self._market, Journal(self.spec, day), state.date
        if timetable.is_selection_day(market, day):
            state = evolve(state, incumbents=_components(state))
        basket, divisor, estimates = self._open(state, journal)
        basket, stale, within_parent = self._close(basket, state, journal)
        published = closing.level_of(market, basket, divisor)
        state = basket.into(
            state,
            divisor=divisor,
            estimates=estimates,
            stale=stale,
            within_parent=within_parent,
            history=(*state.history, *history.on_file(market, since, day)),
        )
        reviews: tuple[Review, ...] = ()
        if occasion := timetable.implemented_on(market, day):
            state, review = self._rebalance(state, occasion, since, journal)
            reviews = (review,)
        elif self.spec.readings.selection_list == "announced":
            state = self._announce(state)
        state = opening.settle_decisions(market, state, since, journal)
        return journal.step(state, published, rebalanced=bool(reviews), reviews=reviews)

    def holdings(self, state: ArmadaState) -> Holdings:
        prices = {
            id: state.prices[id] * state.rates[x.currency] for id, x in state.positions.items()
        }
        return Holdings(date=state.date, shares=Basket.of(state).shares, prices=prices)

    def review(self, day: datetime.date, previous: Callable[[], ArmadaState | None]) -> Review:
        def members(snapshot: Snapshot) -> frozenset[str]:
            if (marked := snapshots.marked_members(snapshot.candidates)) is not None:
                return marked
            try:
                state = previous() if day > self.spec.start else None
            except InputError as error:
                raise InsufficientHistoryError(
                    f"the review of {day} needs the components of that day, and calculating them "
                    f"from {self.spec.start} failed: {error}",
                    remedy="Or add a member column to universe.csv; or, for a first selection, "
                    f"give --start {day}",
                ) from None
            return _components(state or _NOTHING)

        is_start = day == self.spec.start
        occasion = self._start() if is_start else timetable.selected_on(self._market, day)
        return self._reconstitute(occasion, _NOTHING, members)[1]

    def schedule(self, year: int) -> Sequence[ScheduledDay]:
        return timetable.of_year(self._market, year)

    def intraday_price(self, quote: Quote) -> Decimal:
        return level.midpoint(quote)

    def _open(self, state: ArmadaState, journal: Journal) -> tuple[Basket, Decimal, list[Estimate]]:
        """All that happens before the open, at the previous closes, with one divisor change."""
        market, due = self._market, self._market.actions.between(state.date, journal.day)
        before = opening.write_down(market, Basket.of(state), journal)
        decided = opening.apply_decisions(market, before, journal)
        basket = actions.take_up_changes(market, decided, journal)
        basket, unconfirmed = actions.apply_actions(market, basket, due, journal)
        basket = handouts.expire_spinoffs(market, basket, journal)
        basket = handouts.hand_out(market, basket, due, decided.prices, journal)
        exits.warn_of_weights(market, basket, due, journal)
        divisor = closing.keep_level(market, before, basket, state.divisor, journal)
        divisor, estimates = payments.confirm(market, basket, divisor, state.estimates, journal)
        return basket, divisor, estimates + [payments.estimated(x, divisor) for x in unconfirmed]

    def _close(
        self, basket: Basket, last: ArmadaState, journal: Journal
    ) -> tuple[Basket, frozenset[str], Mapping[str, str]]:
        """The day's closes and exchange rates. What is missing is carried."""
        market, inside = self._market, last.within_parent
        closes, no_close = closing.closes_of(market, basket, last.stale, journal)
        basket = closing.take_currencies(market, basket, closes)
        basket, no_rate = closing.take_rates(market, basket, last.stale, last.date, journal)
        basket, inside = handouts.price_spinoffs(market, basket, closes, inside, journal)
        basket = closing.take_closes(market, basket, closes, last.prices, journal.day)
        return basket, no_close | no_rate, inside

    def _rebalance(
        self, state: ArmadaState, occasion: Occasion, since: datetime.date, journal: Journal
    ) -> tuple[ArmadaState, Review]:
        """A quarterly review takes effect after the close, and the divisor keeps the level."""
        market, former = self._market, Basket.of(state)
        new, review = self._compose(state, occasion, journal)
        basket = rebalancing.implement(market, former, new, "rebalance", journal)
        basket, stale = closing.mark_entrants(market, basket, state, since, journal)
        late = market.actions.between(occasion.days.weighting, journal.day)
        exits.warn_of_weights(market, basket, late, journal)
        divisor = closing.keep_level(market, former, basket, state.divisor, journal)
        events = history.lasting(state.history)
        return basket.into(state, divisor=divisor, stale=stale, history=events), review

    def _announce(self, state: ArmadaState) -> ArmadaState:
        """From its announcement on, the new selection list serves for replacements."""
        occasion = timetable.announced_on(self._market, state.date)
        if not (occasion and self._universe.dates(occasion.window)):
            return state
        new, _ = self._compose(state, occasion, Journal(self.spec, state.date))
        basket = Basket.of(state)
        return rebalancing.take_list(self._market, basket, new, basket).into(state)

    def _compose(
        self, state: ArmadaState, occasion: Occasion, journal: Journal
    ) -> tuple[weights.Composition, Review]:
        def members(snapshot: Snapshot) -> frozenset[str]:
            marked = snapshots.marked_members(snapshot.candidates)
            return state.incumbents or marked or frozenset()

        snapshot, review = self._reconstitute(occasion, state, members)
        return weights.composition(self._market, snapshot, review, journal), review

    def _reconstitute(
        self, occasion: Occasion, state: ArmadaState, members_of: _Members
    ) -> tuple[Snapshot, Review]:
        """A review in the guide's order, and the snapshot that it rests on."""
        market, journal = self._market, Journal(self.spec, occasion.days.selection)
        snapshot = snapshots.serving(market, self._given, self._universe, occasion, state, journal)
        checks.check_events(snapshot, journal)
        gone = snapshots.gone_by(market, snapshot, occasion.days.weighting)
        due = market.decisions.between(occasion.decided_after, occasion.window[1])
        decided = [row for row in due if isinstance(row, ForReview)]
        if snapshot.candidates:
            members = members_of(snapshot)
            checks.check_members(snapshot, members, journal)
            checks.check_filers(snapshot, self._filings, journal)
            found = candidates.screen(market, snapshot, gone, members, decided, journal)
            found |= verdicts.of_departures(gone)
            chosen = verdicts.select(market, snapshot, found, self._filings, members, journal)
        else:
            chosen = verdicts.as_given(snapshot, gone, journal)
        journal.account_for(decided, "the review has no such choice to make")
        return snapshot, weights.weigh(market, snapshot, chosen, journal)

    def _start(self) -> Occasion:
        until_start = (datetime.date.min, self.spec.start)
        dates = [table.latest_date(until_start) for table in (self._given, self._universe)]
        return timetable.at_start(self._market, dates)


def _components(state: ArmadaState) -> frozenset[str]:
    return selection.current_components(state.positions, state.spun_off)
