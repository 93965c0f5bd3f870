"""A list, pairs or rows that are too many to type, from a CSV file."""

import csv
from pathlib import Path

from indexspec.audit.document.reading import decoded
from indexspec.audit.evaluation.shapes import shape_of
from indexspec.files.documents import blamed_on
from indexspec.files.tables.containers.decoding import read_bytes
from indexspec.model.errors import InputError


def as_typed(path: Path, kind: object) -> str:
    """A file as it would be typed. Each line is a value, a pair, or a row under a header."""
    shape = shape_of(kind)
    with blamed_on(path):
        lines = _lines(path)
        if shape.form == "row" or (shape.form == "list" and shape_of(shape.parts[0]).form == "row"):
            header, *rows = _of_width(lines, len(lines[0]), "as many as the header")
            if not all(header[:2]):
                raise InputError("the first line must name the fields")
            named = (zip(map(str.lower, header), row, strict=True) for row in rows)
            return ";".join(_pairs([pair for pair in row if pair[1]]) for row in named)
        if shape.form == "pairs":
            return _pairs([(key, x) for key, x in _of_width(lines, 2, "a name and its value")])
        return ",".join(_cell(cell) for (cell,) in _of_width(lines, 1, "one value"))


def _lines(path: Path) -> list[list[str]]:
    if (text := decoded(read_bytes(path))) is None:
        raise InputError("this is not text", remedy="Save it as CSV in UTF-8")
    delimiter = next((mark for mark in "\t;" if mark in text.partition("\n")[0]), ",")
    try:
        rows = list(csv.reader(text.splitlines(keepends=True), delimiter=delimiter))
    except csv.Error as error:
        raise InputError(f"this is not valid CSV: {error}") from None
    if not (lines := [[cell.strip() for cell in row] for row in rows if "".join(row).strip()]):
        raise InputError("the file is empty")
    return lines


def _of_width(lines: list[list[str]], width: int, wording: str) -> list[list[str]]:
    for line in lines:
        if len(line) != width:
            cause = f"the line '{','.join(line)}' has {len(line)} cells"
            raise InputError(cause, remedy=f"Give {wording} on each line")
    return lines


def _pairs(pairs: list[tuple[str, str]]) -> str:
    return ",".join(f"{_cell(name)}:{_cell(value)}" for name, value in pairs)


def _cell(text: str) -> str:
    """Quoted, unless it is a compound in brackets or says that there is no value."""
    return text if text.lower() in ("", "none") or text[0] == "[" else f'"{text}"'
