"""The tables of a run's report. Long ones are folded into groups, the latest listed first."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple, TypeVar

from indexspec.audit.plaintext import citation, short_id
from indexspec.audit.reports.charts import unofficial_spans
from indexspec.audit.reports.values import inline
from indexspec.audit.reviews.text import Clauses
from indexspec.files.output import cell_text
from indexspec.model.codec import to_plain
from indexspec.model.display import counted
from indexspec.model.records import Decision, MarketDisruption, Record
from indexspec.model.results import Caution, Event, Holdings, Level

T = TypeVar("T")
Row = tuple[str, ...]

# For each table. A browser slows down beyond this; the report says what it leaves out.
MOST_ROWS = 30_000


class Group(NamedTuple):
    """Rows under one heading. `left_out` counts those beyond the table's limit."""

    title: str
    summary: str
    rows: Sequence[Row]
    left_out: int
    cited: Sequence[tuple[str, str]] = ()


def figure(number: Decimal | None) -> str:
    """A figure for reading: one of over 16 digits is rounded to 10, or to a whole number."""
    if number is None:
        return ""
    if not -20 < number.adjusted() < 20 and number:
        return f"{number:.9e}"
    if len(number.as_tuple().digits) <= 16:
        return f"{number:f}" if number else "0"
    text = f"{number:.{max(0, 9 - number.adjusted())}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def percent(weight: Decimal) -> str:
    """A weight for reading."""
    return f"{weight:.4%}"


def layer_names(levels: Sequence[Level]) -> list[str]:
    """The names of the figures beside the level, the exposure first."""
    names = dict.fromkeys(name for level in levels for name in level.layers)
    return sorted(names, key=lambda name: name != "exposure")


def level_groups(levels: Sequence[Level]) -> list[Group]:
    """Each day's level and layers, by year."""
    names = layer_names(levels)

    def row(level: Level) -> Row:
        status = level.status.replace("_", " ") + (", back-tested" if level.backtested else "")
        layers = (figure(level.layers.get(name)) for name in names)
        return (str(level.date), status, cell_text(level.value), *layers)

    def summary(days: Sequence[Level]) -> str:
        last = cell_text(days[-1].value) or "not calculated"
        return f"{counted(len(days), 'day')}; {last} on {days[-1].date}"

    years = _by(levels, lambda level: str(level.date.year))
    return _groups([(year, summary(days), days) for year, days in years], row)


def event_groups(events: Sequence[Event], clauses: Clauses) -> list[Group]:
    """Every change, by year."""

    def row(x: Event) -> Row:
        change = (x.quantity if (x.before, x.after) != (None, None) else "", figure(x.before))
        note = "; ".join(str(part) for part in (x.detail, x.source) if part)
        return (str(x.date), x.id, x.kind, clause_name(x.clause), *change, figure(x.after), note)

    years = _by(events, lambda event: str(event.date.year))
    groups = _groups([(year, _tally(x.kind for x in found), found) for year, found in years], row)
    texts = {year: cited((x.clause for x in found), clauses) for year, found in years}
    return [group._replace(cited=texts[group.title]) for group in groups]


def cited(ids: Iterable[str], clauses: Clauses) -> list[tuple[str, str]]:
    """The id, as a table shows it, and the text of each of these clauses that is registered."""
    found = (clauses[id] for id in dict.fromkeys(ids) if id in clauses)
    return [(clause_name(x.id), f"{x.text} ({citation(x)})") for x in found]


def weight_rows(holdings: Sequence[Holdings]) -> list[Row]:
    """The number of positions and their concentration on each day with holdings."""
    rows: list[Row] = []
    for day in reversed(holdings):
        values = {id: shares * day.prices[id] for id, shares in day.shares.items()}
        total = sum(values.values()) or Decimal(1)
        ranked = sorted(values, key=lambda id: (-values[id], id))
        ten = sum((values[id] for id in ranked[:10]), Decimal(0)) / total
        largest = ", ".join(f"{id} {values[id] / total:.2%}" for id in ranked[:5])
        rows.append((str(day.date), f"{len(ranked):,}", f"{ten:.2%}", largest))
    return rows


def warning_groups(warnings: Sequence[Caution]) -> list[Group]:
    """Warnings by their code."""
    codes = _by(warnings, lambda warning: warning.code)
    parts = [(code, counted(len(found), "warning"), found) for code, found in reversed(codes)]
    return _groups(parts, lambda x: (cell_text(x.date), x.id, x.message, cell_text(x.source)))


def status_rows(levels: Sequence[Level]) -> list[Row]:
    """The stretches without an official level."""
    return [
        (str(days[0].date), str(days[-1].date), f"{len(days):,}", status.replace("_", " "))
        for status, days in unofficial_spans(levels)
    ]


def disruption_rows(disruptions: Iterable[MarketDisruption]) -> list[Row]:
    """The disruptions on file, whether or not the guideline counts them."""
    return sorted(
        (
            *(str(x.start), str(x.end or "continuing"), x.id or "whole market", x.kind),
            *(_details(x, "start", "end", "id", "kind"), cell_text(x.source)),
        )
        for x in disruptions
    )


def decision_rows(decisions: Iterable[Decision]) -> list[Row]:
    """The decisions on file."""
    return sorted(
        (str(x.date), x.tag, _details(x, "date", "type", "reason"), x.reason, cell_text(x.source))
        for x in decisions
    )


def _details(record: Record, *shown: str) -> str:
    plain = to_plain(record)
    assert isinstance(plain, Mapping)
    others = (key for key in plain if key not in (*shown, "source") and plain[key] is not None)
    return "; ".join(f"{key} {inline(plain[key])}" for key in others)


def clause_name(clause: str) -> str:
    """A clause as a table shows it. That of a guideline of your own may name no index."""
    return short_id(clause) or clause


def _tally(kinds: Iterable[str]) -> str:
    return ", ".join(f"{kind} {count:,}" for kind, count in Counter(kinds).most_common())


def _by(items: Iterable[T], key: Callable[[T], str]) -> list[tuple[str, list[T]]]:
    return [(name, list(found)) for name, found in groupby(sorted(items, key=key), key)]


def _groups(parts: Sequence[tuple[str, str, Sequence[T]]], row: Callable[[T], Row]) -> list[Group]:
    groups, room = [], MOST_ROWS
    for title, summary, items in reversed(parts):
        rows = [row(item) for item in items[:room]]
        groups.append(Group(title, summary, rows, len(items) - len(rows)))
        room -= len(rows)
    return groups
