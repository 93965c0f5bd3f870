"""Putting each day's ids in the place of the lasting ones, in all that a guideline gives back."""

import datetime
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal

from attrs import evolve

from indexspec.engine.normalising.ids import IdHistory
from indexspec.model.errors import IndexSpecError, InputErrorGroup
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Caution, Event, Holdings, Review, Reweighting


class Shown:
    """Values under the ids of one day. `quoted` are users' own words, which stay as they are."""

    def __init__(self, ids: IdHistory, day: datetime.date, quoted: Iterable[str] = ()) -> None:
        self._names, self._quoted = ids.shown(day), quoted

    def id(self, id: str) -> str:
        """One id."""
        return self._names.get(id, id)

    def text(self, text: str) -> str:
        """A message, in which an id stands as a word of its own."""
        ids = [id for id in self._names if id in text]
        if not ids:
            return text
        words = sorted([*ids, *(x for x in self._quoted if x in text)], key=len, reverse=True)
        pattern = rf"(?<![\w.-])({'|'.join(map(re.escape, words))})(?![.-]?\w)"
        return re.sub(pattern, lambda match: self.id(match[0]), text)

    def holdings(self, holdings: Holdings) -> Holdings:
        """A basket."""
        shares, prices = self._keys(holdings.shares), self._keys(holdings.prices)
        return evolve(holdings, shares=shares, prices=prices)

    def change(self, change: Event | Reweighting) -> Event | Reweighting:
        """An event, or the change of a whole basket."""
        if isinstance(change, Event):
            detail = change.detail if change.kind == "id_change" else self.text(change.detail)
            return evolve(change, id=self.id(change.id), detail=detail)
        return evolve(change, before=self._keys(change.before), after=self._keys(change.after))

    def caution(self, caution: Caution) -> Caution:
        """A warning."""
        return evolve(caution, id=self.id(caution.id), message=self.text(caution.message))

    def review(self, review: Review) -> Review:
        """A review with its verdicts and warnings."""
        return evolve(
            review,
            calculated=tuple(
                evolve(x, id=self.id(x.id), reason=self.text(x.reason)) for x in review.calculated
            ),
            given=tuple(evolve(x, id=self.id(x.id)) for x in review.given),
            warnings=tuple(map(self.caution, review.warnings)),
        )

    @contextmanager
    def errors(self) -> Iterator[None]:
        """Whatever error the block raises."""
        try:
            yield
        except IndexSpecError as error:
            for one in (error, *(error.problems if isinstance(error, InputErrorGroup) else ())):
                # A remedy is a sentence, whose first word may be the article A.
                first, space, rest = one.remedy.partition(" ")
                one.cause, one.remedy = self.text(one.cause), first + space + self.text(rest)
            raise

    def _keys(self, numbers: Mapping[str, Decimal]) -> Mapping[str, Decimal]:
        if not any(id in numbers for id in self._names):
            return numbers
        return FrozenMap({self.id(id): number for id, number in numbers.items()})
