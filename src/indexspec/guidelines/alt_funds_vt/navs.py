"""The funds of each day and their NAVs, from the spec, the prices and the decisions."""

import datetime
from bisect import bisect_right
from collections.abc import Mapping
from decimal import Decimal
from operator import attrgetter

from indexspec.guidelines.alt_funds_vt.basket import initial_funds, rounded_nav
from indexspec.guidelines.alt_funds_vt.decisions import DeterminedNav, Substitution
from indexspec.guidelines.alt_funds_vt.disruption import amended_nav, substituted
from indexspec.guidelines.alt_funds_vt.parameters import AltFundsSpec, Fund
from indexspec.guidelines.alt_funds_vt.state import AltFundsState, Journal
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError, StateError
from indexspec.model.results import Verdict


class NavBook:
    """Looks up which funds the Basket holds on a day, and at what NAVs."""

    def __init__(self, spec: AltFundsSpec, data: MarketData) -> None:
        self._spec, self._data = spec, data
        self._determined = {(row.id, row.date): row for row in data.rows(DeterminedNav)}
        self.substitutions = sorted(data.rows(Substitution), key=attrgetter("date", "id"))
        self._baskets = [initial_funds(spec.basket)]
        for decision in self.substitutions:
            self._baskets.append(substituted(self._baskets[-1], decision))

    def funds(self, day: datetime.date) -> tuple[Fund, ...]:
        """The Index Components of a day."""
        return self._baskets[bisect_right(self.substitutions, day, key=attrgetter("date"))]

    def verdicts(self, day: datetime.date) -> tuple[Verdict, ...]:
        """Why each fund is in the Basket on a day, or no longer."""
        weights = {fund.id: fund.weight for fund in self.funds(day)}
        latest = {
            id: one for one in self.substitutions if one.date <= day for id in (one.id, one.other)
        }
        verdicts = []
        for id in sorted({*weights, *latest}):
            clause, reason, source = "2.2.components", "a fund of the static basket", None
            if decision := latest.get(id):
                clause, source = "4.6.substitution", decision.source
                reason = f"{decision.other} replaced {decision.id} on {decision.date}"
            verdicts.append(
                Verdict(
                    id=id,
                    selected=id in weights,
                    weight=weights.get(id, Decimal(0)),
                    clause=f"alt-funds-vt/{clause}",
                    reason=reason,
                    source=source,
                )
            )
        return tuple(verdicts)

    def without_nav(self, day: datetime.date) -> tuple[str, ...]:
        """The Index Components that have no NAV for a day."""
        return tuple(fund.id for fund in self.funds(day) if self._given(fund.id, day) is None)

    def closing(self, journal: Journal) -> tuple[Mapping[str, Decimal], Mapping[str, Decimal]]:
        """A Calculation Day's rounded NAVs, and the NAVs of funds that are yet to enter."""
        day, funds = journal.day, self.funds(journal.day)
        waiting = [one.other for one in self.substitutions if one.date > day]
        given = {}
        for id in dict.fromkeys([*(fund.id for fund in funds), *waiting]):
            if (nav := self._given(id, day)) is not None:
                given[id] = nav
            if decision := self._determined.get((id, day)):
                close = self._data.require_prices().close(id, day)
                journal.apply(
                    decision, "4.6.other-amendments", quantity="nav", before=close, after=nav
                )
        navs = {fund.id: self._rounded(given[fund.id], fund, day) for fund in funds}
        return navs, {id: given[id] for id in waiting if id in given}

    def previous(self, state: AltFundsState, day: datetime.date) -> dict[str, Decimal]:
        """NAV(t-1) of each fund of `day`, a substitute's included."""
        if state.funds != self.funds(state.date):
            raise StateError(
                f"the funds of this state are not those that the decisions give for {state.date}",
                remedy="Keep every substitution in decisions.csv, or resume from before it",
            )
        return {
            fund.id: state.navs[fund.id] if fund in state.funds else self._entering(fund, state)
            for fund in self.funds(day)
        }

    def _entering(self, fund: Fund, state: AltFundsState) -> Decimal:
        nav = self._given(fund.id, state.date) or state.substitute_navs.get(fund.id)
        if nav is None:
            entries = (one for one in self.substitutions if one.date > state.date)
            raise InputError(
                f"the substitute {fund.id} has no NAV for {state.date}, the calculation day "
                "before it enters",
                next(one.source for one in entries if one.other == fund.id),
                "Add that NAV to the prices, or a determined_nav to decisions.csv",
            )
        return self._rounded(nav, fund, state.date)

    def _given(self, id: str, day: datetime.date) -> Decimal | None:
        decision = self._determined.get((id, day))
        return amended_nav(decision) if decision else self._data.require_prices().close(id, day)

    def _rounded(self, nav: Decimal, fund: Fund, day: datetime.date) -> Decimal:
        prices, currency = self._data.require_prices(), self._spec.currency
        if (quoted := prices.currencies.get(fund.id, currency)) != currency:
            raise InputError(
                f"the NAVs of {fund.id} are in {quoted}, and the guideline converts none",
                prices.source(fund.id, day),
                f"Give the NAVs of its {currency} share class",
            )
        try:
            return rounded_nav(nav, fund, self._spec.readings)
        except InputError as error:
            source = prices.source(fund.id, day)
            raise InputError(f"on {day} {error.cause}", source, "Check the NAV") from None
