"""The day being calculated, and the changes to the index that go on its record."""

import datetime
from decimal import Decimal
from typing import Self

from attrs import evolve

from indexspec.guidelines.common import CalculationDay, Cite
from indexspec.model.actions import CorporateAction
from indexspec.model.errors import InputError
from indexspec.model.records import Decision
from .. import level
from ..level import index_shares
from ..lookups import ArmadaMarket
from ..state import ArmadaState, Position, less

Row = CorporateAction | Decision | None


class Today(CalculationDay[ArmadaMarket]):
    """A day, and the recorded ways in which it changes a state.

    An event is called after the row that brought it about, unless a `kind` is given. Reserves are
    adjusted like components, so that they can enter at any time, but without events.
    """

    @classmethod
    def first(cls, market: ArmadaMarket, day: datetime.date) -> Self:
        """The day of a start or a basket. All that came before is history, and nothing is due."""
        today = cls(market, day, since=day)
        today.since = day.min
        return today

    def ready_to_buy(self, state: ArmadaState, id: str, row: Row) -> ArmadaState:
        """The state with the exchange rate of a security that it is to buy, at a real price."""
        if not state.prices.get(id):
            cause = f"the index is to buy {id}, which has no price as of {state.date}"
            remedy = "Add its close, or give a decision's price or a spin-off's amount"
            raise InputError(cause, row.source if row else None, remedy)
        if (currency := state.lines[id].currency) in state.rates:
            return state
        return evolve(state, rates={**state.rates, currency: self.market.fx(currency, state.date)})

    def reprice(
        self, state: ArmadaState, id: str, price: Decimal, clause: Cite, row: Row, kind: str = ""
    ) -> ArmadaState:
        """Adjust a previous close."""
        if id in state.positions:
            kind, was = _name(row, kind), state.prices[id]
            self.note(kind, clause, id, row, quantity="price", before=was, after=price)
        return state.priced(id, price)

    def resize(
        self, state: ArmadaState, id: str, line: Position, clause: Cite, row: Row, kind: str = ""
    ) -> ArmadaState:
        """Change the position of a component or reserve."""
        if id in state.positions:
            self._note_shares(state, id, line, clause, row, kind)
        return state.holding(id, line)

    def enter(
        self, state: ArmadaState, id: str, line: Position, clause: Cite, row: Row, kind: str = ""
    ) -> ArmadaState:
        """Make a security a component, at the price that the state has for it."""
        self._note_shares(state, id, line, clause, row, kind)
        held = {**state.positions, id: line}
        return evolve(state, positions=held, reserves=less(state.reserves, id))

    def drop(
        self, state: ArmadaState, id: str, clause: Cite, row: Row, kind: str = ""
    ) -> ArmadaState:
        """Take a component out, at the price that the state has for it."""
        self._note_shares(state, id, None, clause, row, kind)
        return state.without(id)

    def _note_shares(
        self, state: ArmadaState, id: str, line: Position | None, clause: Cite, row: Row, kind: str
    ) -> None:
        was, now = (index_shares(x) if x else Decimal(0) for x in (state.positions.get(id), line))
        kind, detail = _name(row, kind), _factors(line) if line else f"at {state.prices[id]:.4f}"
        self.note(kind, clause, id, row, detail, quantity="shares", before=was, after=now)


def market_value(state: ArmadaState, id: str | None = None) -> Decimal:
    """The market value of the index, or of one position."""
    lines = {id: state.lines[id]} if id else state.positions
    return level.index_market_value(lines, state.prices, state.rates)


def shares_of(state: ArmadaState) -> dict[str, Decimal]:
    """The q x ff x cf of each component."""
    return {id: index_shares(state.positions[id]) for id in sorted(state.positions)}


def _name(row: Row, kind: str) -> str:
    return row.tag if row and not kind else kind


def _factors(line: Position) -> str:
    return f"q {line.shares.normalize():f}, ff {line.free_float}, cf {line.cap_factor:f}"
