"""A reconciliation as text."""

import datetime
from collections.abc import Iterator, Sequence
from decimal import Decimal

from indexspec.audit.alternatives import distance_bp
from indexspec.audit.plaintext import basis_points, columns, paragraph, short
from indexspec.audit.reconcile.breaks import DIAGNOSED
from indexspec.audit.reconcile.findings import Break, Findings, HoldingDifference
from indexspec.audit.reconcile.shares import FUND_MARGIN
from indexspec.model.clause import exact
from indexspec.model.display import counted, some

_ROWS = 10
_ENDS = {"weekly": "week", "monthly": "month", "quarterly": "quarter", "yearly": "year"}
_SAME_FACTOR = Decimal("1.0001")


@exact
def reconciliation_text(found: Findings) -> str:
    """The verdict, each break with its diagnosis, the missing days and the holdings."""
    blocks = [
        _summary(found),
        *(_break(x, n, found.last) for n, x in enumerate(found.breaks[:DIAGNOSED])),
        _later(found.breaks[DIAGNOSED:]),
        _missing(found),
        holdings_lines(found),
    ]
    return "\n\n".join(filter(None, map("\n".join, blocks)))


def verdict(found: Findings) -> str:
    """What differs, in a line."""
    differing = f"levels differ on {len(found.differences)} of {found.compared} days"
    faults = {
        "days are missing": found.not_published or found.not_calculated,
        "holdings differ": found.holding_differences,
    }
    others = [text for text, present in faults.items() if present]
    matching = "the levels match" + " on the days compared" * bool(others)
    return "; ".join([differing if found.differences else matching, *others])


def _summary(found: Findings) -> Iterator[str]:
    yield from paragraph(f"{found.index}: {verdict(found)}")
    yield f"  Compared {counted(found.compared, 'day')} from {found.first} to {found.last}."
    decimals = counted(found.places, "decimal")
    yield f"  The published levels have {decimals}; the tolerance is {found.tolerance:f} points."
    if found.frequency != "daily":
        yield f"  They are {_ENDS[found.frequency]}-ends only."
    if found.outside:
        outside = counted(found.outside, "calculation day")
        yield f"  They cover part of the run: {outside} before or after them went unchecked."
    gaps = {x.date: distance_bp(x.published, x.calculated) for x in found.differences}
    if sizes := {day: gap for day, gap in gaps.items() if gap is not None}:
        worst = max(sizes, key=lambda day: abs(sizes[day]))
        end = f"{basis_points(sizes[found.last])} bp" if found.last in sizes else "none"
        largest = f"{basis_points(sizes[worst])} bp on {worst}"
        yield f"  Published less calculated: at most {largest}; on the last day {end}."
    if found.breaks:
        dates = some([x.date for x in found.breaks])
        yield from paragraph(f"A new difference arises on {dates}.", 2)
    if any(x.remedies for x in found.breaks):
        left = f"levels still differ on {counted(len(found.remaining), 'day')}"
        yield f"  With the remedies below, {left if found.remaining else 'every level matches'}."


def _break(x: Break, number: int, last: datetime.date) -> Iterator[str]:
    calculated = "no level" if x.calculated is None else f"{x.calculated:f}"
    new = "" if x.new_bp is None else f"; {basis_points(x.new_bp)} bp is new"
    title = f"Break {number + 1}" if number else "First break"
    yield f"{title}, {x.date}: published {x.published:f}, calculated {calculated}{new}"
    if x.healed_on:
        yield f"  It has gone again on {x.healed_on}."
    for sentence in remedy_sentences(x, last):
        yield from paragraph(sentence, 2, 2)
    yield from paragraph(x.note, 2) if x.remedies else _unexplained(x)
    if x.untried:
        yield f"  To save time, the search stopped with {x.untried} or more changes untried."


def remedy_sentences(x: Break, last: datetime.date) -> Iterator[str]:
    """`It matches to the end if ...`, and then each other account of the same levels."""
    for count, remedy in enumerate(x.remedies):
        reach = "to the end" if remedy.holds_until == last else f"up to {remedy.holds_until}"
        place = f" ({remedy.source})" if remedy.source else ""
        start = "Or" if count else f"It matches {reach}"
        yield f"{start} if {remedy.description}{place}."


def _unexplained(x: Break) -> Iterator[str]:
    if x.tried:
        yield f"  No cause can be named ({counted(x.tried, 'change')} tried)."
    yield from paragraph(x.note, 2)
    if events := sorted(x.events, key=lambda event: (not event.id, x.date - event.date)):
        named = [f"{e.kind}{' of ' * bool(e.id)}{e.id} on {e.date}" for e in events]
        yield from paragraph(f"Events: {some(named)}.", 2, 2)
    yield f"  `indexspec explain` with --date {x.date} shows the calculation."


def _later(breaks: Sequence[Break]) -> Iterator[str]:
    if breaks:
        yield f"{counted(len(breaks), 'later break')}, not diagnosed"
        rows = [
            (x.date, short(x.published), short(x.calculated), basis_points(x.new_bp), x.healed_on)
            for x in breaks
        ]
        yield from columns("date|>published|>calculated|>new bp|gone on", rows)


def _missing(found: Findings) -> Iterator[str]:
    if days := found.not_published:
        text = f"Calculated but not published, {counted(len(days), 'day')}: {some(days, 10)}"
        yield from paragraph(text, 0, 2)
    if days := found.not_calculated:
        text = f"Published but not calculated, {counted(len(days), 'day')}: {some(days, 10)}"
        yield from paragraph(text, 0, 2)
        if days[0] < found.first:
            yield "  Start earlier, or take the days before the start out of the file."
        if days[-1] > found.last:
            yield f"  To compare no further than the prices go, add --end {found.last}."


def holdings_lines(found: Findings) -> Iterator[str]:
    """The outcome of comparing holdings, if any were given."""
    if not found.holdings_compared:
        return
    every, dates = found.holding_differences, counted(found.holdings_compared, "date")
    if found.holdings_scaled:
        yield f"A fund's shares are scaled to the index's, and match within {FUND_MARGIN:.0%}."
    if not every:
        yield f"The holdings match on {dates}."
        return
    days = sorted({x.date for x in every})
    first = [x for x in every if x.date == days[0]]
    first.sort(key=lambda x: -abs(x.published - x.calculated) / max(abs(x.published), x.calculated))
    yield f"Holdings differ on {len(days)} of {dates}, first on {days[0]}:"
    rows = [(x.id, short(x.published), short(x.calculated), _ratio(x)) for x in first[:_ROWS]]
    yield from columns("id|>published shares|>calculated|>ratio", rows)
    if len(first) > _ROWS:
        yield f"  ... and {len(first) - _ROWS} more"
    ratios = [x.published / x.calculated for x in first if x.published and x.calculated]
    if len(ratios) == len(first) > 2 and max(ratios) <= min(ratios) * _SAME_FACTOR:
        yield f"  All {len(first)} have one ratio, so the two may only be scaled differently."
    if later := sorted({x.date for x in every if not x.inherited} - {days[0]}):
        yield from paragraph(f"Other shares or other ratios follow on {some(later)}.", 2)


def _ratio(x: HoldingDifference) -> str:
    return f"{x.published / x.calculated:.8f}" if x.published and x.calculated else ""
