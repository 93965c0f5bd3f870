"""What the engine itself carries in a state, so that a resumed run warns as a full one does."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from attrs import field, frozen

from indexspec.model.actions import CorporateAction, IdChange, Spinoff, StockDistribution
from indexspec.model.errors import Source
from indexspec.model.fields import checked
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import ExchangeRate


@frozen(kw_only=True, field_transformer=checked)
class Doubt:
    """Something odd about a security or a currency: a warning, once the index uses `id`.

    Without an `id` it concerns the whole day. An `impossible` one is an error instead, and a
    `reminder` of an earlier one is only for a security that enters.
    """

    code: str
    date: datetime.date
    id: str = ""
    finding: str
    cause: str
    source: Source | None = field(default=None, eq=False)
    impossible: bool = False
    reminder: bool = False


@frozen(kw_only=True, field_transformer=checked)
class Jump:
    """The day of a doubtful close, and the price in the index currency that was expected."""

    date: datetime.date
    expected: Decimal


@frozen(kw_only=True, field_transformer=checked)
class Handed:
    """Shares handed out before their first close, and the payer's price without and with that."""

    action: Spinoff | StockDistribution
    before: Decimal
    close: Decimal


@frozen(kw_only=True, field_transformer=checked)
class Memory:
    """The little of the past that the checks need.

    `series` has a line of numbers for each id: its last close and how it has moved. `rates` are
    the last few of each currency, and `actions` the recent ones and those that no close has
    followed. `doubts` wait for their id to be used, and `inverted` are the currencies already
    reported as such.
    """

    series: Mapping[str, str] = FrozenMap()
    currencies: Mapping[str, str] = FrozenMap()
    rates: tuple[ExchangeRate, ...] = ()
    actions: tuple[CorporateAction, ...] = ()
    id_changes: tuple[IdChange, ...] = ()
    jumps: Mapping[str, Jump] = FrozenMap()
    handed: Mapping[str, Handed] = FrozenMap()
    doubts: tuple[Doubt, ...] = ()
    inverted: frozenset[str] = frozenset()
