"""Drawing snapshots, and the rows that every guideline's have in common."""

import datetime
from collections.abc import Iterator, Sequence
from decimal import Decimal

from indexspec.audit.generated.dice import Dice
from indexspec.audit.generated.market import Market
from indexspec.audit.generated.settings.base import Entry
from indexspec.audit.generated.story import Snapshot
from indexspec.model.calendar import Calendar

_WHOLE = 10_000


def names(letter: str, count: int) -> list[str]:
    """Ids such as C01 and C02."""
    return [f"{letter}{number:02}" for number in range(1, count + 1)]


def drawn_snapshots(
    dice: Dice,
    calendar: Calendar,
    companies: Sequence[str],
    opening: datetime.date,
    selection_day: datetime.date,
    given: bool,
) -> list[Snapshot]:
    """One for the opening and one for the review. A universe may have a needless later one too."""

    def members() -> tuple[str, ...]:
        left_out = dice.shuffled(companies)[: dice.whole(1, 2)] if given else ()
        return tuple(id for id in companies if id not in left_out)

    snapshots = [Snapshot(day=opening, ids=members(), given=given)]
    if opening < selection_day:
        day = max(
            calendar.shift(selection_day, -dice.pick((0, 0, 1, 2))), calendar.shift(opening, 1)
        )
        snapshots.append(Snapshot(day=day, ids=members(), given=given))
        if not given and dice.chance(0.3):
            later = calendar.shift(selection_day, dice.whole(1, 2))
            snapshots.append(Snapshot(day=later, ids=members(), given=False, late=True))
    return snapshots


def listed(market: Market, snapshot: Snapshot) -> Iterator[tuple[str, Dice]]:
    """The ids of a snapshot, each with the dice for its figures.

    A universe keeps some of the companies that have left, as a vendor's does.
    """
    for id in snapshot.ids:
        if id in market.shares.get(snapshot.day, ()):
            dice = Dice(market.story.seed, snapshot.day, id)
            is_kept = dice.chance(0.5) and not snapshot.given
            if market.is_listed(id, snapshot.day) or is_kept:
                yield id, dice


def given_weights(market: Market, snapshot: Snapshot) -> Iterator[Entry]:
    """Rows of weights.csv that sum to exactly 1."""
    sizes = {id: dice.whole(10, 40) for id, dice in listed(market, snapshot)}
    parts = {id: _WHOLE * size // sum(sizes.values()) for id, size in sizes.items()}
    rest = _WHOLE - sum(parts.values())
    for id, part in parts.items():
        yield "weights", {"date": snapshot.day, "id": id, "weight": Decimal(part + rest) / _WHOLE}
        rest = 0
