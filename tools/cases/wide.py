"""Folders that no fixture has: universes so wide that ranks and caps bind, and long histories."""

import datetime
from collections.abc import Callable, Mapping

from cases import padding
from cases.drafts import Draft
from indexspec.audit.generated.settings.snapshots import names
from indexspec.files.specs import load_spec

Day = datetime.date

_PHRASES = (
    *("aircraft", "AIRCRAFT", "Aircraft's", "missile", "missiles", "missile defenses", "C4ISR"),
    *("Department of Defense", "department for defense", "department defense", "satellites"),
    *("space-based systems", "submarines.", "combat, vehicles", "RDT&E", "intelligent", "the"),
)
_RARE = (
    *("Munitions", "Shipbuilding", "Cyberdefense", "Intelligence", "C4ISR", "Cyberthreats"),
    *("Ground Systems", "Combat Vehicle", "Launch Vehicle", "Cybersecurity", "Mission Support"),
)


def _funds(draft: Draft) -> None:
    """Calm or stormy spells, so that either window or the cap sets the exposure."""
    dice, draft.start = draft.dice, Day(2024, 4, 2)
    days = draft.calendar.between(Day(2024, 1, 2), Day(2024, 4, 15))
    early, late = dice.pick(((0.02, 0.008), (0.005, 0.02), (0.002, 0.002), (0, 0)))
    for fund in load_spec("alt-funds-vt").basket.funds:
        draft.walk(fund.id, days[:50], dice.pick((9, 100)), early)
        draft.walk(fund.id, days[50:], draft.closes[fund.id][days[49]], late)
    highest = dice.pick((0, 6, 6))
    for day in days[55:]:
        draft.add("rates", date=day, rate=dice.number(0, highest))


def _armada(draft: Draft) -> Day:
    dice, review, draft.start = draft.dice, Day(2019, 2, 28), Day(2019, 2, 27)
    ids, days = names("R", 60), draft.calendar.between(draft.start, Day(2019, 3, 15))
    for id in dice.shuffled(ids)[:40]:
        draft.add("composition", date=draft.start, id=id, shares=10**7, free_float=1)
    for id in ids:
        figures = {
            "shares": int(10 ** dice.number(7, 9)),
            "free_float": dice.number(0.3, 1, 3),
            "net_debt": dice.whole(100, 900),
            "ebitda": 100,
            "ffo_per_share": dice.number(1, 3),
            "dps_3y": dice.number(0.5, 1.2),
        }
        padding.reit(draft, review, id, **figures)
        draft.walk(id, days, 50, 0.01)
    return days[-1]


def _dillon(draft: Draft) -> Day:
    dice, review = draft.dice, Day(2013, 9, 10)
    for id in names("S", 540):
        figures = {"market_cap": dice.whole(900, 90_000) * 10**6, "diluted_shares": 10**8}
        figures["intrinsic_value"] = dice.whole(1, 400)
        draft.add("universe", date=review, id=id, domicile="US", structure="common", **figures)
    padding.dillon(draft, None, review)
    return draft.calendar.shift(review, -3)


def _motif(draft: Draft) -> Day:
    dice, review = draft.dice, Day(2017, 6, 16)
    for id in names("D", 32):
        padding.contractor(draft, review, id, *_size(draft))
        customers = dice.pick(("defense", "mixed_defense", "government", "other"))
        draft.rows["revenue"][-1] |= {"amount": dice.whole(5, 95) * 10**7, "customers": customers}
    padding.motif(draft, load_spec("motif-defense"), review)
    return review


def _defense_7(draft: Draft) -> Day:
    dice, review = draft.dice, Day(2021, 6, 18)
    has_documents = dice.chance(0.5)
    for id in names("D", 16 if has_documents else 54):
        padding.listing(draft, review, id, *_size(draft))
        filing = {"id": id, "form": "10-K", "filed": Day(2021, 2, 1)}
        if has_documents:
            text = " ; ".join(dice.pick(_PHRASES) for _ in range(dice.whole(2, 12)))
            draft.documents[f"{id}.txt"] = f"A synthetic filing. {text}\n"
            draft.add("filings", **filing, file=f"{id}.txt")
        else:
            for keyword in dice.shuffled(("Aircraft", "Missiles", "Satellite", "Submarine"))[:2]:
                draft.add("keyword_counts", **filing, keyword=keyword, count=dice.whole(1, 30))
    for id in () if has_documents or dice.chance(0.5) else names("X", 490):  # they push ranks down
        for keyword in dice.shuffled(_RARE)[:5]:
            hits = {"keyword": keyword, "count": dice.whole(20, 40)}
            draft.add("keyword_counts", id=id, form="10-K", filed=Day(2021, 2, 1), **hits)
    for volumes in draft.volumes.values():  # so that the window of the average matters
        volumes.update({day: int(x * dice.number(0.5, 1.5)) for day, x in volumes.items()})
    padding.defense_7(draft, load_spec("defense-7-er"), review)
    return review


def _size(draft: Draft) -> tuple[int, int]:
    """Shares and daily volume, spread so that the floor and both caps are met."""
    return int(10 ** draft.dice.number(7.1, 9.6)), int(10 ** draft.dice.number(5.6, 7.5))


WIDE: Mapping[str, tuple[Callable[[Draft], Day | None], int]] = {
    "alt-funds-vt": (_funds, 24),
    "armada-reit": (_armada, 4),
    "defense-7-er": (_defense_7, 6),
    "dillon-valuation": (_dillon, 1),
    "motif-defense": (_motif, 3),
}
"""What fills an empty draft and returns the day of its review, and how many such to draw."""
