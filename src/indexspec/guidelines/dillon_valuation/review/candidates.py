"""Each candidate's figures, and the first rule of section 2.1 that it fails."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple, TypeVar

from indexspec.guidelines.common import Cite, Journal
from indexspec.model.deferred import FieldView
from indexspec.model.errors import DecisionRequiredError
from .. import eligibility, weighting
from ..decisions import (
    Domicile,
    ErrorKind,
    Ipo,
    Liquidity,
    MarketCap,
    ReviewDecision,
    WrongEstimate,
)
from ..inputs import Candidate
from ..parameters import SelectionRules

D = TypeVar("D", bound=ReviewDecision)


class Reason(NamedTuple):
    """Why a candidate is in or out. `doubt` names a fault in its row that may be the cause."""

    clause: Cite
    text: str
    doubt: str = ""


class Estimate(NamedTuple):
    """An Intrinsic Value per Share, what is wrong with it, and the capitalization that counts."""

    per_share: Decimal | None
    error: ErrorKind | None
    capitalization: Decimal


class Committee:
    """The decisions in force, oldest first. One that is asked for counts as used."""

    def __init__(self, rows: Iterable[ReviewDecision], journal: Journal) -> None:
        self._decisions, self._journal = {(x.tag, x.id): x for x in rows}, journal
        self.overruled = {id for tag, id in self._decisions if tag == WrongEstimate.tag}

    def on(self, kind: type[D], id: str) -> D | None:
        """The decision of one kind on a security."""
        decision = self._decisions.get((kind.tag, id))
        if not isinstance(decision, kind):
            return None
        self._journal.use(decision)
        return decision


def barred(
    row: Candidate, committee: Committee, rules: SelectionRules, journal: Journal
) -> Reason | None:
    """Why a security is out whatever its size: its structure, domicile or liquidity."""
    status = eligibility.structure_status(row.structure, rules)
    if status != "eligible":
        doubt = f"the unknown structure {row.structure!r}" if status == "unknown" else ""
        why = f"{status} structure: {row.structure or 'none given'}"
        return Reason(Cite("2.1.structure"), why, doubt)
    domicile = committee.on(Domicile, row.id)
    if not eligibility.is_us_company(row.domicile, domicile.eligible if domicile else None, rules):
        if domicile:
            why = f"foreign by decision of the Committee: {domicile.reason}"
            return Reason(Cite("2.1.domicile"), why)
        doubt = "" if row.domicile else "having no domicile"
        return Reason(Cite("2.1.domicile"), f"domicile: {row.domicile or 'none given'}", doubt)
    if domicile and not eligibility.is_us_company(row.domicile, None, rules):
        places = row.listing, row.headquarters, row.incorporation
        if not eligibility.may_be_deemed_us(*places, row.domicile_of_convenience, rules):
            message = f"{row.id} is deemed domestic, but its row shows no ground for that"
            journal.warn("domicile-without-grounds", message, row=domicile)
    liquidity = committee.on(Liquidity, row.id)
    if not eligibility.is_liquid(liquidity.eligible if liquidity else None) and liquidity:
        return Reason(Cite("2.1.liquidity"), f"excluded by the Committee: {liquidity.reason}")
    return None


def market_cap(row: Candidate, committee: Committee) -> Decimal:
    """The Market Capitalization, without which a review cannot go on."""
    decision = committee.on(MarketCap, row.id)
    cap = eligibility.market_capitalization(row.market_cap, decision.amount if decision else None)
    if cap is None:
        raise DecisionRequiredError(
            f"{row.id} has no market cap for {row.date}, which the Index Calculator must then take "
            "from another source (4.2)",
            row.source,
            "Fill it in, or add a market_cap row to decisions.csv",
        )
    return cap


def unready(
    row: Candidate, cap: Decimal, committee: Committee, rules: SelectionRules
) -> Reason | None:
    """Why a company is out for now: it is too small, or too new."""
    if not eligibility.is_large_enough(cap, rules):
        return Reason(Cite("2.1.market-cap"), f"market cap below {rules.min_market_cap:,f}")
    ipo = committee.on(Ipo, row.id)
    has_data = not row.ipo or estimate(row, cap, committee).error != "insufficient_data"
    if not eligibility.is_seasoned(row.ipo, has_data, ipo.eligible if ipo else None):
        why = ipo.reason if ipo else "too little data for an estimate"
        return Reason(Cite("2.1.ipo"), f"a new listing that has to wait: {why}")
    return None


def estimate(row: Candidate, cap: Decimal, committee: Committee) -> Estimate:
    """A company's value, as the Committee has reviewed it."""
    value, decision = weighting.estimated_value(row), committee.on(WrongEstimate, row.id)
    shares, decided = row.diluted_shares, decision.kind if decision else None
    error = weighting.estimate_error(value, shares, row.earnings, decided)
    capitalization = weighting.intrinsic_value_capitalization(value, shares, cap, error)
    return Estimate(value, error, capitalization)


def figures(
    row: Candidate, cap: Decimal | None, rank: int | None, found: Estimate | None
) -> Mapping[str, Decimal]:
    """The market cap and, for a company of the pool, all that its value rests on."""
    if found is None and cap and cap == row.market_cap:
        return FieldView(row, "market_cap")  # a run keeps these by the 100,000
    shown = {"market_cap": cap}
    if found and rank:
        shown |= {"market_cap_rank": Decimal(rank), "intrinsic_value": found.per_share}
        shown |= {"intrinsic_value_cap": found.capitalization}
        shown |= {"diluted_shares": row.diluted_shares, "earnings": row.earnings}
        if found.per_share != row.intrinsic_value:
            shown |= {f"dividend_{year}": x for year, x in enumerate(row.dividends or (), start=1)}
            shown |= {"terminal_value": row.terminal_value, "discount_rate": row.discount_rate}
    return {name: figure for name, figure in shown.items() if figure is not None}
