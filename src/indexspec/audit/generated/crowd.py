"""Drawing episodes, most of them on a few days and a few stocks."""

import datetime
from collections.abc import Iterator

from attrs import evolve

from indexspec.audit.generated import terms
from indexspec.audit.generated.dice import Dice
from indexspec.audit.generated.market import FLOATING, MISPRINTS
from indexspec.audit.generated.settings.base import Setting, Stage
from indexspec.audit.generated.settings.rates import RATES
from indexspec.audit.generated.story import ONE_DAY, USD, Episode, Row

_KINDS = (
    *terms.ACTIONS,
    *terms.CASH,
    "split",
    "spinoff",
    "rights",
    "merger",
    "merger",
    "id_change",
)
_OF_AN_ETF = (*terms.CASH, "split", "gap", "disruption")
_LOSSES = (*terms.EVENTS, "removal", "fund_disruption")
_MOST_LOSSES = 2  # more would often leave a small index without components
_RATIOS = {
    "split": ((2, 1), (3, 1), (3, 2), (1, 2), (1, 4)),
    "capital_reduction": ((1, 2), (4, 5)),
    "stock_dividend": ((1, 4), (1, 10)),
    "treasury_dividend": ((1, 10), (1, 20)),
    "rights": ((1, 1), (1, 2), (1, 4)),
    "spinoff": ((1, 1), (1, 2), (1, 4)),
}
_SIZES = {
    "dividend": (0.01, 0.02, 0.04),
    "special_dividend": (0.06, 0.1, 0.2),
    "rights": (0.4, 0.5, 0.6, 0.7, 2),
    "spinoff": (0.1, 0.2, 0.3),
    "stock_distribution": (0.05, 0.1),
    "share_change": (0.8, 0.95, 1.06, 1.25),
    "cash_acquisition": (0, 1, 1.2),
    "delisting": (0, 0, 0.5),
    "removal": (0, 0, 0.8),
    **dict.fromkeys(MISPRINTS, (0.9, 1.1)),
}
_CELLS: dict[str, tuple[Row, ...]] = {
    "par_value_conversion": ({"former_par": 5, "new_par": 2}, {"former_par": 1, "new_par": 2}),
    "treasury_dividend": ({}, {"special": True}),
    "share_change": ({}, {}, {"free_float": "0.55"}, {"from_merger": True}),
    "merger": ({},) * 10 + ({"retained": "0.4"}, {"retained": "0.8"}),
    "takeover_bid": ({"stake": "0.05"}, {"stake": "0.3"}, {"stake": "0.6"}),
    "delisting": ({}, {}, {}, {"relisted": True}),
    "nationalization": ({}, {"stake": "0.3"}, {"stake": "0.6"}),
    "disruption": (
        *({"kind": kind} for kind in ("trading_suspension", "price_unavailable", "price_limit")),
        *({"kind": kind} for kind in ("exchange_closed", "force_majeure", "exchange_disruption")),
        {"minutes": 180, "before_open": True},
        {"minutes": 30, "minutes_before_close": 0, "before_open": False},
        {"kind": "early_close", "notice_minutes": 90},
        {"material": False},
    ),
}


