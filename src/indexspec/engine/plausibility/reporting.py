"""Doubts as warnings: in a fixed order, and one for many that have the same cause."""

import datetime
from collections.abc import Iterable
from itertools import groupby
from operator import attrgetter

from attrs import evolve

from indexspec.engine.normalising.showing import Shown
from indexspec.model.display import some
from indexspec.model.memory import Doubt
from indexspec.model.results import Caution

# So many securities with one kind of doubt on one day point to the day, not to each of them.
_MANY = 4


def in_order(doubts: Iterable[Doubt]) -> list[Doubt]:
    """By day, and otherwise in an order that does not depend on that of the rows."""
    return sorted(doubts, key=attrgetter("date", "code", "cause", "id", "finding"))


def recalled(doubt: Doubt, day: datetime.date) -> Doubt:
    """An earlier doubt, on the day that it comes to matter."""
    finding = f"the index now relies on {doubt.id}, and on {doubt.date} {doubt.finding}"
    return evolve(doubt, date=day, finding=finding, impossible=False)


def as_sentence(question: str) -> str:
    """A cause as the remedy of an error."""
    return question[:1].upper() + question[1:]


def cautions(doubts: Iterable[Doubt], shown: Shown) -> list[Caution]:
    """The warnings of one day, under the ids of that day."""
    found = []
    for _, group in groupby(in_order(doubts), attrgetter("date", "code", "cause")):
        alike = list(group)
        others = sorted({doubt.id for doubt in alike} - {alike[0].id})
        if len(others) + 1 >= _MANY:
            alike = [evolve(alike[0], finding=f"{alike[0].finding}, and likewise {some(others)}")]
        found += alike
    return [shown.caution(_caution(doubt)) for doubt in found]


def _caution(doubt: Doubt) -> Caution:
    message = ": ".join(filter(None, (doubt.finding, doubt.cause)))
    return Caution(
        code=doubt.code, message=message, date=doubt.date, id=doubt.id, source=doubt.source
    )
