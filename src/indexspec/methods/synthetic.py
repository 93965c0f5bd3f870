"""Building blocks of the seeded, synthetic example folders."""

import csv
import io
from collections.abc import Iterable, Sequence
from random import Random


def random_walk(random: Random, first: float, days: int, daily_move: float) -> list[float]:
    """Synthetic closes. Only `Random.random` is used, as only it is stable across Pythons."""
    closes = [first]
    for _ in range(days - 1):
        shock = (random.random() + random.random() + random.random() - 1.5) * 2
        closes.append(closes[-1] * (1.0002 + daily_move * shock))
    return closes


def csv_text(header: str, rows: Iterable[Sequence[object]]) -> str:
    """A table as the text of a CSV file. Short rows are filled with empty cells."""
    columns = header.split(",")
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([*row, *[None] * (len(columns) - len(row))] for row in rows)
    return text.getvalue()
