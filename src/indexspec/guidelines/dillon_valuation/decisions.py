"""What the Committee or the Index Calculator may determine: the rows of `decisions.csv`."""

from typing import Literal, TypeAlias

from attrs import field, frozen

from indexspec.guidelines.common.decisions import AboutSecurity
from indexspec.guidelines.common.decisions import MethodologyChange as MethodologyChange
from indexspec.guidelines.common.decisions import Removal as Removal
from indexspec.guidelines.common.decisions import ShareAdjustment as ShareAdjustment
from indexspec.model.converters import as_decimal
from indexspec.model.fields import NonNegative, Positive, Proportion, checked
from indexspec.model.records import Decision

ErrorKind = Literal["human_error", "insufficient_data", "unusable_data"]


@frozen(kw_only=True, field_transformer=checked)
class Liquidity(AboutSecurity):
    """Whether `id` is liquid enough and reasonably priced. It stands until the next such row."""

    tag = "liquidity"

    eligible: bool


@frozen(kw_only=True, field_transformer=checked)
class Domicile(AboutSecurity):
    """Whether `id` counts as a US company. It stands until the next such row."""

    tag = "domicile"

    eligible: bool


@frozen(kw_only=True, field_transformer=checked)
class Ipo(AboutSecurity):
    """Whether the new listing `id` is admitted to the next review, whatever its data."""

    tag = "ipo"

    eligible: bool


@frozen(kw_only=True, field_transformer=checked)
class MarketCap(AboutSecurity):
    """The Market Capitalization of `id` for the next review, from another source."""

    tag = "market_cap"

    amount: Positive = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class WrongEstimate(AboutSecurity):
    """The estimate of `id` for the next review is in error, so its market cap is used."""

    tag = "estimate_error"

    kind: ErrorKind = "human_error"


@frozen(kw_only=True, field_transformer=checked)
class Etp(AboutSecurity):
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
class TradingPrice(AboutSecurity):
    """`price` takes the place of the close of `id` on `date`, or of its fixed price."""

    tag = "trading_price"

    price: NonNegative = field(converter=as_decimal)


ReviewDecision: TypeAlias = Liquidity | Domicile | Ipo | MarketCap | WrongEstimate
DayDecision: TypeAlias = Removal | TradingPrice | ShareAdjustment | MethodologyChange
DillonDecision: TypeAlias = ReviewDecision | DayDecision | Etp | ExtraAdjustment
