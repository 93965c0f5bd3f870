"""One Calculation Day of `alt-funds-vt`: Basket, volatility, level, then the next exposure."""

import datetime
from collections.abc import Callable, Mapping, Sequence

from indexspec.guidelines.base import Guideline, Step
from indexspec.guidelines.common import Cite
from indexspec.model.actions import CorporateAction
from indexspec.model.baskets import PublishedBasket
from indexspec.model.calendar import ScheduledDay
from indexspec.model.data import MarketData
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import ExchangeRate, MarketDisruption, NotionalRate
from indexspec.model.results import Holdings, Review
from .assets import FundAssets
from .basket import basket_level, basket_units, initial_basket
from .day import closing, financing, holidays, monitoring, opening, starting, volatility
from .day.closing import Navs
from .days import publication_day
from .decisions import AltFundsDecision
from .example import example_files
from .lookups import FundMarket, Today
from .parameters import AltFundsSpec
from .review.verdicts import verdicts
from .state import AltFundsState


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
        self._market = FundMarket(spec, data, self.calendar)

    def first_day(self) -> datetime.date:
        """The Basket Start Date, or the first later day with all NAVs."""
        holidays.require_start(self._market)
        return self._market.days[0]

    def days_after(self, day: datetime.date) -> Sequence[datetime.date]:
        """The later weekdays on which every fund has a NAV. If there is none, an error says why."""
        return holidays.days_after(self._market, day)

    def first_step(self, day: datetime.date) -> Step[AltFundsState]:
        """Start the Basket, from an eve on which it holds nothing."""
        today, basket = Today(self._market, day, day.min), initial_basket(self.spec.basket)
        today.note("basket_start", Cite("4.1.basket-start"), quantity="basket", after=basket)
        for fund in self._market.funds(day):
            opening.warn_of_ended(today, fund.id, day)
        eve = AltFundsState(
            date=day.min, funds=(), navs={}, substitute_navs={}, units={}, basket=basket
        )
        return self._close(today, eve, {})

    def basket_steps(self, basket: PublishedBasket) -> Mapping[datetime.date, Step[AltFundsState]]:
        """The Basket from its first NAVs, and the index from the published level."""
        return starting.steps(self._market, basket, lambda spec: AltFundsVT(spec, self.data))

    def step(self, state: AltFundsState, day: datetime.date) -> Step[AltFundsState]:
        """Take up the substitutions and corporate actions since the last close, and then close."""
        today = Today(self._market, day, state.date)
        holidays.look_back(today, state)
        return self._close(today, state, opening.previous_navs(today, state))

    def _close(self, today: Today, state: AltFundsState, previous: Navs) -> Step[AltFundsState]:
        """Move the Basket from the `previous` NAVs, and from the Start Date the index."""
        market, day = self._market, today.day
        funds = market.funds(day)
        navs, substitute_navs = closing.navs(today, funds)
        basket = basket_level(state.basket, funds, navs, previous) if state.funds else state.basket
        units = FrozenMap(basket_units(basket, funds, navs))
        small_funds = monitoring.small_funds(today, state, navs)
        measured = volatility.measure(today, state, basket)
        level, carried, exposure, doubts = None, None, None, state.rate_doubts
        if day >= self.spec.start:
            rate, doubts = financing.rate(today, state)
            exposure = volatility.new_exposure(today, state.exposure, measured)
            layers = {**measured.layers, "exposure": exposure}
            level, carried = closing.index_level(self.spec, state, day, basket, rate, layers)
            held = {} if state.level is None else state.units
            today.reweight("rebalance", Cite("2.3"), held, units)
        gap_warned = holidays.look_ahead(today)
        monitoring.account(today, state, navs)
        fixings = financing.last_fixings(market, state, day)
        closed = AltFundsState(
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
            fixings=tuple(NotionalRate(date=x.date, percent=x.percent) for x in fixings),  # no file
            rate_doubts=doubts,
            small_funds=small_funds,
            gap_warned=gap_warned,
        )
        return today.step(closed, level, rebalanced=True)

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
