"""One Calculation Day of `alt-funds-vt`: Basket, volatility, level, then the next exposure."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from indexspec.guidelines.base import Guideline, Step
from indexspec.guidelines.common import Cite, Journal, Market
from indexspec.methods.accrual import Fixings
from indexspec.methods.calendars import find_calendar
from indexspec.model.actions import CorporateAction
from indexspec.model.baskets import PublishedBasket
from indexspec.model.calendar import ScheduledDay
from indexspec.model.data import MarketData
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import ExchangeRate, MarketDisruption, NotionalRate
from indexspec.model.results import Holdings, Review
from indexspec.model.unchecked import unchecked
from .assets import FundAssets
from .basket import basket_level, basket_units, initial_basket
from .day import (
    actions,
    closing,
    exits,
    financing,
    fund_assets,
    holidays,
    monitoring,
    starting,
    volatility,
)
from .day.navs import closing_navs, determined_navs, funds_on
from .days import publication_day
from .decisions import AltFundsDecision
from .example import example_files
from .parameters import AltFundsSpec
from .review.verdicts import verdicts
from .state import AltFundsState

_state = unchecked(AltFundsState)  # checking 60 returns anew would take a tenth of each day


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
    reads_volumes = False
    example = staticmethod(example_files)

    def __init__(self, spec: AltFundsSpec, data: MarketData) -> None:
        super().__init__(spec, data)
        self._market = Market(spec, data, self.calendar, corrections=determined_navs(data))
        self._assets = fund_assets.by_fund(data.rows(FundAssets))
        self._fixings = Fixings(data.rates)
        calendars = (*data.calendars, financing.sofr_calendar())
        self._rate_days = find_calendar(spec.accrual.rate_calendar, calendars)

    def first_day(self) -> datetime.date:
        """The Basket Start Date, or the first later day with all NAVs."""
        holidays.require_start(self._market, self._days)
        return self._days[0]

    def days_after(self, day: datetime.date) -> Sequence[datetime.date]:
        """The later weekdays on which every fund has a NAV. If there is none, an error says why."""
        return holidays.days_after(self._market, self._days, day)

    def first_step(self, day: datetime.date) -> Step[AltFundsState]:
        """Start the Basket."""
        market, journal = self._market, Journal(self.spec, day)
        funds, basket = funds_on(market, day), initial_basket(self.spec.basket)
        journal.note("basket_start", Cite("4.1.basket-start"), quantity="basket", after=basket)
        navs, substitute_navs = closing_navs(market, funds, journal)
        for id in navs:
            exits.warn_of_ended(market, id, day, journal)
        state = AltFundsState(
            date=day,
            funds=funds,
            navs=navs,
            substitute_navs=substitute_navs,
            units=basket_units(basket, funds, navs),
            basket=basket,
            fixings=financing.carried_fixings(self._fixings, (), day),
            small_funds=fund_assets.small_funds(market, self._assets, navs, None, journal),
            gap_warned=holidays.look_ahead(market, self._days, journal),
        )
        monitoring.account(market, self._assets, None, navs, journal)
        return journal.step(state, None, rebalanced=True)

    def basket_steps(self, basket: PublishedBasket) -> Mapping[datetime.date, Step[AltFundsState]]:
        """The Basket from its first NAVs, and the index from the published level."""
        return starting.steps(self._market, basket, lambda spec: AltFundsVT(spec, self.data))

    def step(self, state: AltFundsState, day: datetime.date) -> Step[AltFundsState]:
        """Move the Basket, and from the Start Date the index."""
        market, journal = self._market, Journal(self.spec, day)
        holidays.look_back(market, state, journal)
        funds = funds_on(market, day)
        bases = exits.bases(market, state, funds, journal)
        previous_navs = actions.adjusted_navs(market, bases, day, journal)
        navs, substitute_navs = closing_navs(market, funds, journal)
        basket = basket_level(state.basket, funds, navs, previous_navs)
        units = FrozenMap(basket_units(basket, funds, navs))
        small_funds = fund_assets.small_funds(market, self._assets, navs, state, journal)
        measured = volatility.measure(market, state, basket, journal)
        level, carried, exposure, doubts = None, None, None, state.rate_doubts
        if day >= self.spec.start:
            rate, doubts = financing.rate(market, self._fixings, self._rate_days, state, journal)
            exposure = volatility.new_exposure(market, state.exposure, measured, journal)
            layers = {**measured.layers, "exposure": exposure}
            level, carried = closing.index_level(self.spec, state, day, basket, rate, layers)
            held = {} if state.level is None else state.units
            journal.reweight("rebalance", Cite("2.3"), held, units)
        gap_warned = holidays.look_ahead(market, self._days, journal)
        monitoring.account(market, self._assets, state, navs, journal)
        closed = _state(
            date=day,
            funds=funds,
            navs=navs,
            substitute_navs=substitute_navs,
            units=units,
            basket=basket,
            log_returns=measured.log_returns,
            volatilities=measured.volatilities,
            exposure=exposure,
            level=carried,
            fixings=financing.carried_fixings(self._fixings, state.fixings, day),
            rate_doubts=doubts,
            small_funds=small_funds,
            gap_warned=gap_warned,
        )
        return journal.step(closed, level, rebalanced=True)

    def holdings(self, state: AltFundsState) -> Holdings:
        """The units that make up the Basket. The index holds it in proportion to its exposure."""
        return Holdings(date=state.date, shares=state.units, prices=state.navs)

    def review(self, day: datetime.date, previous: Callable[[], AltFundsState | None]) -> Review:
        """Nothing is selected: these are the funds of a day, and those replaced before it."""
        return Review(date=day, calculated=tuple(verdicts(self._market, day)))

    def schedule(self, year: int) -> Sequence[ScheduledDay]:
        """When the level of each weekday is published, if it proves to be a Calculation Day."""
        spec, calendar, clause = self.spec, self.calendar, Cite("1.2.publication")
        days = calendar.between(datetime.date(year, 1, 1), datetime.date(year, 12, 31))
        published = {day: publication_day(day, spec, calendar) for day in days}
        return [clause.on(on, f"publication of {day}", spec) for day, on in published.items()]

    @cached_property
    def _days(self) -> Sequence[datetime.date]:
        return holidays.calculation_days(self._market)
