"""The workings of a day as text: what happened, how it was calculated, and from what."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import groupby

from attrs import evolve

from indexspec.audit.alternatives import distance_bp
from indexspec.audit.explain.account import Account
from indexspec.audit.explain.calculation_text import CalculationText
from indexspec.audit.explain.parts import AppliedReading, InputRow, SecurityHistory
from indexspec.audit.plaintext import (
    basis_points,
    columns,
    itemised,
    paragraph,
    sections,
    short,
    short_id,
)
from indexspec.model.clause import exact
from indexspec.model.display import counted, some
from indexspec.model.results import Event, Review

POSITIONS = "id|>shares|>price before|>price|>weight|>move|>bp"

_ROWS, _HISTORY, _RUN, _INPUTS = 10, 15, 5, 6


@exact
def workings_text(day: Account) -> str:
    """The sections that have something to say."""
    focus = [day.security.id] if day.security else []
    acted_on = [x.id for x in day.events if x.source]
    ids = [*focus, *(acted_on if len(acted_on) < _RUN else ()), *(x.id for x in day.contributions)]
    ranks = {id: rank for rank, id in enumerate(dict.fromkeys(ids))}
    calculation = CalculationText(day.clauses, ids, _marks(day))
    others = [row for row in day.rows if row.table != "decisions"]
    parts = {
        f"Workings of {day.index} on {day.level.date}": _summary(day),
        f"Security {''.join(focus)}": _security(day.security, calculation) if day.security else (),
        "Warnings": (line for x in day.warnings for line in paragraph(str(x), 2, 2)),
        "Decisions": _rows(day.decisions, ranks, calculation),
        "Events": _events(day.events, ranks),
        **{f"Review of {review.date}": _review(review) for review in day.reviews},
        "Positions, largest contribution first": _positions(day, focus),
        "Calculation": calculation.lines(day.workings),
        "Clauses": (x for c in day.clauses for x in paragraph(f"{c.id}: {c.text}", 2, 4)),
        "Readings": (
            line for reading in day.readings for line in _reading(reading, day.level.value)
        ),
        "Input rows": _rows(others, ranks, calculation),
    }
    return sections(parts)


def _marks(day: Account) -> dict[object, int]:
    """Values by which to tell the calls worth showing, each with its rank: a call names no id."""
    leading = [day.security.id] if day.security else [x.id for x in day.contributions]
    values: dict[str, list[object]] = {id: [] for id in leading}
    for x in day.contributions:
        values.get(x.id, []).extend((x.shares, x.previous_shares, x.price, x.previous_price))
    for event in day.events:
        values.get(event.id, []).extend((event.before, event.after))
    for verdict in (verdict for review in day.reviews for verdict in review.verdicts):
        figures = (x for x in verdict.figures.values() if len(x.as_tuple().digits) > 3)
        values.get(verdict.id, []).extend((verdict.weight, *figures))
    ranked = reversed(list(enumerate(values.items())))
    return {x: rank for rank, (id, own) in ranked for x in (id, *own) if x and x != 1}


def _summary(day: Account) -> Iterator[str]:
    level, previous = day.level, day.previous
    status = level.status.replace("_", " ") + (", back-tested" if level.backtested else "")
    text = f"Level {level.value:f} ({status})" if level.value is not None else f"Level {status}"
    if previous and previous.value is not None:
        move = basis_points(distance_bp(level.value, previous.value))
        text += f", {move + ' bp from' if move else 'after'} {previous.value:f} on {previous.date}"
    yield from paragraph(text, 2, 2)
    yield from paragraph(f"Guideline: {day.document}", 2, 2)
    earlier = previous.layers if previous else {}
    layers = [(name, short(earlier.get(name)), short(x)) for name, x in level.layers.items()]
    yield from columns("layer|>before|>today", layers)


def _security(own: SecurityHistory, calculation: CalculationText) -> Iterator[str]:
    if held := own.position:
        value = f"{short(held.shares)} shares at {short(held.price)}"
        yield from paragraph(f"In the index: {value}, a weight of {held.weight:.4%}.", 2, 2)
    else:
        yield "  Not in the index."
    yield from paragraph(own.reason, 2)
    if verdict := own.verdict:
        figures = {"target weight": verdict.weight} if verdict.selected else {}
        named = [f"{name} {short(x)}" for name, x in {**figures, **verdict.figures}.items()]
        place = f" ({verdict.source})" if verdict.source else ""
        text = f"Review of {own.reviewed_on}{place}: {'; '.join(named) or verdict.reason}"
        yield from itemised(text, 2, 2)
    for decision in own.decisions[-_RUN:]:
        yield from _row(decision, calculation)
    runs = list(_runs(own.events))
    if earlier := sum(map(len, runs[:-_HISTORY])):
        yield f"  Its latest events, after {earlier} earlier ones:"
    yield from columns(f"date|{_EVENT}", map(_run, runs[-_HISTORY:]))


def _runs(events: Sequence[Event]) -> Iterator[list[Event]]:
    """Events one by one, except that a long run of routine ones stays together but for its last."""
    for _, alike in groupby(events, lambda x: (x.kind, x.clause, x.quantity, x.source, x.detail)):
        run = list(alike)
        yield from (run[:-1], run[-1:]) if len(run) > _RUN else ([x] for x in run)


def _run(run: Sequence[Event]) -> tuple[object, ...]:
    first, last = run[0], run[-1]
    detail = f"{len(run)} of them since {first.date}" if len(run) > 1 else last.detail
    return last.date, *_event(evolve(last, before=first.before, detail=detail))


_EVENT = "event|of|>before|>after|clause|from"


def _event(x: Event) -> tuple[str, ...]:
    origin = "; ".join(str(part) for part in (x.source, x.detail) if part)
    quantity = "" if x.before is None and x.after is None else x.quantity
    return x.kind, quantity, short(x.before), short(x.after), short_id(x.clause), origin


def _events(events: Sequence[Event], ranks: Mapping[str, int]) -> Iterator[str]:
    """In the order they were made; of a kind that has many, those that matter most."""
    counts = Counter((x.kind, x.clause) for x in events)
    taken: Counter[tuple[str, str]] = Counter()
    numbers = []
    for number, x in sorted(enumerate(events), key=lambda item: ranks.get(item[1].id, -1)):
        taken[x.kind, x.clause] += 1
        if taken[x.kind, x.clause] <= (_ROWS if x.source else _ROWS // 2):
            numbers.append(number)
    shown = [events[number] for number in sorted(numbers)]
    yield from columns(f"id|{_EVENT}", [(x.id, *_event(x)) for x in shown])
    for key, rest in (counts - Counter((x.kind, x.clause) for x in shown)).items():
        alike = [x for x in events if (x.kind, x.clause) == key and x.quantity == "shares"]
        entering, leaving = (
            [x.id for x in alike if not x.before],
            [x.id for x in alike if not x.after],
        )
        text = f"... and {rest} more of {key[0]}"
        text += f"; in: {some(entering)}" if entering else ""
        yield from paragraph(text + (f"; out: {some(leaving)}" if leaving else ""), 2, 4)


def _review(review: Review) -> Iterator[str]:
    verdicts = review.verdicts
    members = sum(verdict.selected for verdict in verdicts)
    yield f"  {members} of {counted(len(verdicts), 'candidate')} selected"
    groups: dict[tuple[str, str], list[str]] = {}
    for x in verdicts:
        groups.setdefault(("in" if x.selected else "out", x.clause), []).append(x.id)
    rows = [(side, len(ids), clause, some(ids, 4)) for (side, clause), ids in groups.items()]
    yield from columns("verdict|>count|deciding clause|ids", rows)


def _positions(day: Account, focus: Sequence[str]) -> Iterator[str]:
    everyone = day.contributions
    shown = [x for number, x in enumerate(everyone) if number < _ROWS or x.id in focus]
    rows = [
        (
            *(x.id, short(x.shares), short(x.previous_price), short(x.price), f"{x.weight:.2%}"),
            *("" if x.move is None else f"{x.move:+.2%}", basis_points(x.basket_bp)),
        )
        for x in shown
    ]
    yield from columns(POSITIONS, rows)
    if len(everyone) > len(shown):
        yield f"  ... and {len(everyone) - len(shown)} more"
    if parts := [x.basket_bp for x in everyone if x.basket_bp is not None]:
        total = basis_points(sum(parts, Decimal(0)))
        yield (
            f"  Together they moved the basket by {total} bp."
            if day.contributions_complete
            else f"  These price moves come to {total} bp; the rest is due to {day.other_cause}."
        )


def _reading(applied: AppliedReading, own: Decimal | None) -> Iterator[str]:
    reading = applied.reading
    yield from paragraph(f"{reading.id} ({reading.kind}): {reading.question} {applied.taken}", 2, 4)
    for value, level in applied.changed_by.items():
        outcome = "there would be no level" if level is None else f"the level would be {level:f}"
        outcome = "only what is carried to later days would differ" if level == own else outcome
        text = (
            f"It matters today: with {reading.switch}={value} from the previous close, {outcome}."
        )
        yield from paragraph(text, 6)


def _rows(
    rows: Sequence[InputRow], ranks: Mapping[str, int], text: CalculationText
) -> Iterator[str]:
    for table in dict.fromkeys(row.table for row in rows):
        own = [row for row in rows if row.table == table]
        kinds = Counter(row.kind for row in own)
        own.sort(key=lambda x: (kinds[x.kind], ranks.get(str(x.values.get("id")), len(ranks))))
        limit = _ROWS if table in ("actions", "decisions", "disruptions") else _INPUTS
        for row in own[:limit]:
            yield from _row(row, text)
        if len(own) > limit:
            yield f"  ... and {len(own) - limit} more of {table}"


def _row(row: InputRow, text: CalculationText) -> list[str]:
    filled = [(name, value) for name, value in row.values.items() if value not in ("", {})]
    filled.sort(key=lambda cell: (cell[0] != "id", cell[0] == "reason"))
    values = (f"{name} {text.value(value, 1)}" for name, value in filled)
    cells = ", ".join(filter(None, (row.kind, *values)))
    return itemised(f"{row.source or row.table}: {cells}", 2, 4)
