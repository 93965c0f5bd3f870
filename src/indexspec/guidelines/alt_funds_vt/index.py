"""One Calculation Day of `alt-funds-vt`: Basket, volatility, level, then the next exposure."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.alt_funds_vt.adjusting import adjusted_navs
from indexspec.guidelines.alt_funds_vt.assets import AssetBook, FundAssets
from indexspec.guidelines.alt_funds_vt.basket import basket_level, basket_units, initial_basket
from indexspec.guidelines.alt_funds_vt.days import is_backtested, publication_day
from indexspec.guidelines.alt_funds_vt.decisions import AltFundsDecision, NavAdjustment
from indexspec.guidelines.alt_funds_vt.example import example_files
from indexspec.guidelines.alt_funds_vt.monitoring import Monitor
from indexspec.guidelines.alt_funds_vt.navs import NavBook
from indexspec.guidelines.alt_funds_vt.overlay import Overlay
from indexspec.guidelines.alt_funds_vt.parameters import AltFundsSpec
from indexspec.guidelines.alt_funds_vt.state import AltFundsState, Journal
from indexspec.guidelines.alt_funds_vt.timeline import Timeline
from indexspec.guidelines.base import Guideline, Step
from indexspec.methods.ex_dates import ActionBook
from indexspec.model.actions import CorporateAction
from indexspec.model.calendar import ScheduledDay
from indexspec.model.data import MarketData
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import ExchangeRate, MarketDisruption, NotionalRate
from indexspec.model.results import Holdings, Level, Review, Reweighting


class AltFundsVT(Guideline[AltFundsSpec, AltFundsState]):
    """A static basket of funds under a volatility target."""

    spec_type = AltFundsSpec
    state_type = AltFundsState
    tables = FrozenMap(
        actions=CorporateAction,
        rates=NotionalRate,
        assets=FundAssets,
        fx=ExchangeRate,
        disruptions=MarketDisruption,
        decisions=AltFundsDecision,
    )
    rate_columns = ("SOFR", "USDSOFR=")

    def __init__(self, spec: AltFundsSpec, data: MarketData) -> None:
        super().__init__(spec, data)
        self._navs = NavBook(spec, data)
        self._timeline = Timeline(spec, data, self.calendar, self._navs)
        self._actions = ActionBook(data.actions, spec.readings.action_order)
        self._adjustments = data.rows(NavAdjustment)
        self._overlay = Overlay(spec, data)
        self._assets = AssetBook(spec, data)
        self._monitor = Monitor(data, self.calendar, self._assets)

    def first_day(self) -> datetime.date:
        """The Basket Start Date, or the first later day with all NAVs."""
        return self._timeline.first()

    def days_after(self, day: datetime.date) -> Sequence[datetime.date]:
        """The later weekdays on which every fund has a NAV. If there is none, an error says why."""
        return self._timeline.require_after(day)

    def first_step(self, day: datetime.date) -> Step[AltFundsState]:
        """Start the Basket."""
        journal = Journal(datetime.date.min, day)
        basket = initial_basket(self.spec.basket)
        journal.record("basket_start", "4.1.basket-start", quantity="basket", after=basket)
        state = self._closed(None, basket, *self._navs.closing(journal), journal)
        return self._finished(None, state, None, journal)

    def step(self, state: AltFundsState, day: datetime.date) -> Step[AltFundsState]:
        """Move the Basket, and from the Start Date the index."""
        journal = Journal(state.date, day)
        self._timeline.look_back(journal)
        previous_navs = self._navs.previous(state, day)
        adjusted = adjusted_navs(previous_navs, self._actions, self._adjustments, journal)
        navs, substitute_navs = self._navs.closing(journal)
        basket = basket_level(state.basket, self._navs.funds(day), navs, adjusted)
        closed = self._closed(state, basket, navs, substitute_navs, journal)
        closed, value, layers = self._overlay.advanced(state, closed, journal)
        if value is None:
            return self._finished(state, closed, None, journal)
        journal.changes.append(
            Reweighting(
                date=day,
                kind="rebalance",
                clause="alt-funds-vt/2.3",
                before={} if state.level is None else state.units,
                after=closed.units,
            )
        )
        backtested = is_backtested(day, self.spec)
        level = Level(date=day, value=value, backtested=backtested, layers=layers)
        return self._finished(state, closed, level, journal)

    def holdings(self, state: AltFundsState) -> Holdings:
        """The units that make up the Basket. The index holds it in proportion to its exposure."""
        return Holdings(date=state.date, shares=state.units, prices=state.navs)

    def review(self, day: datetime.date, previous: Callable[[], AltFundsState | None]) -> Review:
        """Nothing is selected: these are the funds of a day, and those replaced before it."""
        return Review(date=day, calculated=self._navs.verdicts(day))

    def schedule(self, year: int) -> Sequence[ScheduledDay]:
        """When the level of each weekday is published, if it proves to be a Calculation Day."""
        days = self.calendar.between(datetime.date(year, 1, 1), datetime.date(year, 12, 31))
        return [
            ScheduledDay(
                date=publication_day(day, self.spec, self.calendar),
                event=f"publication of {day}",
                clause="alt-funds-vt/1.2.publication",
            )
            for day in days
        ]

    @classmethod
    def example(cls) -> Mapping[str, str]:
        """Synthetic NAVs from the Basket Start Date, with actions and a substitution."""
        return example_files()

    def _closed(
        self,
        previous: AltFundsState | None,
        basket: Decimal,
        navs: Mapping[str, Decimal],
        substitute_navs: Mapping[str, Decimal],
        journal: Journal,
    ) -> AltFundsState:
        funds = self._navs.funds(journal.day)
        return AltFundsState(
            date=journal.day,
            funds=funds,
            navs=navs,
            substitute_navs=substitute_navs,
            units=basket_units(basket, funds, navs),
            basket=basket,
            fixings=self._overlay.sofr.carried(previous.fixings if previous else (), journal.day),
            small_funds=self._assets.small_funds(navs, previous, journal),
        )

    def _finished(
        self,
        previous: AltFundsState | None,
        state: AltFundsState,
        level: Level | None,
        journal: Journal,
    ) -> Step[AltFundsState]:
        self._timeline.look_ahead(journal)
        self._monitor.account(previous.navs if previous else (), state.navs, journal)
        return Step(
            state=state,
            level=level,
            rebalanced=True,
            changes=tuple(journal.changes),
            warnings=tuple(journal.warnings),
        )
