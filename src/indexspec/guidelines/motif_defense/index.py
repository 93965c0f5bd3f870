"""The Motif index as the engine drives it."""

import datetime
from collections.abc import Callable, Mapping, Sequence

from indexspec.guidelines.base import Guideline, Step
from indexspec.guidelines.common.citing import Cite
from indexspec.guidelines.common.journal import Journal
from indexspec.guidelines.common.market import Market
from indexspec.guidelines.defense import ad_hoc, decisions
from indexspec.guidelines.defense.day.closing import BaseStep
from indexspec.guidelines.defense.disruption_book import DisruptionBook
from indexspec.guidelines.defense.index import BaseIndex
from indexspec.guidelines.defense.review import snapshots, timetable, weights
from indexspec.guidelines.defense.state import BaseState
from indexspec.guidelines.motif_defense import rules
from indexspec.guidelines.motif_defense.example import example_files
from indexspec.guidelines.motif_defense.inputs import Candidate, Revenue
from indexspec.guidelines.motif_defense.parameters import MotifSpec
from indexspec.guidelines.motif_defense.review.candidates import addv_window, screen_universe
from indexspec.methods.rounding import rounded
from indexspec.methods.snapshots import Snapshots, no_snapshot
from indexspec.model.actions import CashDividend, CorporateAction
from indexspec.model.baskets import PublishedBasket
from indexspec.model.calendar import ScheduledDay
from indexspec.model.data import MarketData
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import Filing, MarketDisruption, TargetWeight
from indexspec.model.results import Holdings, Level, Review

_ANNOUNCED_AHEAD = (
    decisions.EtfSuccessor | decisions.Removal | decisions.KeywordAdded | decisions.KeywordRemoved
)


class _MotifBase(BaseIndex[Candidate]):
    market: Market[MotifSpec]

    def select(
        self, occasion: snapshots.Occasion, universe: Sequence[Candidate], journal: Journal
    ) -> Review:
        market, halts = self.market, self.halts
        amounts = Snapshots(market.data.rows(Revenue))
        revenue = snapshots.serving("revenue", amounts, occasion.window, journal)
        if not revenue:
            raise no_snapshot(("revenue",), f"the selection of {occasion.day}", occasion.window)
        outcomes = screen_universe(market, halts, universe, revenue, occasion.departed, journal)
        return weights.weighted_review(market, halts, occasion, outcomes, journal)

    def addv_days(self, day: datetime.date) -> Sequence[datetime.date]:
        return addv_window(self.market, day)

    def reinvests(self, dividend: CashDividend) -> bool:
        return rules.reinvests(dividend)


class MotifDefense(Guideline[MotifSpec, BaseState]):
    """A price return index of defense stocks, weighted by theme and rebalanced each June."""

    spec_type = MotifSpec
    state_type = BaseState
    tables = FrozenMap(
        actions=CorporateAction,
        disruptions=MarketDisruption,
        decisions=decisions.DefenseDecision,
        weights=TargetWeight,
        universe=Candidate,
        revenue=Revenue,
        filings=Filing,
    )

    def __init__(self, spec: MotifSpec, data: MarketData) -> None:
        super().__init__(spec, data)
        self.calendar = rules.business_days(self.calendar, spec.readings)
        self._market = Market(spec, data, self.calendar, due=ad_hoc.due_date)
        halts = DisruptionBook(
            self._market, lambda event: rules.is_trading_disruption(event, spec.trading_disruption)
        )
        self._base = _MotifBase(self._market, halts, data.rows(Candidate), spec.start)

    def first_step(self, day: datetime.date) -> Step[BaseState]:
        journal = Journal(self.spec, day)
        return self._publish(
            self._base.first_step(self.spec.require_base_level(), journal), journal
        )

    def basket_steps(self, basket: PublishedBasket) -> Mapping[datetime.date, Step[BaseState]]:
        journal = Journal(self.spec, basket.date)
        return {basket.date: self._publish(self._base.basket_step(basket, journal), journal)}

    def step(self, state: BaseState, day: datetime.date) -> Step[BaseState]:
        journal = Journal(self.spec, day)
        base = self._base.step(state, journal)
        self._warn_of_short_notices(state.date, journal)
        self._warn_of_half_day(state.date, base, journal)
        return self._publish(base, journal)

    def due(self, action: CorporateAction) -> datetime.date:
        return ad_hoc.due_date(action)

    def holdings(self, state: BaseState) -> Holdings:
        return state.holdings

    def review(self, day: datetime.date, previous: Callable[[], BaseState | None]) -> Review:
        def incumbents() -> frozenset[str]:
            state = previous()
            return ad_hoc.constituents(state.shares, state.on_notice) if state else frozenset()

        return self._base.review(day, incumbents)

    def schedule(self, year: int) -> Sequence[ScheduledDay]:
        days = timetable.scheduled_days(self._market, year, "observation")
        observation, committee = days[0].date, self.spec.committee
        return (
            ScheduledDay(
                date=rules.keyword_review_day(observation, self.calendar, committee),
                event="keyword_review",
                clause=Cite("schedule.keyword-review").of(self.spec),
            ),
            ScheduledDay(
                date=rules.latest_announcement(observation, self.calendar, committee),
                event="keyword_notice",
                clause=Cite("notice.components").of(self.spec),
            ),
            *days,
        )

    def keywords(self) -> Sequence[str]:
        return timetable.all_keywords(self._market)

    @classmethod
    def example(cls) -> Mapping[str, str]:
        return example_files()

    def _publish(self, base: BaseStep, journal: Journal) -> Step[BaseState]:
        day, spec = journal.day, self.spec
        value = rounded(base.value, spec.level_places, spec.readings.rounding)
        level = Level(
            date=day,
            value=None if base.status == "not_calculated" else value,
            status=base.status,
            backtested=rules.is_backtested(day, spec),
        )
        return journal.step(base.state, level, rebalanced=base.rebalanced, reviews=base.reviews)

    def _warn_of_short_notices(self, since: datetime.date, journal: Journal) -> None:
        for row in self._market.decisions.between(since, journal.day):
            if isinstance(row, _ANNOUNCED_AHEAD) and row.announced:
                latest = rules.latest_announcement(row.date, self.calendar, self.spec.committee)
                if row.announced > latest:
                    message = f"the {row.tag} would normally have been announced by {latest}"
                    journal.warn("short-notice", message, row=row)

    def _warn_of_half_day(self, since: datetime.date, base: BaseStep, journal: Journal) -> None:
        """The reading matters where a half day counts in a period, or its closes set shares."""
        state, half_days = base.state, self.calendar.early_closes
        counts = journal.day in half_days and (base.rebalanced or state.on_notice or state.waiting)
        if counts or (since in half_days and base.conversions):
            message = "a half day counts as a business day here; the reading half_days can close it"
            journal.warn("half-day", message)
