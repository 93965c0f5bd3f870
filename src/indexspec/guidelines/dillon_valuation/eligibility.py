"""Section 2.1: the pool of eligible securities."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from indexspec.model.clause import clause
from .parameters import SelectionRules


@lru_cache(maxsize=1000)
def _is_among(text: str | None, names: tuple[str, ...]) -> bool:
    spelt = (text or "").strip().casefold().replace(" ", "_").replace("-", "_")
    return any(spelt == name.casefold().replace(" ", "_").replace("-", "_") for name in names)


@clause("dillon-valuation/2.1.still-listed")
def has_left(ended: datetime.date | None, selection_day: datetime.date) -> bool:
    """A company that an Extraordinary Event has ended by the Selection Day takes no place."""
    return ended is not None and ended <= selection_day


@clause("dillon-valuation/2.1.structure")
def structure_status(
    structure: str | None, rules: SelectionRules
) -> Literal["eligible", "ineligible", "unknown"]:
    """Common stock is eligible. The guideline's list of what is not gives only examples."""
    if _is_among(structure, rules.eligible_structures):
        return "eligible"
    return "ineligible" if _is_among(structure, rules.ineligible_structures) else "unknown"


@clause("dillon-valuation/2.1.domicile")
def is_us_company(domicile: str | None, decided: bool | None, rules: SelectionRules) -> bool:
    """The country of domicile settles it, unless the Committee has."""
    return _is_among(domicile, rules.country) if decided is None else decided


@clause("dillon-valuation/2.1.deemed-domicile")
def may_be_deemed_us(
    listing: str | None,
    headquarters: str | None,
    incorporation: str | None,
    domicile_of_convenience: bool,
    rules: SelectionRules,
) -> bool:
    """Listed, run and incorporated in the US, or domiciled elsewhere for convenience."""
    places = (listing, headquarters, incorporation)
    all_in_us = all(_is_among(place, rules.country) for place in places)
    return all_in_us or domicile_of_convenience


@clause("dillon-valuation/2.1.liquidity")
def is_liquid(decided: bool | None) -> bool:
    """Liquidity and price are adequate unless the Committee has found otherwise."""
    return decided is not False


@clause("dillon-valuation/4.2.market-cap")
def market_capitalization(published: Decimal | None, decided: Decimal | None) -> Decimal | None:
    """The vendor's figure, unless the Index Calculator has taken one from another source."""
    return published if decided is None else decided


@clause("dillon-valuation/2.1.market-cap")
def is_large_enough(market_cap: Decimal, rules: SelectionRules) -> bool:
    """Market cap >= USD 1 billion."""
    return market_cap >= rules.min_market_cap


@clause("dillon-valuation/2.1.ipo")
def is_seasoned(ipo: bool, sufficient_data: bool, decided: bool | None) -> bool:
    """A new listing waits until it can be valued, unless the Committee departs from that."""
    return (sufficient_data or not ipo) if decided is None else decided


@clause("dillon-valuation/2.1.pool")
def selection_pool(market_caps: Mapping[str, Decimal], rules: SelectionRules) -> tuple[str, ...]:
    """The 525 largest eligible securities by market cap, largest first; equal ones by id."""
    ranking = sorted(market_caps, key=lambda id: (-market_caps[id], id))
    return tuple(ranking[: rules.pool])
