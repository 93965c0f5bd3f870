"""A data folder under construction."""

import csv
import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping

from indexspec.audit.fixtures import Fixture
from indexspec.audit.generated.dice import Dice
from indexspec.audit.runner import spec_of
from indexspec.audit.scenarios import expanded, market_data
from indexspec.files.output import csv_table
from indexspec.methods.calendars import find_calendar
from indexspec.model.spec import Spec

# A first close for a stock of which a fixture gives none.
_USUAL_CLOSE = 50.0


class Draft:
    """Closes and volumes by id and day, the rows of the other tables, and filings' documents."""

    def __init__(self, spec: Spec, dice: Dice) -> None:
        self.dice, self.calendar, self.start = dice, find_calendar(spec.calendar), spec.start
        # High enough for a level with two places to show a fault of a hundredth of a basis point.
        self.base_level = 10**6
        self.closes: dict[str, dict[datetime.date, float]] = defaultdict(dict)
        self.volumes: dict[str, dict[datetime.date, float]] = defaultdict(dict)
        self.currencies: Mapping[str, str] = {}
        self.rows: dict[str, list[dict]] = defaultdict(list)
        self.documents: dict[str, str] = {}

    @classmethod
    def of(cls, fixture: Fixture, dice: Dice) -> "Draft":
        spec = spec_of(fixture)
        draft = cls(spec, dice)
        for name, lines in fixture.input["data"].items():
            if "." in name:
                draft.documents[name] = "\n".join(lines) + "\n"
            elif name == "prices":
                draft._take(market_data(spec, {name: lines}).require_prices())
            else:
                draft.rows[name] = list(csv.DictReader(expanded(spec, lines)))
        return draft

    def _take(self, panel) -> None:
        self.currencies = panel.currencies
        for cells, kept in ((panel.closes, self.closes), (panel.volumes, self.volumes)):
            for day, row in zip(panel.dates, () if cells is None else cells.tolist(), strict=False):
                for id, cell in zip(panel.ids, row, strict=True):
                    if cell == cell:  # not NaN
                        kept[id][day] = cell

    @property
    def days(self) -> list[datetime.date]:
        return sorted({day for closes in self.closes.values() for day in closes})

    def dates(self, table: str) -> list[datetime.date]:
        return sorted({datetime.date.fromisoformat(str(row["date"])) for row in self.rows[table]})

    def add(self, table: str, **cells: object) -> None:
        self.rows[table].append(cells)

    def walk(self, id: str, days: Iterable[datetime.date], close: float, swing: float) -> None:
        """Give a stock a close on each of these days in turn, each a random step from the last."""
        for day in days:
            close = float(f"{close * (1 + self.dice.number(-swing, swing, 4)):.5g}")
            self.closes[id][day] = close

    def fill(self, id: str, days: Iterable[datetime.date]) -> None:
        """Repeat a stock's latest close, or else its first, on those of the days that lack one."""
        closes = self.closes[id]
        close = closes[min(closes)] if closes else _USUAL_CLOSE
        for day in days:
            close = closes.setdefault(day, close)

    def go_on(self, until: datetime.date) -> None:
        """Let each stock that has the last close move by itself, so that levels show the shares."""
        last = self.days[-1]
        for id in [id for id, closes in self.closes.items() if last in closes]:
            self.walk(id, self.calendar.between(last, until)[1:], self.closes[id][last], 0.03)

    def lead_in(self, days: int, swing: float) -> datetime.date:
        """Give each stock that has the first close some days before it, and return the earliest."""
        first = self.days[0]
        earlier = self.calendar.between(self.calendar.shift(first, -days), first)[:-1]
        for id in [id for id, closes in self.closes.items() if first in closes]:
            self.walk(id, reversed(earlier), self.closes[id][first], swing)
        for row in [row for row in self.rows["fx"] if row["date"] == str(first)]:
            self.rows["fx"] += [{**row, "date": day} for day in earlier]
        return earlier[0]

    def rename(self, ids: Mapping[str, str]) -> None:
        self.closes = defaultdict(dict, {ids.get(id, id): x for id, x in self.closes.items()})
        for row in (row for rows in self.rows.values() for row in rows):
            row.update({name: ids[row[name]] for name in ("id", "other") if row.get(name) in ids})

    def changes(self) -> dict[str, object]:
        """Where its spec differs from the built-in one."""
        base_level = None if self.rows["terminating"] else self.base_level
        return {"start": self.start, "base_level": base_level}

    def tables(self) -> dict[str, str]:
        """The text of each file. Prices have a row for each close, as in generated scenarios."""
        prices = [
            {"date": day, "id": id, "close": _figure(closes.get(day))}
            | ({"currency": self.currencies.get(id, "USD")} if self.currencies else {})
            | ({"volume": _figure(self.volumes[id][day])} if day in self.volumes[id] else {})
            for id, closes in self.closes.items()
            for day in sorted({*closes, *self.volumes[id]})
        ]
        tables = {"prices": prices, **self.rows}
        return {f"{name}.csv": _csv(rows) for name, rows in tables.items() if rows} | self.documents


def _figure(number: float | None) -> str:
    return "" if number is None else f"{number:.15g}"


def _csv(rows: list[dict]) -> str:
    columns = list(dict.fromkeys(column for row in rows for column in row))
    text = csv_table(columns, ([row.get(column) for column in columns] for row in rows))
    return text.replace(",'-", ",-")  # these are negative numbers, not text to guard
