"""The working copy of the state during one day, and the record of what is done to it."""

import datetime
from decimal import Decimal
from typing import TypeVar

from attrs import evolve

from indexspec.guidelines.armada_reit import level
from indexspec.guidelines.armada_reit.decisions import ForReview
from indexspec.guidelines.armada_reit.market import Market, cite
from indexspec.guidelines.armada_reit.state import ArmadaState, Position
from indexspec.model.errors import InputError
from indexspec.model.records import Decision, Record
from indexspec.model.results import Caution, Event, Reweighting

D = TypeVar("D", bound=Decision)


class Ledger:
    """Reserves are adjusted like components, so that they can enter at any time, but in silence."""

    def __init__(self, market: Market, state: ArmadaState, day: datetime.date) -> None:
        self.market, self.spec = market, market.spec
        self.previous_day, self.day = state.date, day
        self.divisor = state.divisor
        self.positions, self.reserves = dict(state.positions), dict(state.reserves)
        self.prices, self.rates = dict(state.prices), dict(state.rates)
        self.ranking, self.incumbents = state.ranking, state.incumbents
        self.spun_off, self.stale = dict(state.spun_off), set(state.stale)
        self.within_parent = dict(state.within_parent)
        self.estimates = list(state.estimates)
        self.actions = market.book.between(state.date, day)
        due = market.decisions.between(state.date, day)
        self.decisions = [row for row in due if not isinstance(row, ForReview)]
        self.used: set[Decision] = set()
        self.changes: list[Event | Reweighting] = []
        self.warnings: list[Caution] = []

    def state(self) -> ArmadaState:
        """The state to hand on, without what no security needs any more."""
        lines = self.positions | self.reserves
        currencies = sorted({line.currency for line in lines.values()} & self.rates.keys())
        return ArmadaState(
            date=self.day,
            divisor=self.divisor,
            positions=dict(sorted(self.positions.items())),
            reserves=dict(sorted(self.reserves.items())),
            prices={id: self.prices[id] for id in sorted(lines)},
            rates={currency: self.rates[currency] for currency in currencies},
            ranking=self.ranking,
            incumbents=self.incumbents,
            spun_off={id: days for id, days in self.spun_off.items() if id in self.positions},
            within_parent=dict(sorted(self.within_parent.items())),
            estimates=tuple(self.estimates),
            stale=frozenset(self.stale & {*self.positions, *currencies}),
        )

    def follows(self, id: str | None) -> bool:
        """Whether a security is a component or a reserve."""
        return id in self.positions or id in self.reserves

    def line(self, id: str) -> Position:
        """The position of a component or reserve."""
        return self.positions.get(id) or self.reserves[id]

    def rate(self, currency: str) -> Decimal:
        """The exchange rate at which the basket stands."""
        if currency not in self.rates:
            self.rates[currency] = self.market.dated_rate(currency, self.previous_day)[1]
        return self.rates[currency]

    def value(self) -> Decimal:
        """The market value of the index."""
        # Copies, as an explanation keeps the arguments while the day goes on.
        return level.index_market_value(dict(self.positions), dict(self.prices), dict(self.rates))

    def value_of(self, id: str, line: Position) -> Decimal:
        """The market value of one position."""
        return self.prices[id] * level.index_shares(line) * self.rate(line.currency)

    def decided(self, kind: type[D], id: str | None = None) -> list[D]:
        """Today's decisions of one kind, if need be about one security."""
        rows = (row for row in self.decisions if isinstance(row, kind))
        return [row for row in rows if id is None or getattr(row, "id", None) == id]

    def note(
        self,
        id: str,
        kind: str,
        clause: str,
        row: Record | None,
        detail: str = "",
        change: tuple[str, Decimal | None, Decimal | None] = ("", None, None),
    ) -> None:
        """Record an event. `change` is a quantity with its values before and after."""
        if isinstance(row, Decision):
            self.used.add(row)
            detail = f"{detail}: {row.reason}" if detail else row.reason
        event = Event(
            date=self.day,
            id=id,
            kind=kind,
            clause=cite(clause),
            quantity=change[0],
            before=change[1],
            after=change[2],
            detail=detail,
            source=row.source if row else None,
        )
        self.changes.append(event)

    def warn(self, code: str, message: str, id: str = "", row: Record | None = None) -> None:
        """Record a warning."""
        source = row.source if row else None
        self.warnings.append(
            Caution(code=code, message=message, date=self.day, id=id, source=source)
        )

    def reprice(self, id: str, price: Decimal, kind: str, clause: str, row: Record | None) -> None:
        """Adjust the previous close."""
        if id in self.positions:
            self.note(id, kind, clause, row, change=("price", self.prices[id], price))
        self.prices[id] = price

    def put(self, id: str, line: Position, kind: str, clause: str, row: Record | None) -> None:
        """Change the position of a component or reserve."""
        if id in self.positions:
            before, after = level.index_shares(self.positions[id]), level.index_shares(line)
            detail = _factors(line)
            self.note(id, kind, clause, row, detail, ("shares", before, after))
        (self.positions if id in self.positions else self.reserves)[id] = line

    def scaled(self, id: str, shares: Decimal) -> Position:
        """A position with other shares; a change that is waiting grows in proportion."""
        line = self.line(id)
        waiting = line.waiting and evolve(
            line.waiting, shares=line.waiting.shares * shares / line.shares
        )
        return evolve(line, shares=shares, waiting=waiting)

    def enter(self, id: str, line: Position, kind: str, clause: str, row: Record | None) -> None:
        """Make a security a component, at the price that the ledger has for it."""
        self.rate(line.currency)
        self.reserves.pop(id, None)
        self.positions[id] = line
        change = ("shares", Decimal(0), level.index_shares(line))
        self.note(id, kind, clause, row, _factors(line), change)

    def require_price(self, id: str, row: Record | None) -> Decimal:
        """The price of a security that is about to enter."""
        if not self.prices.get(id):
            cause = f"{id} is to enter on {self.day}, but has no earlier close"
            raise InputError(cause, row.source if row else None, "Add its closes to prices.csv")
        return self.prices[id]

    def set_divisor(self, divisor: Decimal, kind: str, clause: str, row: Record | None) -> None:
        """Change the divisor, if it differs."""
        if divisor != self.divisor:
            self.note("", kind, clause, row, change=("divisor", self.divisor, divisor))
            self.divisor = divisor


def _factors(line: Position) -> str:
    return f"q {line.shares.normalize():f}, ff {line.free_float}, cf {line.cap_factor:f}"
