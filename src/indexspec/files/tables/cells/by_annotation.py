"""From a field's annotation to the parser of its cells."""

import datetime
import functools
import re
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from types import NoneType, UnionType
from typing import Annotated, Literal, NamedTuple, Union, get_args, get_origin

from indexspec.files.tables.cells.headings import key, says_percent
from indexspec.files.tables.cells.numbers import Unit, parse_number
from indexspec.files.tables.cells.untyped import NO_TEXT, Cell, as_text, is_missing
from indexspec.files.tables.findings import shown
from indexspec.files.tables.table import Column
from indexspec.model.errors import InputError, suggestion
from indexspec.model.fields import FRACTION

Parser = Callable[[Cell], object]

_TRUTH = dict.fromkeys(("true", "t", "yes", "y", "1", "wahr", "ja", "j", "x"), True)
_TRUTH |= dict.fromkeys(("false", "f", "no", "n", "0", "falsch", "nein"), False)
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
# Fields that are fractions without being limited to the range from 0 to 1.
_RELATIVE = re.compile(r"(?:^|_)(?:yield|growth|ratio|margin|return|spread|payout)|_rate$")


class Shape(NamedTuple):
    """What an annotation comes down to."""

    kind: object
    optional: bool = False
    many: bool = False
    fraction: bool = False


class Notation(NamedTuple):
    """How one file writes dates and numbers."""

    parse_date: Callable[[Cell], datetime.date | None]
    mark: str


def shape_of(annotation: object) -> Shape:
    """Take the limits, the None and the tuple off an annotation."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return shape_of(arguments[0])._replace(fraction=FRACTION in arguments[1:])
    if origin in (Union, UnionType):
        first = next(member for member in arguments if member is not NoneType)
        return shape_of(first)._replace(optional=NoneType in arguments)
    if origin in (tuple, frozenset):
        return shape_of(arguments[0])._replace(many=True)
    return Shape(annotation)


def cell_parser(name: str, shape: Shape, column: Column, notation: Notation) -> Parser:
    """The parser of one column, which gives None for a missing value."""
    parse = _single_parser(name, shape, column, notation)
    if not shape.many:
        return parse

    def parts(cell: Cell) -> Iterator[object]:
        return (parse(part.strip()) for part in as_text(cell).split("|"))

    return lambda cell: tuple(part for part in parts(cell) if part is not None) or None


def _single_parser(name: str, shape: Shape, column: Column, notation: Notation) -> Parser:
    if shape.kind is datetime.date:
        return notation.parse_date
    if shape.kind is bool:
        return _truth
    if shape.kind is int:
        return functools.partial(_whole, mark=notation.mark)
    if shape.kind is Decimal:
        unit: Unit = "fraction" if shape.fraction or _RELATIVE.search(name) else "plain"
        if "percent" in name:
            unit = "percent"
        if unit == "fraction" and says_percent(column.heading):
            return _percent_parser(column, notation.mark)
        return lambda cell: parse_number(cell, notation.mark, unit)
    if get_origin(shape.kind) is Literal:
        return chooser({str(choice): choice for choice in get_args(shape.kind)})
    return {"currency": parse_currency, "id": parse_id, "other": parse_id}.get(name, _text)


def _text(cell: Cell) -> str | None:
    return None if cell in NO_TEXT else as_text(cell)


def parse_id(cell: Cell) -> str | None:
    """An id as it stands: NA, TRUE and 0005 are tickers."""
    id = _text(cell)
    if id and _CONTROL.search(id):
        remedy = "Take out the line break or control character, and look for a stray quote"
        raise InputError(f"cannot be {shown(id)}", remedy=remedy)
    return id


def parse_currency(cell: Cell) -> str | None:
    """A currency code. GBp means pence, so only a code wholly in lower case is capitalised."""
    code = None if is_missing(cell) else as_text(cell)
    return code.upper() if code and code.islower() else code


def chooser(choices: Mapping[str, object]) -> Parser:
    """The parser of a column with a fixed set of values, in any case and with spaces for `_`."""
    by_key = {key(name): choice for name, choice in choices.items()}

    def choose(cell: Cell) -> object:
        text = as_text(cell)
        if text in choices:
            return choices[text]
        if key(text) in by_key:
            return by_key[key(text)]
        if is_missing(cell):
            return None
        raise InputError(f"cannot be {shown(text)}", remedy=suggestion(text[:100], choices))

    return choose


def _truth(cell: Cell) -> bool | None:
    truth = _TRUTH.get(as_text(cell).lower().removesuffix(".0"))
    if truth is None and not is_missing(cell):
        raise InputError(f"must be true or false, not {shown(cell)}")
    return truth


def _whole(cell: Cell, mark: str) -> int | None:
    number = parse_number(cell, mark)
    if number is not None and number != int(number):
        raise InputError(f"must be a whole number, not {shown(cell)}")
    return None if number is None else int(number)


def _percent_parser(column: Column, mark: str) -> Parser:
    """Under `Weight (%)`, 5 is 0.05. But a spreadsheet that shows 5% there stores 0.05."""

    def is_above_one(cell: Cell) -> bool:
        try:
            return (parse_number(cell, mark) or Decimal(0)).copy_abs() > 1
        except InputError:
            return False

    settled = any(map(is_above_one, column.cells))

    def parse(cell: Cell) -> Decimal | None:
        number = parse_number(cell, mark, "percent")
        if number and not settled and "%" not in str(cell):
            cause = f"{cell} under {shown(column.heading)} may be percent or a fraction"
            raise InputError(cause, remedy="Write % in the cells, or take it out of the heading")
        return None if number is None else parse_number(f"{number}%", ".", "fraction")

    return parse
