"""Corporate actions. `date` is the ex-date.

Amounts are in the security's own currency, unless `currency` names another. The engine converts
those, and applies each `IdChange`, before a guideline sees the data.
"""

import datetime
from typing import ClassVar, TypeAlias

from attrs import field, frozen

from indexspec.model.converters import as_date, as_date_or_none, as_decimal, as_decimal_or_none
from indexspec.model.errors import InputError
from indexspec.model.fields import Id, NonNegative, Positive, Proportion, checked
from indexspec.model.records import Record


@frozen(kw_only=True, field_transformer=checked)
class _Action(Record):
    tag: ClassVar[str]

    date: datetime.date = field(converter=as_date)
    id: Id
    announced: datetime.date | None = field(converter=as_date_or_none, default=None)

    def __attrs_post_init__(self) -> None:
        if getattr(self, "other", None) == self.id:
            raise InputError(f"the other company of this {self.tag} is {self.id} itself")


AnyAction: TypeAlias = _Action  # what a type checker infers for a list of mixed actions


@frozen(kw_only=True, field_transformer=checked)
class _Cash(_Action):
    amount: NonNegative | None = field(converter=as_decimal_or_none)
    withholding: Proportion | None = field(converter=as_decimal_or_none, default=None)
    franked: Proportion | None = field(converter=as_decimal_or_none, default=None)
    conduit: Proportion | None = field(converter=as_decimal_or_none, default=None)
    currency: Id | None = None


@frozen(kw_only=True, field_transformer=checked)
class _Exchange(_Action):
    new: Positive = field(converter=as_decimal)
    held: Positive = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class Dividend(_Cash):
    """An ordinary cash dividend per share; `amount=None` if it is unknown on the ex-date.

    `withholding` is the tax rate, and `franked` and `conduit` are the parts exempt from it.
    `paid` is the payment date, for rules that count the dividends paid in a period.
    """

    tag = "dividend"

    paid: datetime.date | None = field(converter=as_date_or_none, default=None)

    def __attrs_post_init__(self) -> None:
        if self.paid and self.paid < self.date:
            raise InputError(f"paid on {self.paid}, before its ex-date {self.date}")


@frozen(kw_only=True, field_transformer=checked)
class SpecialDividend(_Cash):
    """A special or extraordinary cash dividend per share, with amount and tax as for `Dividend`."""

    tag = "special_dividend"


@frozen(kw_only=True, field_transformer=checked)
class Split(_Exchange):
    """`new` shares replace every `held`: 2-for-1 is `new=2, held=1`."""

    tag = "split"


@frozen(kw_only=True, field_transformer=checked)
class ParValueConversion(_Action):
    """The par value changes, and the number of shares inversely."""

    tag = "par_value_conversion"

    former_par: Positive = field(converter=as_decimal)
    new_par: Positive = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class CapitalReduction(_Exchange):
    """`new` shares remain of every `held`."""

    tag = "capital_reduction"


@frozen(kw_only=True, field_transformer=checked)
class StockDividend(_Exchange):
    """`new` additional shares for every `held`, lacking `disadvantage` of the next dividend."""

    tag = "stock_dividend"

    disadvantage: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    withholding: Proportion | None = field(converter=as_decimal_or_none, default=None)
    currency: Id | None = None


@frozen(kw_only=True, field_transformer=checked)
class TreasuryDividend(_Exchange):
    """`new` existing shares, paid out of treasury, for every `held`."""

    tag = "treasury_dividend"

    special: bool = False
    withholding: Proportion | None = field(converter=as_decimal_or_none, default=None)


@frozen(kw_only=True, field_transformer=checked)
class Rights(_Exchange):
    """The right to buy `new` shares for every `held` at the subscription price `amount`."""

    tag = "rights"

    amount: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    disadvantage: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    currency: Id | None = None


