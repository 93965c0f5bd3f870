"""The Motif index as the engine drives it."""

import datetime
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.base import Guideline, Step
from indexspec.guidelines.defense import decisions
from indexspec.guidelines.defense.base_index import BaseIndex, Incumbents
from indexspec.guidelines.defense.closing import BaseStep
from indexspec.guidelines.defense.market import Market
from indexspec.guidelines.defense.state import BaseState
from indexspec.guidelines.motif_defense import rules, selection
from indexspec.guidelines.motif_defense.example import example_files
from indexspec.guidelines.motif_defense.inputs import Candidate, Revenue
from indexspec.guidelines.motif_defense.parameters import MotifSpec
from indexspec.guidelines.motif_defense.review import Observation
from indexspec.methods.rounding import rounded
from indexspec.methods.snapshots import Snapshots, Window, no_snapshot
from indexspec.model.actions import CashDividend, CorporateAction
from indexspec.model.calendar import ScheduledDay
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import Decision, Filing, MarketDisruption, TargetWeight
from indexspec.model.results import Caution, Holdings, Level, Review

_ANNOUNCED_AHEAD = (
    decisions.EtfSuccessor | decisions.Removal | decisions.KeywordAdded | decisions.KeywordRemoved
)


class _MotifBase(BaseIndex):
    def __init__(self, market: Market, spec: MotifSpec) -> None:
        super().__init__(market)
        self._spec = spec
        self._universe = Snapshots(market.data.rows(Candidate))
        self._revenue = Snapshots(market.data.rows(Revenue))

    @property
    def inception(self) -> datetime.date:
        return self._spec.start

    def universe_date(self, window: Window) -> datetime.date | None:
        return self._universe.latest_date(window)

    def select(self, day: datetime.date, window: Window, incumbents: Incumbents) -> Review:
        revenue = self._revenue.latest(window)
        if not revenue:
            raise no_snapshot(("revenue",), f"the selection of {day}", window)
        observation = Observation(self.market, self._spec, day, revenue)
        return observation.review(self._universe.latest(window), incumbents)

    def addv_days(self, day: datetime.date) -> Sequence[datetime.date]:
        return selection.addv_window(day, self.market.calendar, self._spec.screens)

    def reinvests(self, dividend: CashDividend) -> bool:
        return rules.reinvests(dividend)

    def exchange_rate(self, id: str, day: datetime.date) -> Decimal:
        prices = self.market.data.require_prices()
        if prices.currencies.get(id, self._spec.currency) != self._spec.currency:
            cause = f"{id} is quoted in {prices.currencies[id]}, and this guideline converts none"
            raise InputError(cause, prices.source(id, day), "Give the prices of its US listing")
        return Decimal(1)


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
        self._market = Market(
            spec,
            data,
            self.calendar,
            lambda event: rules.is_trading_disruption(event, spec.trading_disruption),
        )
        self._base = _MotifBase(self._market, spec)

    def first_step(self, day: datetime.date) -> Step[BaseState]:
        return self._published(self._base.first_step(self.spec.require_base_level()))

    def step(self, state: BaseState, day: datetime.date) -> Step[BaseState]:
        return self._published(self._base.step(state, day), *self._short_notices(state.date, day))

    def holdings(self, state: BaseState) -> Holdings:
        return state.holdings

    def review(self, day: datetime.date, previous: Callable[[], BaseState | None]) -> Review:
        def incumbents() -> frozenset[str]:
            state = previous()
            return frozenset(state.shares if state else ())

        return self._base.review(day, incumbents)

    def schedule(self, year: int) -> Sequence[ScheduledDay]:
        days = self._base.schedule(year, "observation")
        observation, committee = days[0].date, self.spec.committee
        return (
            ScheduledDay(
                date=rules.keyword_review_day(observation, self.calendar, committee),
                event="keyword_review",
                clause="motif-defense/schedule.keyword-review",
            ),
            ScheduledDay(
                date=rules.latest_announcement(observation, self.calendar, committee),
                event="keyword_notice",
                clause="motif-defense/notice.components",
            ),
            *days,
        )

    def keywords(self) -> Sequence[str]:
        return self._market.all_keywords()

    @classmethod
    def example(cls) -> Mapping[str, str]:
        return example_files()

    def _published(self, base: BaseStep, *warnings: Caution) -> Step[BaseState]:
        day, spec = base.state.date, self.spec
        value = rounded(base.value, spec.level_places, spec.readings.rounding)
        return Step(
            state=base.state,
            level=Level(
                date=day,
                value=None if base.status == "not_calculated" else value,
                status=base.status,
                backtested=rules.is_backtested(day, spec),
            ),
            rebalanced=base.rebalanced,
            changes=base.changes,
            reviews=base.reviews,
            warnings=(*base.warnings, *warnings),
        )

    def _short_notices(self, after: datetime.date, day: datetime.date) -> Iterator[Caution]:
        for row in self._market.decisions(Decision, after, day):
            if isinstance(row, _ANNOUNCED_AHEAD) and row.announced:
                latest = rules.latest_announcement(row.date, self.calendar, self.spec.committee)
                if row.announced > latest:
                    message = f"the {row.tag} would normally have been announced by {latest}"
                    yield Caution(code="short-notice", message=message, date=day, source=row.source)
