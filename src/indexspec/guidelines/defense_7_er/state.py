"""What the index carries from one day to the next, layer by layer."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from attrs import frozen

from indexspec.guidelines.defense.state import BaseState
from indexspec.model.fields import checked
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import NotionalRate


@frozen(kw_only=True, field_transformer=checked)
class ProxyValue:
    """A day's Base Index Value for the volatility, less the positions that the committee prices.

    `undecided` holds their shares times their exchange rate. `revisions` has the value as it is
    known from the day of each correction.
    """

    date: datetime.date
    value: Decimal
    undecided: Mapping[str, Decimal] = FrozenMap()
    revisions: Mapping[datetime.date, Decimal] = FrozenMap()


@frozen(kw_only=True, field_transformer=checked)
class VolatilityRecord:
    """The latest log returns, the value behind the last, and the days not yet among them."""

    log_returns: tuple[Decimal, ...] = ()
    last_value: Decimal | None = None
    waiting: tuple[ProxyValue, ...] = ()


@frozen(kw_only=True, field_transformer=checked)
class Deposit:
    """The Money Market Position since its last reset.

    `fixing` is the published rate behind `rate`, if any, and `in_error` that it awaits correction.
    """

    reset: datetime.date
    at_reset: Decimal
    rate: NotionalRate
    fixing: NotionalRate | None
    in_error: bool
    value: Decimal


@frozen(kw_only=True, field_transformer=checked)
class TotalReturn:
    """The Total Return Index after its rebalancing, at the prices as first published."""

    value: Decimal
    base_value: Decimal
    weight: Decimal
    held_back: Mapping[str, Decimal] = FrozenMap()


@frozen(kw_only=True, field_transformer=checked)
class Anchor:
    """The day from which the excess return runs. `level` is None while it is not known."""

    date: datetime.date
    total_return: Decimal
    level: Decimal | None


@frozen(kw_only=True, field_transformer=checked)
class Defense7State:
    """Every layer after a close; one that has not begun is None."""

    inception: datetime.date
    base: BaseState
    volatility: VolatilityRecord = VolatilityRecord()
    deposit: Deposit | None = None
    total_return: TotalReturn | None = None
    anchor: Anchor | None = None
