"""The rows of `universe.csv` and `terminating.csv`, and this guideline's own decisions."""

import datetime
from decimal import Decimal
from typing import Annotated, TypeAlias

from attrs import field, frozen

from indexspec.guidelines.common.decisions import AboutSecurity
from indexspec.guidelines.defense.decisions import DefenseDecision
from indexspec.model.converters import as_date, as_decimal, as_decimal_or_none
from indexspec.model.fields import Id, Limit, NonNegative, Positive, checked
from indexspec.model.records import Decision, Record

_Percent = Annotated[Decimal, Limit(lambda percent: -100 < percent < 100, "in percent")]


@frozen(kw_only=True, field_transformer=checked)
class Listing(Record):
    """A US-listed share class, its `shares` being those outstanding on `date`.

    Classes of one issuer name the same `company`, and one of them is `primary`. A figure may be
    empty if an earlier step drops the company.
    """

    unique = ("date", "id")

    date: datetime.date = field(converter=as_date)
    id: Id
    industry_group: str | None
    shares: Positive | None = field(converter=as_decimal_or_none)
    total_revenue: NonNegative | None = field(converter=as_decimal_or_none)
    company: Id | None = None
    primary: bool = False

    @property
    def issuer(self) -> str:
        """The company, which goes by the id of its stock unless it is named."""
        return self.company or self.id


@frozen(kw_only=True, field_transformer=checked)
class TerminatingLevel(Record):
    """A closing level of the Terminating Index."""

    unique = ("date",)

    date: datetime.date = field(converter=as_date)
    level: Positive = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class Relevance(AboutSecurity):
    """Whether the company `id` belongs to the theme, for the one selection that `date` serves."""

    tag = "relevance"

    relevant: bool


@frozen(kw_only=True, field_transformer=checked)
class FilingExcluded(Decision):
    """What `id` filed on `filed` is left out of the Search Corpus from `date` on."""

    tag = "filing_excluded"
    unique = ("id", "filed")

    id: Id
    filed: datetime.date = field(converter=as_date)


@frozen(kw_only=True, field_transformer=checked)
class VolatilityPrice(AboutSecurity):
    """The price of `id` on `date` for the volatility alone, when several stocks are disrupted."""

    tag = "volatility_price"

    price: NonNegative = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class SuccessorRate(Decision):
    """The rates dated from `date` on are a successor's, to which `spread`, in percent, is added."""

    tag = "successor_rate"
    unique = ("date",)

    spread: _Percent = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class EstimatedRate(Decision):
    """`rate`, in percent, stands for LIBOR from `date` until the next estimate or successor."""

    tag = "estimated_rate"
    unique = ("date",)

    rate: _Percent = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class WrongRate(Decision):
    """The rate dated `date` is manifestly wrong, so levels that rest on it await its correction."""

    tag = "manifest_rate_error"
    unique = ("date",)


@frozen(kw_only=True, field_transformer=checked)
class RateCorrection(Decision):
    """The rate dated `date`, left on file as first published, was corrected to `rate` percent."""

    tag = "rate_correction"
    unique = ("date",)

    rate: _Percent = field(converter=as_decimal)


Defense7Decision: TypeAlias = (
    DefenseDecision
    | Relevance
    | FilingExcluded
    | VolatilityPrice
    | SuccessorRate
    | EstimatedRate
    | WrongRate
    | RateCorrection
)
