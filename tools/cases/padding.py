"""What a hand-sized folder lacks to run under a built-in spec: history, and more stocks."""

import datetime
from collections.abc import Callable, Mapping
from typing import Any

from cases.drafts import Draft
from indexspec.audit.generated.settings.snapshots import names
from indexspec.files.specs import load_spec
from indexspec.methods.calendars import find_calendar

Day = datetime.date
_LIQUID = {x + y: 10**7 for x in ("adtv", "monthly_shares") for y in ("", "_1q", "_2q")}

SUBMISSION = """<SEC-DOCUMENT>
<DOCUMENT>\n<TYPE>10-K\n<TEXT>\nA synthetic filing. {}\n</TEXT>\n</DOCUMENT>
<DOCUMENT>\n<TYPE>EX-13\n<TEXT>\nA synthetic exhibit. {}\n</TEXT>\n</DOCUMENT>
</SEC-DOCUMENT>
"""


def funds(draft: Draft, own: Any, review: Day | None) -> None:
    """The guideline's four funds. Calm ones keep the exposure at its cap, which isolates faults."""
    isins = [fund.id for fund in load_spec("alt-funds-vt").basket.funds]
    draft.rename(dict(zip((fund.id for fund in own.basket.funds), isins, strict=False)))
    days = draft.calendar.between(draft.days[0], draft.days[-1])
    for id in isins[len(own.basket.funds) :]:
        draft.fill(id, days)
    draft.lead_in(64, draft.dice.pick((0, 0, 0.012)))


def armada(draft: Draft, own: Any, review: Day | None) -> None:
    """Leading REITs take all places but those of the fixture's own spec."""
    has_places = own.selection.components < 40 and draft.rows["universe"]
    count = 40 - own.selection.components if has_places else 20 - own.maintenance.min_components
    fillers = names("F", max(count, 18 if draft.rows["composition"] else 19))
    if review and not draft.rows["composition"] and review > draft.start:
        draft.start = draft.calendar.shift(review, -1)
    for day in draft.dates("composition") or [draft.start] * bool(review and review > draft.start):
        for id in fillers:
            draft.add("composition", date=day, id=id, shares=_usual_shares(draft), free_float=1)
    leading = {"ebitda": 1000, "dps_3y": 0.1}
    leading |= {"member": False} if any(row.get("member") for row in draft.rows["universe"]) else {}
    for day in draft.dates("universe"):
        for n, id in enumerate(fillers):
            reit(draft, day, id, net_debt=1 + n, ffo_per_share=90 - n, **leading)
    if has_places and not review and own.maintenance.min_components > 1:
        for id in fillers[20 - own.maintenance.min_components :]:  # down to the minimum
            draft.add("actions", date=draft.calendar.shift(draft.start, 1), id=id, type="delisting")
    last = review + datetime.timedelta(21) if review else draft.days[-1]
    days = draft.calendar.between(min([draft.start, *draft.dates("universe")[-1:]]), last)
    for id in {row["id"]: 0 for row in draft.rows["universe"]} if review else ():
        draft.fill(id, days)
    for id in fillers:
        draft.fill(id, days)


def _usual_shares(draft: Draft) -> str:
    return next((row["shares"] for row in draft.rows["composition"]), "10000000")


def reit(draft: Draft, day: Day, id: str, **figures: object) -> None:
    """A row of Armada's universe that passes every screen."""
    plain = {"reit_type": "equity", "exchange": "NYSE", "shares": 10**7, "free_float": 1}
    paid = dict.fromkeys(("dps", "dps_1y", "dps_2y"), 1)
    draft.add("universe", date=day, id=id, **(plain | _LIQUID | paid | figures))


def dillon(draft: Draft, own: Any, review: Day | None) -> None:
    if review:
        _hold_before(draft, review, "F01", 1)
        days = draft.calendar.between(draft.start, draft.calendar.shift(review, 3))
        for id in {row["id"]: 0 for name in ("universe", "weights") for row in draft.rows[name]}:
            draft.fill(id, days)


