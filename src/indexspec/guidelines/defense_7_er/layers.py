"""The layers above the base index, in order: money market, volatility, total and excess return."""

import datetime
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.base import Step
from indexspec.guidelines.common.journal import Journal
from indexspec.guidelines.common.market import Market
from indexspec.guidelines.defense.day.closing import BaseStep
from indexspec.guidelines.defense_7_er import level, volatility
from indexspec.guidelines.defense_7_er.excess_return import ExcessReturn
from indexspec.guidelines.defense_7_er.measuring import VolatilityGauge
from indexspec.guidelines.defense_7_er.money_market import MoneyMarket
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec
from indexspec.guidelines.defense_7_er.state import (
    Defense7State,
    Deposit,
    Notes,
    TotalReturn,
    VolatilityRecord,
)
from indexspec.guidelines.defense_7_er.total_return import TotalReturnDay
from indexspec.model.results import Caution, Level


class Layers:
    """Turns a day of the base index into a day of the index."""

    def __init__(self, market: Market[Defense7Spec], spec: Defense7Spec) -> None:
        self._market, self._spec = market, spec
        self._gauge = VolatilityGauge(market, spec)
        self.money_market = MoneyMarket(market, spec)
        self.excess_return = ExcessReturn(market, spec)

    def step(
        self, before: Defense7State | None, base: BaseStep, journal: Journal
    ) -> Step[Defense7State]:
        """`before` is None on the first day of the base index."""
        spec, day, notes = self._spec, base.state.date, Notes()
        accruing, anchor = (before.deposit, before.anchor) if before else (None, None)
        deposit = self.money_market.step(accruing, day, notes)
        record = before.volatility if before else VolatilityRecord()
        record, realized = self._gauge.step(record, before.base if before else None, base, notes)
        total_return = published = None
        if deposit and realized is not None and day >= min(spec.history.total_return, spec.start):
            weight = volatility.base_index_weight(realized, spec.volatility)
            total_return, total = self._total_return(before, base, deposit, weight, notes)
            is_reset = deposit.reset == day
            anchor, value = self.excess_return.step(anchor, accruing, day, total, is_reset)
            if base.status != "official" and self.excess_return.hands_over(anchor, day):
                notes.warnings.append(_disrupted_start(day))
            figures = {
                "base_index": base.value,
                "volatility": realized,
                "exposure": weight,
                "rate": deposit.rate.fraction,
                "money_market": deposit.value,
                "total_return": total,
            }
            published = self._level(base, value, figures) if day >= spec.start else None
        step = journal.step(
            Defense7State(
                inception=before.inception if before else day,
                base=base.state,
                volatility=record,
                deposit=deposit,
                total_return=total_return,
                anchor=anchor,
            ),
            published,
            rebalanced=base.rebalanced,
            reviews=base.reviews,
        )
        changes, warnings = (*step.changes, *notes.events), (*step.warnings, *notes.warnings)
        return evolve(step, changes=changes, warnings=warnings)

    def _total_return(
        self,
        before: Defense7State | None,
        base: BaseStep,
        deposit: Deposit,
        weight: Decimal,
        notes: Notes,
    ) -> tuple[TotalReturn, Decimal]:
        """The index after its rebalancing, and its value at any corrected prices."""
        if not (before and before.total_return and before.deposit):
            value = self._spec.history.total_return_value
            return TotalReturn(value=value, base_value=base.value, weight=weight), value
        cash_growth = deposit.value / before.deposit.value
        today = TotalReturnDay(self._market, before.total_return, base, cash_growth)
        holds_disrupted = self._spec.readings.disrupted_units == "held"
        return today.rebalanced(weight, holds_disrupted, notes), today.value()

    def _level(self, base: BaseStep, value: Decimal | None, figures: dict[str, Decimal]) -> Level:
        day = base.state.date
        backtested = level.is_backtested(day, self._spec)
        status = "official" if self.excess_return.is_given(day) else base.status
        if value is None or status == "not_calculated":
            return Level(date=day, value=None, status="not_calculated", backtested=backtested)
        shown = level.published_value(value, self._spec)
        return Level(date=day, value=shown, status=status, backtested=backtested, layers=figures)


def _disrupted_start(day: datetime.date) -> Caution:
    message = "all later levels build on this day's prices, which are disrupted or in error"
    return Caution(code="disrupted-start", message=message, date=day)
