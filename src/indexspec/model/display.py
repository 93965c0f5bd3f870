"""Short summaries of values, and their tables and charts for a notebook. All text is escaped."""

import datetime
from collections.abc import Iterable, Sequence
from decimal import Decimal
from html import escape

_MOST_ROWS = 20
_WIDTH, _HEIGHT, _LEFT, _EDGE = 640, 200, 80, 20


def counted(number: int, noun: str, plural: str = "") -> str:
    """A number with its noun: 1 level, 1,200 levels."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def html_summary(summary: str, *parts: str) -> str:
    """A line of text above tables and charts."""
    return f"<div><p><b>{escape(summary.strip('<>'))}</b></p>{''.join(parts)}</div>"


def html_table(caption: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table, of which a long one shows its two ends. Nothing if it has no rows."""
    lines = list(rows)
    if len(lines) > _MOST_ROWS:
        gap, half = [f"… {len(lines) - _MOST_ROWS:,} more"], _MOST_ROWS // 2
        lines = [*lines[:half], gap, *lines[-half:]]
    head = "".join(f"<th>{escape(name)}</th>" for name in header)
    body = "".join(f"<tr>{''.join(map(_cell, line))}</tr>" for line in lines)
    # The class keeps a notebook from reading dollar signs as mathematics.
    table = f'<table class="tex2jax_ignore"><caption>{escape(caption)}</caption>'
    return f"{table}<tr>{head}</tr>{body}</table>" if lines else ""


def _cell(value: object) -> str:
    side = "right" if isinstance(value, int | Decimal) else "left"
    text = "" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)
    return f'<td style="text-align:{side}">{escape(text)}</td>'


def html_chart(label: str, points: Sequence[tuple[datetime.date, Decimal]]) -> str:
    """A line through values by day. Nothing if there are fewer than two."""
    if len(points) < 2:
        return ""
    first, last = points[0][0], points[-1][0]
    low, high = min(value for _, value in points), max(value for _, value in points)
    span, bottom = float(high) - float(low) or 1, _HEIGHT - _EDGE
    line = " ".join(
        f"{_LEFT + (day - first) / (last - first) * (_WIDTH - _LEFT):.1f},"
        f"{bottom - (float(value) - float(low)) / span * (bottom - _EDGE):.1f}"
        for day, value in points
    )
    labels = (
        (_LEFT, 12, "start", label),
        (_LEFT - 6, _EDGE + 4, "end", f"{float(high):.6g}" if high > low else ""),
        (_LEFT - 6, bottom, "end", f"{float(low):.6g}"),
        (_LEFT, _HEIGHT - 4, "start", str(first)),
        (_WIDTH, _HEIGHT - 4, "end", str(last)),
    )
    texts = "".join(
        f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'
        for x, y, anchor, text in labels
    )
    return (
        f'<svg role="img" aria-label="{escape(label)}" width="{_WIDTH}" height="{_HEIGHT}" '
        f'font-size="12" fill="currentColor">{texts}'
        f'<polyline points="{line}" fill="none" stroke="#3b7dd8" stroke-width="1.5"/></svg>'
    )