@frozen(kw_only=True, field_transformer=checked)
class Spinoff(_Exchange):
    """`new` shares of the spun-off company `other` for every `held`; `amount` prices one."""

    tag = "spinoff"

    other: Id
    amount: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    currency: Id | None = None


@frozen(kw_only=True, field_transformer=checked)
class StockDistribution(_Exchange):
    """A dividend of `new` shares of the company `other` for every `held`; `amount` prices one."""

    tag = "stock_distribution"

    other: Id
    amount: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    withholding: Proportion | None = field(converter=as_decimal_or_none, default=None)
    currency: Id | None = None


@frozen(kw_only=True, field_transformer=checked)
class Merger(_Action):
    """`id` merges into `other`, for `new` of its shares per `held` and `amount` in cash per share.

    With `retained`, `id` is instead the surviving company, and its former shares are that part of
    all shares afterwards.
    """

    tag = "merger"

    other: Id | None = None
    new: Positive | None = field(converter=as_decimal_or_none, default=None)
    held: Positive | None = field(converter=as_decimal_or_none, default=None)
    amount: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    retained: Proportion | None = field(converter=as_decimal_or_none, default=None)
    ad_hoc: bool = False
    currency: Id | None = None


@frozen(kw_only=True, field_transformer=checked)
class CashAcquisition(_Action):
    """`id` is bought for cash; `amount` is the cash offered per share."""

    tag = "cash_acquisition"

    other: Id | None = None
    amount: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    ad_hoc: bool = False
    currency: Id | None = None


@frozen(kw_only=True, field_transformer=checked)
class TakeoverBid(_Action):
    """A bidder obtains `stake` of the voting shares."""

    tag = "takeover_bid"

    stake: Proportion = field(converter=as_decimal)
    other: Id | None = None
    amount: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    currency: Id | None = None


@frozen(kw_only=True, field_transformer=checked)
class Delisting(_Action):
    """The listing ends; `relisted` if it continues at once on an acceptable exchange."""

    tag = "delisting"

    amount: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    relisted: bool = False
    ad_hoc: bool = False
    currency: Id | None = None


@frozen(kw_only=True, field_transformer=checked)
class Insolvency(_Action):
    """The issuer is insolvent."""

    tag = "insolvency"

    amount: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    currency: Id | None = None


@frozen(kw_only=True, field_transformer=checked)
class Nationalization(_Action):
    """The state takes the shares, or the part `stake` of the assets."""

    tag = "nationalization"

    amount: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    stake: Proportion | None = field(converter=as_decimal_or_none, default=None)
    currency: Id | None = None


@frozen(kw_only=True, field_transformer=checked)
class ShareChange(_Action):
    """An issue or buy-back: shares outstanding become `amount`, or `new` for every `held`."""

    tag = "share_change"

    amount: Positive | None = field(converter=as_decimal_or_none, default=None)
    new: Positive | None = field(converter=as_decimal_or_none, default=None)
    held: Positive | None = field(converter=as_decimal_or_none, default=None)
    free_float: Proportion | None = field(converter=as_decimal_or_none, default=None)
    from_merger: bool = False

    def __attrs_post_init__(self) -> None:
        if (self.new is None) != (self.held is None) or (self.new is None) == (self.amount is None):
            raise InputError("a share_change needs either amount, or new and held")


@frozen(kw_only=True, field_transformer=checked)
class IdChange(_Action):
    """The same security goes by the id `other` from `date` on, as after a change of ticker."""

    tag = "id_change"

    other: Id


CashDividend: TypeAlias = Dividend | SpecialDividend

CorporateAction: TypeAlias = (
    Dividend
    | SpecialDividend
    | Split
    | ParValueConversion
    | CapitalReduction
    | StockDividend
    | TreasuryDividend
    | Rights
    | Spinoff
    | StockDistribution
    | Merger
    | CashAcquisition
    | TakeoverBid
    | Delisting
    | Insolvency
    | Nationalization
    | ShareChange
    | IdChange
)
