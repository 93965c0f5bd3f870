"""Numbers, lists and tables as plain text for a reader."""

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from indexspec.model.clause import exact
from indexspec.model.register import Clause

WIDTH = 80
_DIGITS = 12


@exact
def short(number: Decimal | None) -> str:
    """A number as it is or, if long, its first digits and `...`: cut, never rounded."""
    if number is None:
        return ""
    if len(number.as_tuple().digits) > _DIGITS + 4 or not number:
        number = number.normalize()
    whole, _, fraction = f"{number:f}".partition(".")
    places = max(2, _DIGITS - 1 - number.adjusted())
    if len(fraction) > places + 4:
        return f"{whole}.{fraction[:places]}..."
    return f"{number:f}"


@exact
def readable(number: Decimal, digits: int = 8) -> str:
    """A number rounded to so many digits, but no further than to a whole one: 1,234.5678."""
    places = max(0, digits - 1 - number.adjusted()) if number else 0
    text = f"{number:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def price(number: Decimal, digits: int) -> str:
    """A readable number with at least two decimals: 42.10."""
    whole, _, fraction = readable(number, max(digits, number.adjusted() + 3)).partition(".")
    return f"{whole}.{fraction:0<2}"


@exact
def basis_points(number: Decimal | None) -> str:
    """A signed figure to two places, or to two digits if it is smaller than those show."""
    if number is None:
        return ""
    return f"{number:+.{max(2, min(10, 1 - number.adjusted()))}f}" if number else "0.00"


def words(name: str) -> str:
    """A name from the code, such as `special_dividend`, as words."""
    return name.replace("_", " ").strip()


def short_id(id: str) -> str:
    """A clause's id without the name of its index."""
    return id.partition("/")[2]


def citation(clause: Clause) -> str:
    """Where a clause stands: `section 3.4`, or its heading in a guideline without numbers."""
    if clause.kind == "reading":
        return f"our reading {short_id(clause.id)}"
    place = " ".join(clause.section.split())
    return f"section {place}" if place[0].isdigit() else f'"{place}"'


def sections(parts: Mapping[str, Iterable[str]]) -> str:
    """Each title above its lines, leaving out those that have none."""
    filled = ((title, list(lines)) for title, lines in parts.items())
    return "\n\n".join("\n".join([*paragraph(title), *lines]) for title, lines in filled if lines)


def paragraph(text: str, indent: int = 0, hang: int = 0) -> list[str]:
    """Text wrapped at spaces only, so that dates, ids and numbers can be searched for."""
    return textwrap.wrap(
        printable(text),
        WIDTH,
        initial_indent=" " * indent,
        subsequent_indent=" " * (indent + hang),
        break_long_words=False,
        break_on_hyphens=False,
    )


def itemised(text: str, indent: int, hang: int) -> list[str]:
    """Text wrapped only after a comma or semicolon, so that a name stays beside its value."""
    lines = [" " * (indent - 1)]
    for item in re.split(r"(?<=[,;]) ", printable(text)):
        if lines[-1].strip() and len(lines[-1]) + len(item) >= WIDTH:
            lines.append(" " * (indent + hang - 1))
        lines[-1] += f" {item}"
    return lines


def columns(headings: str, rows: Iterable[Sequence[object]]) -> list[str]:
    """An indented table without its empty columns.

    `headings` are separated by `|`, and one that begins with `>` is aligned right.
    """
    cells = [["" if cell is None else printable(str(cell)) for cell in row] for row in rows]
    padded = []
    for heading, *column in zip(headings.split("|"), *cells, strict=True):
        if any(column):
            texts = [heading.removeprefix(">"), *column]
            align = str.rjust if heading.startswith(">") else str.ljust
            width = max(map(len, texts))
            padded.append([align(text, width) for text in texts])
    return [f"  {'  '.join(line)}".rstrip() for line in zip(*padded, strict=True)]


def printable(text: str) -> str:
    """A user's text without the control characters that would forge a line or drive a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
