"""What one day hands to the next."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Self, TypeVar

from attrs import evolve, frozen

from indexspec.model.fields import Count, Id, NonNegative, Positive, Proportion, checked
from indexspec.model.frozenmap import FrozenMap

V = TypeVar("V")


@frozen(kw_only=True, field_transformer=checked)
class WaitingChange:
    """Shares outstanding that the index has yet to take up: when `due`, or else at a review."""

    shares: Positive
    free_float: Proportion | None = None
    due: datetime.date | None = None


@frozen(kw_only=True, field_transformer=checked)
class Position:
    """The q, ff and cf of one security, and what its dividends and share changes depend on.

    If `distributed`, q is what another company paid out, and not the shares outstanding. If
    `untraded`, it has yet to close, and `currency` is provisional. `waiting` is the latest share
    change that the index has yet to take up, and `queued` has those before it.
    """

    shares: Positive
    free_float: Proportion
    cap_factor: NonNegative = Decimal(1)
    currency: Id = "USD"
    country: Id | None = None
    withholding: Proportion | None = None
    waiting: WaitingChange | None = None
    distributed: bool = False
    untraded: bool = False
    queued: tuple[WaitingChange, ...] = ()

    @property
    def pending(self) -> tuple[WaitingChange, ...]:
        """All share changes that wait, the earliest first."""
        return (*self.queued, self.waiting) if self.waiting else ()

    def awaiting(self, pending: Sequence[WaitingChange]) -> Self:
        """The same position with other share changes waiting."""
        return evolve(self, queued=tuple(pending[:-1]), waiting=pending[-1] if pending else None)


@frozen(kw_only=True, field_transformer=checked)
class PastEvent:
    """An action or decision that a later review must know of. It `ends` the listing, or not."""

    date: datetime.date
    id: Id
    kind: Id
    ends: bool = False


@frozen(kw_only=True, field_transformer=checked)
class Estimate:
    """A dividend that awaits confirmation, and the index points that one unit of it is worth."""

    id: Id
    ex_date: datetime.date
    special: bool
    amount: NonNegative
    points_per_unit: NonNegative


@frozen(kw_only=True, field_transformer=checked)
class ArmadaState:
    """The index at the closes of `date`, as adjusted since.

    `reserves` are the other securities on the selection list `ranking`, and `prices` covers them
    too, in each security's currency (zero if unknown). `incumbents` were the components at the
    last selection day. `spun_off` counts the trading days of companies that are to leave, and
    `stale` names the prices and exchange rates that are being carried. `within_parent` gives the
    parent of each spun-off company that stands at zero while the parent's carried price has it.
    `history` lets a review know what happened on days that its data no longer covers.
    """

    date: datetime.date
    divisor: Positive
    positions: Mapping[str, Position]
    prices: Mapping[str, NonNegative]
    rates: Mapping[str, Positive]
    reserves: Mapping[str, Position] = FrozenMap()
    ranking: tuple[str, ...] = ()
    incumbents: frozenset[str] = frozenset()
    spun_off: Mapping[str, Count] = FrozenMap()
    within_parent: Mapping[str, Id] = FrozenMap()
    estimates: tuple[Estimate, ...] = ()
    stale: frozenset[str] = frozenset()
    history: tuple[PastEvent, ...] = ()

    @property
    def lines(self) -> dict[str, Position]:
        """The positions of components and reserves."""
        return {**self.positions, **self.reserves}

    def priced(self, id: str, price: Decimal) -> Self:
        """The state with another price for one security."""
        return evolve(self, prices=FrozenMap({**self.prices, id: price}))

    def holding(self, id: str, line: Position) -> Self:
        """The state with another position for a component, or else for a reserve."""
        if id in self.positions:
            return evolve(self, positions={**self.positions, id: line})
        return evolve(self, reserves={**self.reserves, id: line})

    def without(self, id: str) -> Self:
        """The state with a security neither held nor in reserve. Its price stays."""
        held, spare = less(self.positions, id), less(self.reserves, id)
        return evolve(self, positions=held, reserves=spare, spun_off=less(self.spun_off, id))

    def trimmed(self) -> Self:
        """The state less the prices that no security needs any more."""
        if len(self.prices) == len(self.positions) + len(self.reserves):
            return self
        return evolve(self, prices=FrozenMap({id: self.prices[id] for id in self.lines}))


def less(mapping: Mapping[str, V], id: str) -> FrozenMap[str, V]:
    """A mapping without one id."""
    return FrozenMap({key: value for key, value in mapping.items() if key != id})
