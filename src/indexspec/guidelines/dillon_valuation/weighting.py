"""Sections 2.1 to 2.7 and 4.1: intrinsic values, the components, their weights and the ETP."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from indexspec.model.clause import clause
from .decisions import ErrorKind
from .inputs import Candidate
from .parameters import SelectionRules


@clause("dillon-valuation/4.1.intrinsic-value")
def intrinsic_value_per_share(
    dividends: Sequence[Decimal], terminal_value: Decimal, discount_rate: Decimal
) -> Decimal:
    """Sum of D_y / (1 + r)^y over the five years, plus the terminal value / (1 + r)^5."""
    growth = 1 + discount_rate
    value_of_dividends = sum(paid / growth**year for year, paid in enumerate(dividends, start=1))
    value_of_terminal = terminal_value / growth ** len(dividends)
    return value_of_dividends + value_of_terminal


@clause("dillon-valuation/2.2")
def estimated_value(company: Candidate) -> Decimal | None:
    """The model's value per share as given, or else from its projections if none is missing."""
    terminal, rate = company.terminal_value, company.discount_rate
    if company.intrinsic_value is not None or terminal is None or rate is None:
        return company.intrinsic_value
    dividends = company.dividends
    return intrinsic_value_per_share(dividends, terminal, rate) if dividends else None


@clause("dillon-valuation/4.2.estimate-error", "dillon-valuation/2.1.data-quality")
def estimate_error(
    per_share: Decimal | None,
    diluted_shares: Decimal | None,
    earnings: Decimal | None,
    decided: ErrorKind | None,
) -> ErrorKind | None:
    """The kind of Intrinsic Value Estimate Error, if any. Only the Committee finds a human one."""
    if decided is not None:
        return decided
    if per_share is None or not diluted_shares:
        return "insufficient_data"
    if per_share <= 0 or (earnings is not None and earnings < 0):
        return "unusable_data"
    return None


@clause("dillon-valuation/2.3", "dillon-valuation/2.7")
def intrinsic_value_capitalization(
    per_share: Decimal | None,
    diluted_shares: Decimal | None,
    market_cap: Decimal,
    error: ErrorKind | None,
) -> Decimal:
    """Intrinsic Value per Share x diluted shares; after an estimate error, the market cap."""
    if error is not None or per_share is None or diluted_shares is None:
        return market_cap
    return per_share * diluted_shares


@clause("dillon-valuation/2.4.components")
def index_components(
    capitalizations: Mapping[str, Decimal],
    market_caps: Mapping[str, Decimal],
    rules: SelectionRules,
) -> tuple[str, ...]:
    """The 500 largest by Intrinsic Value Capitalization; equal ones by market cap, then id."""
    ranking = sorted(capitalizations, key=lambda id: (-capitalizations[id], -market_caps[id], id))
    return tuple(ranking[: rules.components])


@clause("dillon-valuation/2.4.weights", "dillon-valuation/2.1.etp")
def target_weights(
    capitalizations: Mapping[str, Decimal], etp_weight: Decimal
) -> dict[str, Decimal]:
    """Each Intrinsic Value Capitalization over their sum, times what the ETP leaves."""
    total = sum(capitalizations.values())
    left_for_stocks = 1 - etp_weight
    return {id: value * left_for_stocks / total for id, value in capitalizations.items()}


@clause("dillon-valuation/2.1.etp-limit")
def exceeds_etp_limit(weight: Decimal, rules: SelectionRules) -> bool:
    """Whether the ETP is above 1% of the index."""
    return weight > rules.etp_limit


@clause("dillon-valuation/2.1.etp-limit")
def shares_at_etp_limit(
    shares: Mapping[str, Decimal], prices: Mapping[str, Decimal], etp: str, rules: SelectionRules
) -> dict[str, Decimal]:
    """The ETP is sold down to 1% of the index, and the others share the proceeds pro rata."""
    index = sum(shares[id] * prices[id] for id in shares)
    others_before = index - shares[etp] * prices[etp]
    others_after = index * (1 - rules.etp_limit)
    others = {id: shares[id] * others_after / others_before for id in shares}
    return {**others, etp: index * rules.etp_limit / prices[etp]}
