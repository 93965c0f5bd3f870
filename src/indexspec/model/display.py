"""Short summaries of values, and their tables and charts for a notebook. All text is escaped."""

import datetime
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from html import escape

_MOST_ROWS, _NAME, _CELL = 20, 16, 120
_WIDTH, _HEIGHT, _LEFT, _EDGE = 640, 200, 80, 20
_FIGURE = re.compile(r"([-+]?[\d,.]+%?)?")


def counted(number: int, noun: str, plural: str = "") -> str:
    """A number with its noun: 1 level, 1,200 levels."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def some(items: Sequence[object], limit: int = 5) -> str:
    """The first few of a list, and how many more there are."""
    more = f" and {len(items) - limit} more" if len(items) > limit else ""
    return ", ".join(map(str, items[:limit])) + more


def html_summary(summary: str, *parts: str) -> str:
    """A line of text above tables and charts."""
    return f"<div><p><b>{escape(summary.strip('<>'))}</b></p>{''.join(parts)}</div>"


def html_table(caption: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table, of which a long one shows its two ends. Nothing if it has no rows."""
    lines = [[_text(value) for value in row] for row in rows]
    columns = zip(*lines, strict=True)
    sides = ["right" if all(map(_FIGURE.fullmatch, column)) else "left" for column in columns]
    if len(lines) > _MOST_ROWS:
        gap, half = [f"… {len(lines) - _MOST_ROWS:,} more"], _MOST_ROWS // 2
        lines = [*lines[:half], gap, *lines[-half:]]
    body = "".join(_row("td", line, sides) for line in lines)
    # The class keeps a notebook from reading dollar signs as mathematics.
    table = f'<table class="tex2jax_ignore"><caption>{escape(caption)}</caption>'
    return f"{table}{_row('th', header, sides)}{body}</table>" if lines else ""


def _text(value: object) -> str:
    return "" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)


def _row(tag: str, texts: Sequence[str], sides: Sequence[str]) -> str:
    cells = zip(texts, sides, strict=False)
    shown = (f'<{tag} style="text-align:{side}">{_cell(text)}</{tag}>' for text, side in cells)
    return f"<tr>{''.join(shown)}</tr>"


def _cell(text: str) -> str:
    """A long text shows its beginning, and opens on a click."""
    if len(text) <= _CELL:
        return escape(text)
    beginning = text[: _CELL // 2].rsplit(" ", 1)[0]
    rest = text.removeprefix(beginning)
    return f"<details><summary>{escape(beginning)} …</summary>{escape(rest)}</details>"


def html_bars(label: str, fractions: Mapping[str, Decimal]) -> str:
    """A bar for each of the largest fractions. Nothing if none is above zero."""
    ranked = sorted(fractions.items(), key=lambda item: item[1], reverse=True)[:_MOST_ROWS]
    if not ranked or ranked[0][1] <= 0:
        return ""
    if len(fractions) > len(ranked):
        label += f": the largest {len(ranked)} of {len(fractions):,}"
    left, parts = 2 * _LEFT, [f'<text x="{2 * _LEFT}" y="12">{escape(label)}</text>']
    for number, (name, fraction) in enumerate(ranked, 1):
        y, length = number * _EDGE, float(fraction) / float(ranked[0][1]) * (_WIDTH - left - _LEFT)
        shown = name if len(name) <= _NAME else f"{name[: _NAME - 1]}…"
        parts.append(
            f'<text x="{left - 6}" y="{y + 12}" text-anchor="end">{escape(shown)}</text>'
            f'<rect x="{left}" y="{y}" width="{length:.1f}" height="15" fill="#3b7dd8"/>'
            f'<text x="{left + length + 6:.1f}" y="{y + 12}">{fraction:.2%}</text>'
        )
    return _svg(label, (len(ranked) + 1) * _EDGE, "".join(parts))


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
    curve = f'<polyline points="{line}" fill="none" stroke="#3b7dd8" stroke-width="1.5"/>'
    return _svg(label, _HEIGHT, texts + curve)


def _svg(label: str, height: int, content: str) -> str:
    return (
        f'<svg role="img" aria-label="{escape(label)}" width="{_WIDTH}" height="{height}" '
        f'font-size="12" fill="currentColor">{content}</svg>'
    )
