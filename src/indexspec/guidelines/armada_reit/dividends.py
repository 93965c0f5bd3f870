"""Section 4.2: which dividends each variant takes, and at what amount."""

import datetime
from decimal import Decimal

from indexspec.methods.ex_dates import known_on
from indexspec.methods.rounding import rounded
from indexspec.model.actions import CashDividend
from indexspec.model.clause import clause
from indexspec.model.errors import InputError
from .parameters import ArmadaReadings, ArmadaSpec, DividendRules, Variant


@clause("armada-reit/4.2.variants")
def takes_dividend(special: bool, variant: Variant) -> bool:
    """Total return takes every dividend, and price return only special ones."""
    return special or variant != "price"


@clause("armada-reit/6.4.treasury-dividend")
def takes_treasury_dividend(special: bool, variant: Variant, readings: ArmadaReadings) -> bool:
    """As a cash dividend; 6.4 as printed has ordinary and special the other way round."""
    swapped = readings.treasury_dividends == "as_printed"
    return takes_dividend(special != swapped, variant)


@clause("armada-reit/4.2.withholding")
def withholding_rate(rate: Decimal | None, variant: Variant) -> Decimal | None:
    """Zero in the gross index, and otherwise the given rate; None if that is unknown."""
    return Decimal(0) if variant == "gross" else rate


@clause("armada-reit/4.2.withholding")
def applicable_rate(
    of_dividend: Decimal | None, of_security: Decimal | None, spec: ArmadaSpec
) -> Decimal | None:
    """The withholding rate of the dividend itself, else the security's, else the spec's."""
    rates = (of_dividend, of_security, spec.dividends.withholding)
    return withholding_rate(next((x for x in rates if x is not None), None), spec.variant)


@clause("armada-reit/4.2.franking")
def effective_tax(rate: Decimal, franked: Decimal, conduit: Decimal) -> Decimal:
    """rate x (1 - the franked part - the part that is conduit foreign income)."""
    taxed_part = 1 - franked - conduit
    if taxed_part < 0:
        cause = f"franked {franked} and conduit {conduit} add up to more than the dividend"
        raise InputError(cause, remedy="Give both as fractions of the whole dividend")
    return rate * taxed_part


@clause("armada-reit/4.2.unknown-amount")
def available_amount(dividend: CashDividend, day: datetime.date) -> Decimal | None:
    """The amount, if it is given and was announced by that day."""
    return dividend.amount if known_on(dividend) <= day else None


@clause("armada-reit/4.2.unknown-amount")
def amount_on_ex_date(amount: Decimal | None) -> Decimal:
    """An amount that is not yet known counts as zero."""
    return Decimal(0) if amount is None else amount


@clause("armada-reit/4.2.late-dividends")
def confirms_late(country: str | None, rules: DividendRules) -> bool:
    """Whether the company is Japanese or South Korean."""
    return country is not None and country.upper() in map(str.upper, rules.late_countries)


@clause("armada-reit/4.2.late-dividends")
def dividend_points(net_value: Decimal, divisor: Decimal) -> Decimal:
    """Index points for one unit of dividend: (1 - tax) x q x ff x cf x fx / D, on the ex-date."""
    return net_value / divisor


@clause("armada-reit/4.2.late-dividends")
def late_dividend_divisor(
    divisor: Decimal,
    level: Decimal,
    confirmed: Decimal,
    estimated: Decimal,
    points_per_unit: Decimal,
    spec: ArmadaSpec,
) -> Decimal:
    """D x level / (level + points), where points = (confirmed - estimated) x points per unit."""
    points = (confirmed - estimated) * points_per_unit
    published = rounded(level, spec.level_places, spec.readings.rounding)
    basis = published if spec.readings.level_basis == "published" else level
    if basis + points <= 0:
        raise InputError(f"a correction of {points:.2f} points leaves no positive level")
    return rounded(divisor * basis / (basis + points), spec.places.divisor, spec.readings.rounding)