class Crowd:
    """The episodes of one story. A buyer or a spun-off company joins the stocks in demand."""

    def __init__(self, dice: Dice, setting: Setting, stage: Stage) -> None:
        self._dice, self._setting, self._stage = dice, setting, stage
        self._days = [day for day in stage.days if day > stage.opening]
        self._ids = [*stage.companies, *stage.companies, *stage.outsiders, *stage.etfs[:1]]
        self._exits = _MOST_LOSSES
        self._episodes: dict[object, Episode] = {}
        self.spun_off: dict[str, datetime.date] = {}
        self.busy_days = [self._near(dice.pick(stage.key_days)) for _ in range(2)]
        self.busy_days += (self._near(self.busy_days[0]), dice.pick(self._days))
        self.busy_ids = dice.shuffled(stage.companies)[:2]

    def episodes(self, count: int) -> tuple[Episode, ...]:
        """About that many, and what they bring with them. No stock has two alike on a day."""
        for _ in range(count):
            for drawn in self._drawn():
                for one in self._setting.adapted(self._dice, drawn, self._stage):
                    self._episodes.setdefault((one.day, one.id, one.kind), one)
        return tuple(sorted(self._episodes.values(), key=lambda one: one.day))

    def _near(self, day: datetime.date) -> datetime.date:
        return self._later(day, self._dice.pick((-1, 0, 0, 1)))

    def _later(self, day: datetime.date, count: int) -> datetime.date:
        place = sum(one < day for one in self._days) + count
        return self._days[min(max(place, 0), len(self._days) - 1)]

    def _drawn(self) -> Iterator[Episode]:
        dice = self._dice
        id = dice.pick(self.busy_ids if dice.chance(0.65) else self._ids)
        day = dice.pick(self.busy_days if dice.chance(0.8) else self._days)
        if id in self.spun_off:
            day = max(day, self._later(self.spun_off[id], 1))
        kind = self._kind(id)
        episode = Episode(
            day=day,
            id="" if kind == "methodology_change" else id,
            kind=kind,
            size=dice.pick(_SIZES.get(kind, (0,))),
            cells=dice.pick(_CELLS.get(kind, ({},))),
        )
        if kind in ("gap", "disruption"):
            yield from self._interruption(episode)
        elif kind in terms.ACTIONS:
            yield from self._action(episode)
        else:
            yield episode

    def _kind(self, id: str) -> str:
        dice, setting = self._dice, self._setting
        gaps = ("gap", "gap", "disruption") if setting.has_disruptions else ("gap",)
        kind = dice.pick(dice.pick((_KINDS,) * 7 + (gaps,) * 2 + (setting.decisions,)))
        if id in self._stage.etfs and kind not in _OF_AN_ETF:
            return "dividend"
        if kind in _LOSSES:
            self._exits -= 1
            return kind if self._exits >= 0 else "gap"
        return kind

    def _interruption(self, episode: Episode) -> Iterator[Episode]:
        dice = self._dice
        day = self._later(episode.day, -dice.whole(0, 1))
        episode = evolve(episode, day=day, until=self._later(day, dice.pick((0, 1, 1, 2, 3, 8))))
        if episode.cells.get("kind") == "price_limit":
            yield evolve(episode, until=day, size=0.95)
            return
        if dice.chance(0.1):
            others = ("", RATES, *FLOATING) if episode.kind == "gap" else ("",)
            episode = evolve(
                episode, id=dice.pick(others), until=self._later(day, dice.whole(0, 2))
            )
        yield episode
        if episode.kind == "disruption" and dice.chance(0.6):
            yield evolve(episode, kind="gap", cells={})

    def _action(self, episode: Episode) -> Iterator[Episode]:
        dice, kind, cells = self._dice, episode.kind, dict(episode.cells)
        if kind in _RATIOS:
            cells["new"], cells["held"] = dice.pick(_RATIOS[kind])
        if dice.chance(0.1):
            cells["announced"] = episode.day - dice.pick((1, 7, 20)) * ONE_DAY
        if kind in (*terms.CASH, "rights", "merger") and dice.chance(0.2):
            cells["currency"] = USD
        episode = evolve(episode, cells=cells, priced=kind in terms.LATER and dice.chance(0.5))
        if episode.day.weekday() == 0 and kind in (*terms.CASH, "split") and dice.chance(0.15):
            episode = evolve(episode, day=episode.day - ONE_DAY)
        if kind in ("rights", "stock_dividend") and self._setting.has_disadvantages:
            episode = evolve(episode, part=dice.pick((0, 0.02)))
        if terms.ends_listing(episode) and dice.chance(0.3):
            episode = evolve(episode, until=self._later(episode.day, dice.pick((0, 1, 99))))
        if kind == "spinoff":
            yield from self._spinoff(episode)
        elif kind == "stock_distribution" or (kind == "merger" and "retained" not in cells):
            yield self._with_other(episode)
        else:
            yield episode

    def _spinoff(self, episode: Episode) -> Iterator[Episode]:
        child = f"S{len(self.spun_off) + 1:02}"
        self.spun_off[child] = episode.day
        self.busy_ids.append(child)
        if self._dice.chance(0.3):
            until = self._later(episode.day, self._dice.whole(0, 2))
            yield Episode(day=episode.day, id=child, kind="gap", until=until)
            episode = evolve(episode, priced=True)
        yield evolve(episode, other=child)

    def _with_other(self, episode: Episode) -> Episode:
        dice, stage = self._dice, self._stage
        ids = dice.pick((self.busy_ids, stage.companies, stage.outsiders))
        possible = [
            id
            for id in ids
            if id != episode.id and self.spun_off.get(id, episode.day) <= episode.day
        ]
        other = dice.pick(possible or [id for id in stage.companies if id != episode.id])
        self.busy_ids.append(other)
        cash = dice.pick((0, 0, 0.3)) if episode.kind == "merger" else 0
        return evolve(episode, other=other, part=cash)
