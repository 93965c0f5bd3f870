"""The Armada index as the engine drives it."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from attrs import asdict

from indexspec.guidelines.armada_reit import (
    adjusting,
    closing,
    deciding,
    distributing,
    implementing,
    level,
    paying,
)
from indexspec.guidelines.armada_reit.decisions import ArmadaDecision, unused
from indexspec.guidelines.armada_reit.example import example_files
from indexspec.guidelines.armada_reit.inputs import Candidate, Fundamentals, Member
from indexspec.guidelines.armada_reit.ledger import Ledger
from indexspec.guidelines.armada_reit.market import Market, cite
from indexspec.guidelines.armada_reit.parameters import ArmadaSpec
from indexspec.guidelines.armada_reit.reviewing import Reviews
from indexspec.guidelines.armada_reit.schedule import month_after
from indexspec.guidelines.armada_reit.state import ArmadaState
from indexspec.guidelines.base import Guideline, Step
from indexspec.model.actions import CorporateAction
from indexspec.model.calendar import ScheduledDay
from indexspec.model.data import MarketData
from indexspec.model.errors import CalendarError, InputError, InsufficientHistoryError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import ExchangeRate, Quote
from indexspec.model.results import Holdings, Level, Review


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

    def __init__(self, spec: ArmadaSpec, data: MarketData) -> None:
        super().__init__(spec, data)
        self._market = Market(spec, data, self.calendar)
        self._reviews = Reviews(self._market)

    def first_step(self, day: datetime.date) -> Step[ArmadaState]:
        nothing = ArmadaState(
            date=datetime.date.min, divisor=Decimal(1), positions={}, prices={}, rates={}
        )
        ledger, first = Ledger(self._market, nothing, day), self._reviews.at_start()
        review = first.weigh()
        implementing.implement(ledger, first, "start")
        ledger.incumbents = frozenset(ledger.positions)
        value = ledger.value()
        ledger.divisor = level.base_divisor(value, self.spec)
        ledger.note("", "base_divisor", "3.base", None, change=("divisor", None, ledger.divisor))
        return self._finished(ledger, self._level(ledger), (review,))

    def step(self, state: ArmadaState, day: datetime.date) -> Step[ArmadaState]:
        ledger = Ledger(self._market, state, day)
        if self._reviews.is_selection_day(day):
            ledger.incumbents = frozenset(state.positions)
        self._open(ledger)
        closing.close(ledger)
        published = self._level(ledger)
        if not self._reviews.is_implementation_day(day):
            return self._finished(ledger, published, ())
        members = ledger.incumbents
        quarterly = self._reviews.scheduled(day.year, day.month, lambda: members, members)
        review = quarterly.weigh()
        implementing.implement(ledger, quarterly, "rebalance")
        self._keep_level(ledger, published.layers["market_value"])
        return self._finished(ledger, published, (review,))

    def holdings(self, state: ArmadaState) -> Holdings:
        prices = {
            id: state.prices[id] * state.rates[line.currency]
            for id, line in state.positions.items()
        }
        return Holdings(
            date=state.date, shares=implementing.shares_of(state.positions), prices=prices
        )

    def review(self, day: datetime.date, previous: Callable[[], ArmadaState | None]) -> Review:
        def history() -> frozenset[str]:
            try:
                state = previous() if day > self.spec.start else None
            except InputError as error:
                raise InsufficientHistoryError(
                    f"the review of {day} needs the components of that day, and calculating them "
                    f"from {self.spec.start} failed: {error}",
                    remedy="Or add a member column to universe.csv; or, for a first selection, "
                    f"give --start {day}",
                ) from None
            return frozenset(state.positions if state else ())

        if day == self.spec.start:
            return self._reviews.at_start().weigh()
        if not self._reviews.is_selection_day(day):
            days = [one.date for one in self.schedule(day.year) if one.event == "selection"]
            remedy = f"Those of {day.year} are {', '.join(map(str, days))}"
            raise CalendarError(f"{day} is neither the start nor a selection day", remedy=remedy)
        return self._reviews.scheduled(*month_after(day), history).weigh()

    def schedule(self, year: int) -> Sequence[ScheduledDay]:
        return [
            ScheduledDay(date=day, event=event, clause=cite(f"2.1.{event}"))
            for month in self.spec.schedule.months
            for event, day in asdict(self._reviews.days(year, month)).items()
        ]

    def intraday_price(self, quote: Quote) -> Decimal:
        return level.midpoint(quote)

    @classmethod
    def example(cls) -> Mapping[str, str]:
        return example_files()

    def _open(self, ledger: Ledger) -> None:
        """All that happens before the open, at the previous closes, with one divisor change."""
        deciding.write_down(ledger)
        before = ledger.value()
        deciding.apply_decisions(ledger)
        adjusting.apply_actions(ledger)
        distributing.expire_spinoffs(ledger)
        distributing.hand_out(ledger)
        if ledger.changes:
            self._keep_level(ledger, before)
        paying.settle_estimates(ledger)

    def _keep_level(self, ledger: Ledger, before: Decimal) -> None:
        if not ledger.positions:
            raise InputError(f"no component is left on {ledger.day}", remedy="End the run earlier")
        divisor = level.new_divisor(ledger.divisor, before, ledger.value(), self.spec)
        ledger.set_divisor(divisor, "divisor", "6.3", None)

    def _level(self, ledger: Ledger) -> Level:
        value = ledger.value()
        return Level(
            date=ledger.day,
            value=level.index_value(value, ledger.divisor, self.spec),
            backtested=level.is_backtested(ledger.day, self.spec),
            layers={"divisor": ledger.divisor, "market_value": value},
        )

    def _finished(
        self, ledger: Ledger, published: Level, reviews: tuple[Review, ...]
    ) -> Step[ArmadaState]:
        closing.record_corrections(ledger)
        deciding.forget_outsiders(ledger)
        ledger.warnings += (unused(row) for row in ledger.decisions if row not in ledger.used)
        return Step(
            state=ledger.state(),
            level=published,
            rebalanced=bool(reviews),
            changes=tuple(ledger.changes),
            reviews=reviews,
            warnings=tuple(ledger.warnings),
        )
