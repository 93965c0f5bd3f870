"""Folders in which one screen alone drops a company, and keeps another that is on its threshold."""

import datetime
import functools
from collections.abc import Callable, Mapping

from cases import padding
from cases.drafts import Draft
from indexspec.audit.generated.settings.snapshots import names
from indexspec.files.specs import load_spec

Day = datetime.date
Figures = Mapping[str, object]

# The figures of the company that stays, and of the one that goes. A close is 50 unless it is given.
_OF_DEFENSE = {
    "selection.addv-screen": ({"volume": 20_000}, {"volume": 19_999}),
    "selection.market-cap-screen": ({"shares": 10**7}, {"shares": 10**7 - 1}),
    "selection.price-screen": ({"close": 1}, {"close": 0.99}),
    "selection.revenue-screen": ({"total_revenue": 25_000_000}, {"total_revenue": 24_999_999}),
}
_OF_MOTIF = _OF_DEFENSE | {
    "selection.history-screen": ({"days": 61}, {"days": 60}),
    "selection.gics": ({"sub_industry": "Communications Equipment"}, {"sub_industry": "Airlines"}),
    "selection.exposure-screen": ({"amount": 10**8}, {"amount": 10**8 - 1}),
}
_OF_DEFENSE_7 = _OF_DEFENSE | {
    "selection.history-screen": ({"days": 60}, {"days": 59}),
    "selection.trbc": ({"industry_group": "Software & IT Services"}, {"industry_group": "Banks"}),
    "selection.relevance": ({}, {"relevant": False}),
    "search.corpus": ({"form": "20-F"}, {"form": "10-Q"}),
}


def contractors(index: str, edge: Figures, out: Figures, draft: Draft) -> Day:
    """A plain company, and EDGE and OUT with these figures, on the day of a selection."""
    is_motif = index == "motif-defense"
    review = Day(2017, 6, 16) if is_motif else Day(2021, 6, 18)
    for id, figures in {"A": {}, "EDGE": edge, "OUT": out}.items():
        add = padding.contractor if is_motif else padding.listing
        add(draft, review, id, 10**9, figures.get("volume", 10**8))
        if is_motif:
            draft.rows["revenue"][-1]["amount"] = figures.get("total_revenue", 10**9) // 2
        else:
            hits = {"form": "10-K", "filed": Day(2021, 2, 1), "keyword": "Aircraft", "count": 1}
            draft.add("keyword_counts", id=id, **hits)
        for rows in draft.rows.values():
            for row in rows[-1:]:
                row |= {name: x for name, x in figures.items() if name in row}
        days = sorted(draft.closes[id])[-figures.get("days", 0) :]
        draft.closes[id] = dict.fromkeys(days, figures.get("close", 50))
        draft.volumes[id] = {day: draft.volumes[id][day] for day in days}
    padding.PADDING[index](draft, load_spec(index), review)
    return review


def _ranks(draft: Draft) -> Day:
    """So many companies of another industry score higher that EDGE has the 500th rank."""
    review = contractors("defense-7-er", {"count": 3}, {"count": 2}, draft)
    for n, id in enumerate(names("X", 499)):
        draft.rows["universe"].append(
            draft.rows["universe"][0] | {"id": id, "industry_group": "Banks"}
        )
        draft.rows["keyword_counts"].append(
            draft.rows["keyword_counts"][0] | {"id": id, "count": 4 + n}
        )
    return review


SCREENED: Mapping[tuple[str, str], Callable[[Draft], Day]] = {
    (index, id): functools.partial(contractors, index, *pair)
    for index, screens in (("motif-defense", _OF_MOTIF), ("defense-7-er", _OF_DEFENSE_7))
    for id, pair in screens.items()
} | {("defense-7-er", "selection.top-ranks"): _ranks}
