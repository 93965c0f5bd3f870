"""Warnings about the rows of a universe. Each names the first few companies that it concerns."""

from collections.abc import Mapping
from decimal import Decimal

from indexspec.guidelines.common import Cite, Journal
from indexspec.model.display import some
from .. import weighting
from ..inputs import Candidate
from ..parameters import SelectionRules
from .candidates import Estimate, Reason

ENDED = Cite("2.1.still-listed")
_OTHER_UNITS = 100  # cents for dollars, and no sound estimate is that far from the market


def of_estimates(
    rows: Mapping[str, Candidate], pool: Mapping[str, Estimate], decided: set[str], journal: Journal
) -> None:
    """Companies that count at market cap for want of data, unless the Committee has said so."""
    unvalued = [id for id in pool if pool[id].error == "insufficient_data"]
    if len(unvalued) == len(pool):
        journal.warn("no-estimates", "no company has an estimate, so market caps set all weights")
    elif ids := [id for id in unvalued if id not in decided]:
        message = f"counted at market cap (2.7), for want of a value or shares: {some(ids)}"
        journal.warn("incomplete-estimates", message, row=rows[ids[0]])


def of_exclusions(
    rows: Mapping[str, Candidate], reasons: Mapping[str, Reason], journal: Journal
) -> None:
    """Companies that are out for what may be a fault of the file."""
    for doubt in dict.fromkeys(reason.doubt for reason in reasons.values() if reason.doubt):
        ids = [id for id in reasons if reasons[id].doubt == doubt]
        journal.warn("unclear-candidates", f"left out for {doubt}: {some(ids)}", row=rows[ids[0]])
    if ids := [id for id in reasons if reasons[id].clause is ENDED]:
        message = f"left out, as an Extraordinary Event has ended them: {some(ids)}"
        journal.warn("ended-before-selection", message, row=rows[ids[0]])


def of_units(
    rows: Mapping[str, Candidate],
    caps: Mapping[str, Decimal],
    rules: SelectionRules,
    journal: Journal,
) -> None:
    """Companies whose value and market cap contradict each other, if either is large enough."""
    ids = []
    for id, cap in caps.items():
        row = rows[id]
        value, shares = weighting.estimated_value(row), row.diluted_shares
        if value and shares and not weighting.estimate_error(value, shares, row.earnings, None):
            low, high = sorted((cap, value * shares))
            ids += [id] if high >= max(_OTHER_UNITS * low, rules.min_market_cap) else []
    if ids:
        message = "diluted_shares x value and market_cap disagree, as if in other units: "
        journal.warn("inconsistent-figures", message + some(ids), row=rows[ids[0]])
