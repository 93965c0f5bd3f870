"""What the generator must know of a guideline."""

import datetime
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import ClassVar, NamedTuple

from indexspec.audit.generated.dice import Dice
from indexspec.audit.generated.market import MISPRINTS, Happening, Market
from indexspec.audit.generated.story import Episode, Row, Snapshot, Story
from indexspec.audit.generated.terms import figure
from indexspec.model.spec import Spec

Entry = tuple[str, Row]
"""A row, with the name of its table."""

UNBOUNDED = math.inf


class Stage(NamedTuple):
    """Where a story takes place.

    `changes` apply to the built-in spec. Drawn episodes crowd around the `key_days`, and join the
    stage's own `episodes`, which may precede the first prices.
    """

    changes: Mapping[str, object]
    days: Sequence[datetime.date]
    opening: datetime.date
    key_days: Sequence[datetime.date]
    companies: Sequence[str]
    outsiders: Sequence[str]
    etfs: Sequence[str] = ()
    snapshots: Sequence[Snapshot] = ()
    episodes: Sequence[Episode] = ()


class Allowance(NamedTuple):
    """The fractions by which the guideline itself lets a level fall or rise on some days.

    With an `id`, the fall is one of that stock alone, and so counts by its weight.
    """

    first: datetime.date
    last: datetime.date
    fall: float
    rise: float
    id: str = ""


class Setting(ABC):
    """One guideline, as far as valid data and the invariants depend on it."""

    decisions: ClassVar[tuple[str, ...]]
    """The types of decision that are drawn, besides those that an action calls for."""
    price_range: ClassVar[tuple[int, int]] = (80, 400)
    rebalances_at_close: ClassVar[bool] = True
    has_disruptions: ClassVar[bool] = True
    has_disadvantages: ClassVar[bool] = False
    """Whether the guideline knows of new shares that lack a dividend."""

    @abstractmethod
    def stage(self, dice: Dice, spec: Spec, built_in: bool) -> Stage:
        """Draw the days and the cast. With `built_in`, change only the start and the variant."""

    def may_be_foreign(self, story: Story, id: str) -> bool:
        """Whether the guideline takes a stock in another currency."""
        return True

    def follows_splits(self, market: Market, id: str) -> bool:
        """Whether the index adjusts for every split of a stock."""
        return True

    def adapted(self, dice: Dice, episode: Episode, stage: Stage) -> Iterable[Episode]:
        """A drawn episode with the cells and the sequels that are this guideline's own."""
        return (episode,)

    @abstractmethod
    def entries(self, market: Market) -> Iterator[Entry]:
        """The snapshots, and the decisions that the story's actions call for."""

    def decided_price(self, happening: Happening) -> float:
        """The price of which a decision's `size` is a fraction."""
        return happening.after

    def left_out(self, spec: Spec, episode: Episode) -> float:
        """The part of an action's fall in price that the index does not make up for."""
        return 0

    def allowances(self, market: Market) -> Iterator[Allowance]:
        """Where the guideline takes a price other than the market's."""
        for one in market.of_kind("removal"):
            if one.episode.size:
                yield priced_at(one.episode, one.episode.day)

    def applied_on(self, exit: Episode) -> datetime.date:
        """The last day on which the terms of an exit can reach the level."""
        return exit.day

    def shown_by(self, market: Market, id: str, day: datetime.date) -> datetime.date:
        """When a fall in a stock's price has reached the level.

        That may be by way of an exit's terms, or of the carried price of one that hands it out.
        """
        exits = (one for one in market.exits.values() if one.other == id and one.day <= day)
        last = market.next_close(id, max((day, *map(self.applied_on, exits))))
        handouts = (one.episode for one in market.of_kind("stock_distribution"))
        payers = (one for one in handouts if one.other == id and day <= one.day <= last)
        return max((last, *(market.next_close(one.id, one.day) for one in payers)))

    def after_fees(self, days: int) -> float:
        """What the guideline's fees leave of the level over some calendar days."""
        return 1

    def rounding(self, market: Market) -> float:
        """By what fraction the rounding of prices and shares can move a level in a day."""
        return 0

    def looks_back(self, story: Story, after: datetime.date, until: datetime.date) -> bool:
        """Whether a review in that span needs earlier prices."""
        return False

    def settled_on(self, story: Story, selection_day: datetime.date) -> datetime.date:
        """The day by which all is known that a review's verdicts may rest on."""
        return selection_day

    def restart_day(self, market: Market) -> datetime.date | None:
        """A day from whose level the index can start anew, if the guideline has one."""
        return None


def decision(day: datetime.date, kind: str, **cells: object) -> Entry:
    """A row of decisions.csv."""
    return "decisions", {"date": day, "type": kind, **cells, "reason": "synthetic"}


def drawn_decision(market: Market, setting: Setting, happening: Happening) -> Entry:
    """The row of a decision that is an episode of its own."""
    episode = happening.episode
    cells: dict[str, object] = {"id": episode.id} if episode.id else {}
    if episode.kind in MISPRINTS:
        cells["price"] = figure(happening.after)
    elif episode.size:
        cells["price"] = figure(setting.decided_price(happening) * episode.size)
    cells |= episode.cells
    if market.story.still:
        cells |= dict.fromkeys(cells.keys() & ("rate", "spread"), 0)
    return decision(episode.day, episode.kind, **cells)


def priced_at(episode: Episode, last: datetime.date) -> Allowance:
    """A decided price moves the level by no more than its distance from the market's."""
    return Allowance(episode.day, last, max(0, 1 - episode.size), max(0, episode.size - 1))


def known_on(episode: Episode) -> datetime.date:
    """The day of an episode, or that of a later announcement."""
    announced = episode.cells.get("announced")
    return max(episode.day, announced) if isinstance(announced, datetime.date) else episode.day


def lowest_price(market: Market) -> float:
    """The lowest price of any stock, in its own currency."""
    return min(share.price for shares in market.shares.values() for share in shares.values())
