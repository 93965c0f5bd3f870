"""The Motif index as the engine drives it."""

import datetime
from collections.abc import Callable, Mapping, Sequence

from indexspec.guidelines.base import Guideline, Step
from indexspec.guidelines.common import Cite, Journal
from indexspec.guidelines.common.decisions import Removal
from indexspec.guidelines.common.starting import require_no_divisor
from indexspec.guidelines.defense.ad_hoc import due_date
from indexspec.guidelines.defense.day.closing import BaseStep
from indexspec.guidelines.defense.decisions import (
    DefenseDecision,
    EtfSuccessor,
    KeywordAdded,
    KeywordRemoved,
)
from indexspec.guidelines.defense.index import BaseIndex
from indexspec.guidelines.defense.lookups import Today
from indexspec.guidelines.defense.review.snapshots import Occasion
from indexspec.guidelines.defense.state import BaseState
from indexspec.methods.rounding import rounded
from indexspec.model.actions import CorporateAction
from indexspec.model.baskets import PublishedBasket
from indexspec.model.calendar import ScheduledDay
from indexspec.model.data import MarketData
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import Filing, MarketDisruption, TargetWeight
from indexspec.model.results import Holdings, Level, Review
from . import rules
from .example import example_files
from .inputs import Candidate, Revenue
from .lookups import MotifMarket
from .parameters import MotifSpec
from .review import candidates

_ANNOUNCED_AHEAD = EtfSuccessor | Removal | KeywordAdded | KeywordRemoved


class _MotifBase(BaseIndex[Candidate]):
    market: MotifMarket

    def select(self, occasion: Occasion, universe: Sequence[Candidate], journal: Journal) -> Review:
        return candidates.select(self.market, occasion, universe, journal)


class MotifDefense(Guideline[MotifSpec, BaseState]):
    """A price return index of defense stocks, weighted by theme and rebalanced each June."""

    spec_type = MotifSpec
    state_type = BaseState
    tables = FrozenMap(
        actions=CorporateAction,
        disruptions=MarketDisruption,
        decisions=DefenseDecision,
        weights=TargetWeight,
        universe=Candidate,
        revenue=Revenue,
        filings=Filing,
    )
    due = staticmethod(due_date)
    example = staticmethod(example_files)

    def __init__(self, spec: MotifSpec, data: MarketData) -> None:
        super().__init__(spec, data)
        self.calendar = rules.business_days(self.calendar, spec.readings)
        self._market = MotifMarket(spec, data, self.calendar)
        self._base = _MotifBase(self._market, data.rows(Candidate), spec.start)

    def first_step(self, day: datetime.date) -> Step[BaseState]:
        today = Today(self._market, day)
        return self._publish(today, self._base.first_step(today, self.spec.require_base_level()))

    def basket_steps(self, basket: PublishedBasket) -> Mapping[datetime.date, Step[BaseState]]:
        require_no_divisor(basket)
        today = Today(self._market, basket.date)
        return {basket.date: self._publish(today, self._base.basket_step(today, basket))}

    def step(self, state: BaseState, day: datetime.date) -> Step[BaseState]:
        today = Today(self._market, day, state.date)
        base = self._base.step(today, state)
        self._warn_of_short_notices(today)
        self._warn_of_half_day(today, base)
        return self._publish(today, base)

    def holdings(self, state: BaseState) -> Holdings:
        return state.holdings

    def review(self, day: datetime.date, previous: Callable[[], BaseState | None]) -> Review:
        def incumbents() -> frozenset[str]:
            state = previous()
            return state.members if state else frozenset()

        return self._base.review(day, incumbents)

    def schedule(self, year: int) -> Sequence[ScheduledDay]:
        spec, days = self.spec, self._market.scheduled_days(year, "observation")
        review = rules.keyword_review_day(days[0].date, self.calendar, spec.committee)
        notice = rules.latest_announcement(days[0].date, self.calendar, spec.committee)
        return (
            Cite("schedule.keyword-review").on(review, "keyword_review", spec),
            Cite("notice.components").on(notice, "keyword_notice", spec),
            *days,
        )

    def keywords(self) -> Sequence[str]:
        return self._market.all_keywords()

    def _publish(self, today: Today, base: BaseStep) -> Step[BaseState]:
        day, spec = today.day, self.spec
        value = rounded(base.value, spec.level_places, spec.readings.rounding)
        level = Level(
            date=day,
            value=None if base.status == "not_calculated" else value,
            status=base.status,
            backtested=rules.is_backtested(day, spec),
        )
        return today.step(base.state, level, rebalanced=base.rebalanced, reviews=base.reviews)

    def _warn_of_short_notices(self, today: Today) -> None:
        for row in today.decisions:
            if isinstance(row, _ANNOUNCED_AHEAD) and row.announced:
                latest = rules.latest_announcement(row.date, self.calendar, self.spec.committee)
                if row.announced > latest:
                    message = f"the {row.tag} would normally have been announced by {latest}"
                    today.warn("short-notice", message, row=row)

    def _warn_of_half_day(self, today: Today, base: BaseStep) -> None:
        """The reading matters where a half day counts in a period, or its closes set shares."""
        state, half_days = base.state, self.calendar.early_closes
        counts = today.day in half_days and (base.rebalanced or state.on_notice or state.waiting)
        if counts or (today.since in half_days and base.conversions):
            message = "a half day counts as a business day here; the reading half_days can close it"
            today.warn("half-day", message)
