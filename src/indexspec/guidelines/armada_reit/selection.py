"""Section 2.2: three scores, their order and the buffer. A ratio of None flags ineligibility."""

from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

from indexspec.methods.rounding import rounded
from indexspec.model.clause import clause
from .parameters import SelectionRules

HIGHEST_FIRST = {"leverage": False, "payout": False, "growth": True}
# After a 3-for-1 split the amounts per share are inexact, which must not part equal ratios.
_EXACT_PLACES = 30


@clause("armada-reit/2.2.leverage")
def leverage(net_debt: Decimal | None, ebitda: Decimal | None) -> Decimal | None:
    """Net debt / EBITDA, if both are known and EBITDA is above zero."""
    if net_debt is None or ebitda is None or ebitda <= 0:
        return None
    return net_debt / ebitda


@clause("armada-reit/2.2.payout")
def payout_ratio(dps: Decimal | None, ffo_per_share: Decimal | None) -> Decimal | None:
    """DPS / FFO per share, if both are above zero."""
    if ffo_per_share is None or ffo_per_share <= 0 or not dps:
        return None
    return dps / ffo_per_share


@clause("armada-reit/2.2.growth")
def dps_growth(yearly_dps: Sequence[Decimal | None]) -> Decimal | None:
    """DPS now / DPS three years earlier - 1, if each of the four years had a dividend."""
    paid = [dps for dps in yearly_dps if dps]
    return paid[0] / paid[-1] - 1 if len(paid) == len(yearly_dps) else None


@clause("armada-reit/2.2.scores")
def scores(ratios: Mapping[str, Decimal | None], highest_first: bool) -> dict[str, int]:
    """Ranks from 1, equal ratios sharing the better one; the number of stocks if ineligible."""
    sign = -1 if highest_first else 1
    keys = {id: rounded(sign * one, _EXACT_PLACES) for id, one in ratios.items() if one is not None}
    ordered = sorted(keys.values())
    return {id: bisect_left(ordered, keys[id]) + 1 if id in keys else len(ratios) for id in ratios}


@clause("armada-reit/2.2.initial-score")
def initial_scores(by_category: Sequence[Mapping[str, int]]) -> dict[str, int]:
    """The sum of each stock's three scores."""
    return {id: sum(category[id] for category in by_category) for id in by_category[0]}


@clause("armada-reit/2.2.final-score")
def final_order(
    initial: Mapping[str, int],
    eligible: Mapping[str, Sequence[bool]],
    market_caps: Mapping[str, Decimal],
) -> list[str]:
    """The selection list, where a stock's place is its final score.

    First come the stocks eligible in all categories, then those eligible on leverage, on payout,
    on growth and on none; each group by initial score, then by falling market cap.
    """
    groups = {id: [all(flags), *flags, True].index(True) for id, flags in eligible.items()}
    return sorted(initial, key=lambda id: (groups[id], initial[id], -market_caps[id], id))


@clause("armada-reit/2.2.final-score")
def selection_list(
    ratios: Mapping[str, Mapping[str, Decimal | None]], market_caps: Mapping[str, Decimal]
) -> tuple[list[str], dict[str, dict[str, Decimal]]]:
    """From each stock's leverage, payout and growth to the final order, and all its scores."""
    by_name = {
        f"{name}_score": scores({id: own[name] for id, own in ratios.items()}, highest_first)
        for name, highest_first in HIGHEST_FIRST.items()
    }
    initial = initial_scores(list(by_name.values()))
    eligible = {id: [own[x] is not None for x in HIGHEST_FIRST] for id, own in ratios.items()}
    ranking = final_order(initial, eligible, market_caps)
    by_name |= {"initial_score": initial, "rank": {id: n for n, id in enumerate(ranking, 1)}}
    return ranking, {id: {name: Decimal(x[id]) for name, x in by_name.items()} for id in ranking}


@clause("armada-reit/2.2.first-selection")
def first_components(ranking: Sequence[str], rules: SelectionRules) -> list[str]:
    """The top 40."""
    return list(ranking[: rules.components])


@clause("armada-reit/2.2.buffer")
def current_components(held: Collection[str], passing: Collection[str]) -> frozenset[str]:
    """What the index holds before the selection day, but no spin-off that is about to leave."""
    return frozenset(held) - frozenset(passing)


@clause("armada-reit/2.2.buffer")
def of_current_companies(companies: Mapping[str, str], members: Collection[str]) -> frozenset[str]:
    """A security counts as a component if any share class or listing of its company is one."""
    held = {company for id, company in companies.items() if id in members}
    return frozenset(id for id, company in companies.items() if company in held)


@clause("armada-reit/2.2.buffer")
def buffered_components(
    ranking: Sequence[str], current: frozenset[str], rules: SelectionRules
) -> list[str]:
    """The top 30, then components ranked 31 to 50, then the best of the rest, until 40."""
    top = ranking[: rules.top]
    kept = [id for id in ranking[rules.top : rules.buffer] if id in current]
    rest = [id for id in ranking[rules.top :] if id not in kept]
    return [*top, *kept, *rest][: rules.components]
