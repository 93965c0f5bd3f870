"""Playing a story: the prices of each day, and the terms that each episode gets."""

import datetime
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from indexspec.audit.generated import terms
from indexspec.audit.generated.story import USD, Episode, Row, Story
from indexspec.audit.generated.terms import Share

MISPRINTS = ("price_correction", "trading_price", "determined_nav")
"""Decisions that give the true price of a day whose close on file is off by their `size`."""

# Dollars for one unit, and by how much that swings from day to day. The last is pegged.
_CURRENCIES = {USD: (1.0, 0.0), "EUR": (1.1, 0.004), "GBP": (1.3, 0.006), "CAD": (0.8, 0.0)}
FLOATING, PEGGED = ("EUR", "GBP"), "CAD"


class Happening(NamedTuple):
    """An episode as it took place, with the stock's price just before and after it."""

    episode: Episode
    before: float
    after: float
    cells: Row


class Market:
    """`shares[day]` has every stock that exists or has existed, whether or not it has a close.

    An episode that cannot take place, as its stock has left or does not yet exist, is passed over.
    """

    def __init__(self, story: Story) -> None:
        self.story = story
        self.stocks = {stock.id: stock for stock in story.stocks}
        self.shares: dict[datetime.date, dict[str, Share]] = {}
        self.closes: dict[str, dict[datetime.date, float]] = {}
        self.happenings: list[Happening] = []
        self.exits: dict[str, Episode] = {}
        self._gaps = [one for one in story.episodes if one.kind == "gap"]
        self._now = {
            stock.id: Share(stock.price / self.rate(stock.currency, story.days[0]), stock.shares)
            for stock in story.stocks
            if stock.role != "spun_off"
        }
        episodes: dict[datetime.date, list[Episode]] = {}
        for episode in story.episodes:
            if episode.kind != "gap" and episode.day <= story.days[-1]:
                episodes.setdefault(episode.day, []).append(episode)
        numbers = {day: number for number, day in enumerate(story.days)}
        for day in sorted({*numbers, *episodes}):
            opening, due = dict(self._now), episodes.get(day, ())
            self._act([one for one in due if one.kind in terms.ACTIONS])
            if day in numbers:
                self._close(day, numbers[day])
            self.shares[day] = dict(self._now)
            self._decide([one for one in due if one.kind not in terms.ACTIONS], opening)

    def rate(self, currency: str, day: datetime.date) -> float:
        """Dollars for one unit of a currency."""
        usual, swing = _CURRENCIES[currency]
        if self.story.still or not swing:
            return usual
        return round(usual * (1 + swing * (day.toordinal() ** 2 % 7 - 3)), 6)

    def dollars(self, id: str, day: datetime.date) -> float:
        """A stock's true price at a close, in dollars."""
        return self.shares[day][id].price * self.rate(self.stocks[id].currency, day)

    def is_listed(self, id: str, day: datetime.date) -> bool:
        """Whether a stock exists at a close, and has not left."""
        return id in self.shares[day] and not (id in self.exits and self.exits[id].day <= day)

    def has_gap(self, id: str, day: datetime.date) -> bool:
        """Whether a close or a rate is missing. None is on the first days, which need them."""
        if day in (self.story.days[0], self.story.opening, self.story.spec.start):
            return False
        return any(
            gap.id in (id, "") and gap.day <= day <= (gap.until or gap.day) for gap in self._gaps
        )

    def next_close(self, id: str, day: datetime.date) -> datetime.date:
        """The first day from `day` on with a close of the stock, or else the last day."""
        later = (one for one in self.closes.get(id, ()) if one >= day)
        return next(later, self.story.days[-1])

    def of_kind(self, *kinds: str) -> Iterator[Happening]:
        """The happenings of some kinds, in order."""
        return (one for one in self.happenings if one.episode.kind in kinds)

    def _act(self, actions: Sequence[Episode]) -> None:
        """Terms are in the other company's ex-price, so a stock that needs one goes later."""
        order = terms.ORDERS[self.story.spec.readings.action_order]
        payers = {one.id for one in actions if one.kind == "stock_distribution"}
        existing = set(self._now)

        def position(one: Episode) -> tuple[bool, bool, int]:
            return one.kind in terms.EVENTS, one.id in payers, order.index(one.kind)

        for one in sorted(actions, key=position):
            is_circular = one.kind == "stock_distribution" and one.other in payers
            if one.id in existing and one.id not in self.exits and not is_circular:
                self._apply(one)

    def _apply(self, episode: Episode) -> None:
        id, other, before = episode.id, episode.other, self._now[episode.id]
        other_price = 0.0
        if other:
            if other not in self.stocks or other in self.exits:
                return
            own, theirs = (self.rate(self.stocks[x].currency, episode.day) for x in (id, other))
            if episode.kind == "spinoff":
                received = terms.ratio(episode)
                price = before.price * episode.size / received * own / theirs
                self._now[other] = Share(price, before.outstanding * received)
            if other not in self._now:
                return
            other_price = self._now[other].price * theirs / own
        self._now[id], cells = terms.after_action(episode, before, other_price)
        self.happenings.append(Happening(episode, before.price, self._now[id].price, cells))
        if terms.ends_listing(episode):
            self.exits[id] = episode
            if episode.kind == "merger":
                issued = before.outstanding * float(str(cells["new"]))
                buyer = self._now[other]
                self._now[other] = Share(buyer.price, buyer.outstanding + issued)

    def _close(self, day: datetime.date, number: int) -> None:
        for id, share in self._now.items():
            if not self.story.still:
                price = share.price * (1 + self.stocks[id].moves[number])
                share = self._now[id] = Share(price, share.outstanding)
            exit = self.exits.get(id)
            is_quoted = exit is None or (exit.until is not None and day <= exit.until)
            if is_quoted and not self.has_gap(id, day):
                self.closes.setdefault(id, {})[day] = share.price

    def _decide(self, episodes: Sequence[Episode], opening: dict[str, Share]) -> None:
        for one in episodes:
            if not one.id:
                self.happenings.append(Happening(one, 0, 0, {}))
            elif one.id in opening and (
                one.id not in self.exits or self.exits[one.id].day == one.day
            ):
                price = self._now[one.id].price
                self.happenings.append(Happening(one, opening[one.id].price, price, {}))
                if one.kind in MISPRINTS and one.day in self.closes.get(one.id, ()):
                    self.closes[one.id][one.day] = price * one.size
