"""The listings and the decisions that serve a selection."""

from collections.abc import Collection, Mapping, Sequence

from indexspec.guidelines.common import ONE_DAY, Journal, grouped
from indexspec.guidelines.defense.review.snapshots import Occasion
from indexspec.model.errors import InputError
from indexspec.model.records import Decision
from ..inputs import Listing, Relevance
from ..lookups import Defense7Market
from ..selection import determination_period


class Universe:
    """The `listings` by id, and by company the share `classes` that have not left the market."""

    def __init__(self, rows: Sequence[Listing], departed: Collection[str]) -> None:
        self.listings = {row.id: row for row in rows}
        self.classes = grouped((x for x in rows if x.id not in departed), lambda x: x.issuer)
        self.departed_companies = set(map(self.company, departed)) - self.classes.keys()

    def company(self, id: str) -> str:
        """The company that an id names, itself or through one of its listings."""
        return self.listings[id].issuer if id in self.listings else id

    def classes_of(self, id: str) -> Sequence[Listing]:
        """The share classes of that company."""
        return self.classes.get(self.company(id), ())


def decisions_for(market: Defense7Market, occasion: Occasion) -> Sequence[Decision]:
    """The decisions dated so that they serve a selection."""
    first, last = determination_period(occasion.day, occasion.window, market.spec.search)
    return market.decisions.between(first - ONE_DAY, last)


def determinations(
    market: Defense7Market, occasion: Occasion, universe: Universe, journal: Journal
) -> Mapping[str, Relevance]:
    """The latest decision on each company's relevance, under the id of each of its listings."""
    latest: dict[str, Relevance] = {}
    for row in (x for x in decisions_for(market, occasion) if isinstance(x, Relevance)):
        company = universe.company(row.id)
        earlier = latest.get(company, row)
        if earlier.date == row.date and earlier.relevant != row.relevant:
            cause = f"{earlier.id} and {row.id} are one company, determined both ways on {row.date}"
            raise InputError(cause, row.source, "Keep one relevance decision")
        if company in universe.classes:
            latest[company] = row
        elif company not in universe.departed_companies:
            journal.unused(row, "it is not in the universe")
    return {x.id: row for company, row in latest.items() for x in universe.classes[company]}
