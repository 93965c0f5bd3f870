"""What the Committee or the Index Calculator may determine: the rows of `decisions.csv`."""

from typing import ClassVar, Literal, TypeAlias

from attrs import field, frozen

from indexspec.model.converters import as_decimal, as_decimal_or_none
from indexspec.model.fields import Id, NonNegative, Positive, Proportion, checked
from indexspec.model.records import Decision

ErrorKind = Literal["human_error", "insufficient_data", "unusable_data"]


@frozen(kw_only=True, field_transformer=checked)
class _AboutSecurity(Decision):
    unique: ClassVar[tuple[str, ...]] = ("date", "id")

    id: Id


@frozen(kw_only=True, field_transformer=checked)
class Liquidity(_AboutSecurity):
    """Whether `id` is liquid enough and reasonably priced. It stands until the next such row."""

    tag = "liquidity"

    eligible: bool


@frozen(kw_only=True, field_transformer=checked)
class Domicile(_AboutSecurity):
    """Whether `id` counts as a US company. It stands until the next such row."""

    tag = "domicile"

    eligible: bool


@frozen(kw_only=True, field_transformer=checked)
class Ipo(_AboutSecurity):
    """Whether the new listing `id` is admitted to the next review, whatever its data."""

    tag = "ipo"

    eligible: bool


@frozen(kw_only=True, field_transformer=checked)
class MarketCap(_AboutSecurity):
    """The Market Capitalization of `id` for the next review, from another source."""

    tag = "market_cap"

    amount: Positive = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class WrongEstimate(_AboutSecurity):
    """The estimate of `id` for the next review is in error, so its market cap is used."""

    tag = "estimate_error"

    kind: ErrorKind = "human_error"


@frozen(kw_only=True, field_transformer=checked)
class Etp(_AboutSecurity):
    """`id` is the ETP, with target `weight`, from the next Adjustment Day on. Zero ends it."""

    tag = "etp"
    unique = ("date",)

    weight: Proportion = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class ExtraAdjustment(Decision):
    """`date` is an Adjustment Day besides the quarterly ones, such as that of August 2013."""

    tag = "extra_adjustment"
    unique = ("date",)


@frozen(kw_only=True, field_transformer=checked)
class Removal(_AboutSecurity):
    """`id` leaves before the open of `date`, at `price` or else its last Trading Price."""

    tag = "removal"

    price: NonNegative | None = field(converter=as_decimal_or_none, default=None)


@frozen(kw_only=True, field_transformer=checked)
class TradingPrice(_AboutSecurity):
    """`price` takes the place of the close of `id` on `date`, or of its fixed price."""

    tag = "trading_price"

    price: NonNegative = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class ShareAdjustment(_AboutSecurity):
    """The shares of `id` are multiplied by `factor` on `date`; 1 means no adjustment.

    It stands for that day's actions that have no formula, and for the one of type `action`.
    """

    tag = "share_adjustment"

    factor: Positive = field(converter=as_decimal)
    action: str | None = None


@frozen(kw_only=True, field_transformer=checked)
class MethodologyChange(Decision):
    """A material change from `date` on. It is recorded and its notice checked; no rule changes."""

    tag = "methodology_change"


ReviewDecision: TypeAlias = Liquidity | Domicile | Ipo | MarketCap | WrongEstimate
DayDecision: TypeAlias = Removal | TradingPrice | ShareAdjustment | MethodologyChange
DillonDecision: TypeAlias = ReviewDecision | DayDecision | Etp | ExtraAdjustment