def motif(draft: Draft, own: Any, review: Day | None) -> None:
    """Giants fill all caps but one, so that the fixture's companies share that by their weights."""
    if review:
        for id in names("F", 19 if own.weighting.cap > 0.1 else 0):
            contractor(draft, review, id, 10**11, 10**8)
        _hold_before(draft, review, own.weighting.etf, 1)
        draft.fill(own.weighting.etf, draft.calendar.between(draft.start, draft.days[-1]))


def contractor(draft: Draft, day: Day, id: str, shares: int, volume: int) -> None:
    """A company that Motif selects."""
    figures = {"shares": shares, "total_revenue": 10**9, "keyword_match": True}
    draft.add("universe", date=day, id=id, sub_industry="Aerospace & Defense", **figures)
    draft.add("revenue", date=day, id=id, amount=5 * 10**8, customers="defense")
    _traded(draft, day, id, volume)


def defense_7(draft: Draft, own: Any, review: Day | None) -> None:
    """A volatility period before the start, and the rates that go with it."""
    if review:
        for id in names("F", 9 if own.weighting.cap == 1 and not draft.documents else 0):
            listing(draft, review, id, 10**11, 10**8)
            hits = {"keyword": "Aircraft", "count": 1}
            draft.add("keyword_counts", id=id, form="10-K", filed=review.replace(month=2), **hits)
        _hold_before(draft, review, own.weighting.etf, 24)
        days = draft.calendar.between(draft.dates("weights")[0], draft.days[-1])
        draft.fill(own.weighting.etf, days)
    else:
        first, opening = draft.dates("weights")[0], draft.lead_in(23, draft.dice.pick((0, 0.02)))
        for row in draft.rows["weights"]:
            row["date"] = opening if str(row["date"]) == str(first) else row["date"]
    london, given = find_calendar("london"), draft.dates("rates")
    opening = draft.dates("weights")[0]
    for month in range(1, 13, 3):
        for year in range(opening.year - 1, draft.days[-1].year + 1):
            fixing = london.shift(draft.calendar.following(Day(year, month, 2)), -2)
            if (fixing - opening).days > -100 and fixing < (given or draft.days[-1:])[0]:
                draft.add("rates", date=fixing, rate=1.5)
    if (fixing := london.shift(opening, -2)) not in draft.dates("rates"):
        draft.add("rates", date=fixing, rate=1.5)


def listing(draft: Draft, day: Day, id: str, shares: int, volume: int) -> None:
    """A company that `defense-7-er` selects, if its filing has a keyword."""
    figures = {"shares": shares, "total_revenue": 10**9}
    draft.add("universe", date=day, id=id, industry_group="Aerospace & Defense", **figures)
    draft.add("decisions", date=day, type="relevance", id=id, relevant=True, reason="synthetic")
    _traded(draft, day, id, volume)


def _traded(draft: Draft, day: Day, id: str, volume: int) -> None:
    days = draft.calendar.between(draft.calendar.shift(day, -66), max([day, *draft.days]))
    draft.fill(id, days)
    draft.volumes[id] = dict.fromkeys(days, volume)


def _hold_before(draft: Draft, review: Day, id: str, days: int) -> None:
    """Unless the fixture has a basket, the index holds one security until the review."""
    if not draft.rows["weights"]:
        draft.start = draft.calendar.shift(review, -1)
        draft.add("weights", date=draft.calendar.shift(review, -days), id=id, weight=1)


PADDING: Mapping[str, Callable[[Draft, Any, Day | None], None]] = {
    "alt-funds-vt": funds,
    "armada-reit": armada,
    "defense-7-er": defense_7,
    "dillon-valuation": dillon,
    "motif-defense": motif,
}
"""Each takes the spec for which the folder was made, and the day of the review that it is about."""
