"""The index as the engine drives it: the base index, then each layer on top of it."""

import datetime
from collections.abc import Callable, Iterator, Mapping, Sequence

from attrs import evolve

from indexspec.guidelines.base import Guideline, Step
from indexspec.guidelines.common.citing import Cite
from indexspec.guidelines.common.journal import Journal
from indexspec.guidelines.common.market import Market
from indexspec.guidelines.defense.ad_hoc import due_date
from indexspec.guidelines.defense.review import timetable
from indexspec.guidelines.defense_7_er.base import Defense7Base, first_day_with_data
from indexspec.guidelines.defense_7_er.example import example_files
from indexspec.guidelines.defense_7_er.inputs import Defense7Decision, Listing, TerminatingLevel
from indexspec.guidelines.defense_7_er.layers import Layers
from indexspec.guidelines.defense_7_er.markets import ClosingDisruptions, IntradayDisruptions
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec
from indexspec.guidelines.defense_7_er.state import Defense7State
from indexspec.model.actions import CorporateAction
from indexspec.model.calendar import ScheduledDay
from indexspec.model.data import MarketData
from indexspec.model.errors import CalendarError, InsufficientHistoryError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import (
    ExchangeRate,
    Filing,
    MarketDisruption,
    NotionalRate,
    TargetWeight,
)
from indexspec.model.results import Caution, Holdings, Review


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

    def __init__(self, spec: Defense7Spec, data: MarketData) -> None:
        super().__init__(spec, data)
        self._market = Market(spec, data, self.calendar, due=due_date)
        self._layers = Layers(self._market, spec)
        self._bases: dict[datetime.date, Defense7Base] = {}

    def first_day(self) -> datetime.date:
        start, first = super().first_day(), first_day_with_data(self._market, self.spec)
        if first > (latest := self._history_from()):
            raise InsufficientHistoryError(
                f"the volatility of the start, {start}, needs the base index from {latest}, "
                f"{self.spec.volatility.from_lag + 1} business days earlier, but its inception, "
                f"prices and weights let it begin on {first}",
                remedy="Add earlier prices and weights, or start later with --start",
            )
        return first

    def first_step(self, day: datetime.date) -> Step[Defense7State]:
        self._layers.excess_return.given(self.spec.start)  # fail before years of history are run
        journal = Journal(self.spec, day)
        base = self._base(day).first_step(self.spec.history.base_index_value, journal)
        step, cautions = self._layers.step(None, base, journal), self._late_inception(day)
        return evolve(step, warnings=(*step.warnings, *cautions))

    def step(self, state: Defense7State, day: datetime.date) -> Step[Defense7State]:
        return self._step(self._base(state.inception), state, day)

    def intraday_step(self, state: Defense7State, day: datetime.date) -> Step[Defense7State]:
        halts, universe = IntradayDisruptions(self._market, state), self.data.rows(Listing)
        return self._step(Defense7Base(self._market, halts, universe, state.inception), state, day)

    def holdings(self, state: Defense7State) -> Holdings:
        return state.base.holdings

    def review(self, day: datetime.date, previous: Callable[[], Defense7State | None]) -> Review:
        inception = first_day_with_data(self._market, self.spec)
        base, selected_on = self._base(inception), self._selection_day(day, inception)
        # Only the basket matters, and it needs neither rates nor the start's level and history.
        return base.review(selected_on, lambda: base.members_before(selected_on))

    def schedule(self, year: int) -> Sequence[ScheduledDay]:
        days = timetable.scheduled_days(self._market, year, "selection")
        money_market = self._layers.money_market
        for reset in money_market.resets(year):
            fixing = money_market.fixing_day(reset)
            days += (
                ScheduledDay(
                    date=fixing,
                    event="rate_fixing",
                    clause=Cite("rate.determination-date").of(self.spec),
                ),
                ScheduledDay(
                    date=reset, event="rate_reset", clause=Cite("rate.reset-dates").of(self.spec)
                ),
            )
        return days

    def keywords(self) -> Sequence[str]:
        return timetable.all_keywords(self._market)

    @classmethod
    def example(cls) -> Mapping[str, str]:
        return example_files()

    def _step(
        self, base: Defense7Base, state: Defense7State, day: datetime.date
    ) -> Step[Defense7State]:
        journal = Journal(self.spec, day)
        return self._layers.step(state, base.step(state.base, journal), journal)

    def _base(self, inception: datetime.date) -> Defense7Base:
        if inception not in self._bases:
            halts, universe = ClosingDisruptions(self._market), self.data.rows(Listing)
            self._bases[inception] = Defense7Base(self._market, halts, universe, inception)
        return self._bases[inception]

    def _selection_day(self, day: datetime.date, inception: datetime.date) -> datetime.date:
        """The day itself. The start selects nothing, so it stands for the latest selection."""
        scheduled = timetable.period(self._market, day.year).selection_day
        if day in (inception, scheduled):
            return day
        if day == self.spec.start and day > inception:
            latest = (
                scheduled
                if scheduled < day
                else timetable.period(self._market, day.year - 1).selection_day
            )
            return max(latest, inception)
        raise CalendarError(
            f"{day} is not a selection day; that of {day.year} is {scheduled}",
            remedy=f"The base index begins with a selection of its own on {inception}",
        )

    def _history_from(self) -> datetime.date:
        """The first close behind the start's volatility."""
        return self.calendar.shift(self.spec.start, -self.spec.volatility.from_lag - 1)

    def _late_inception(self, day: datetime.date) -> Iterator[Caution]:
        """A whole rebalancing period wipes out the trace of when the base index began."""
        inception = self.calendar.following(self.spec.history.base_index)
        periods = (
            timetable.period(self._market, year).days
            for year in range(day.year, self.spec.start.year + 1)
        )
        if day > inception and not any(
            day < x[0] and x[-1] <= self._history_from() for x in periods
        ):
            message = (
                f"the base index begins here and not on {inception}, so until its next rebalance "
                "its weights lack their earlier drift"
            )
            yield Caution(code="late-base-index", message=message, date=day)
