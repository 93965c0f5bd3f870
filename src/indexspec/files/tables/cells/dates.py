"""Dates as people spell them. The order of day and month is decided once for a file."""

import datetime
import re
import zoneinfo
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple, cast

from indexspec.files.tables.cells.headings import key
from indexspec.files.tables.cells.untyped import Cell, as_text, is_missing
from indexspec.files.tables.findings import shown
from indexspec.files.tables.table import Column, Table, required
from indexspec.model.errors import InputError, Source

_MONTH_NAMES = (
    "jan january januar jänner jän, feb february februar, mar march märz maerz mrz, apr april, "
    "may mai, jun june juni, jul july juli, aug august, sep sept september, "
    "oct october okt oktober, nov november, dec december dez dezember"
)
_MONTHS = {
    key(name): month
    for month, names in enumerate(_MONTH_NAMES.split(","), 1)
    for name in names.split()
}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun|die|mit|don|fre|sam|son)[a-z]*|[mdfs][oira])\.?,? +"
_TIME = (
    r"(?:(?:T|,? +)(?P<hour>\d\d?):(?P<minute>\d\d)(?::\d\d(?:[.,]\d+)?)? ?(?P<half>[AP]M)?"
    r" ?(?P<zone>Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?"
)
_YEAR, _NAME, _NTH = r"(?P<year>\d{4}|\d\d)", r"(?P<month>[a-zäÄ]{3,9})", r"(?:st|nd|rd|th)?"
_SPELLINGS = [
    re.compile(f"(?:{_WEEKDAY})?{spelling}{_TIME}", re.IGNORECASE | re.ASCII)
    for spelling in (
        r"(?P<year>\d{4})(?P<by>[-/.])(?P<month>\d\d?|[a-z]{3})(?P=by)(?P<day>\d\d?)",
        rf"(?P<day>\d\d?)(?P<either>[-/.]) ?(?P<month>\d\d?)(?P=either) ?{_YEAR}",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<day>\d\d?){_NTH}[-/. ]{{0,2}}{_NAME}[-/., ]{{0,2}}{_YEAR}",
        rf"{_NAME}[-/. ]{{1,2}}(?P<day>\d\d?){_NTH}[-/, ]{{1,2}}{_YEAR}",
    )
]
_ISO = re.compile(r"(?:19|20|21)\d\d-\d\d-\d\d", re.ASCII)
_YEARS = range(1900, 2200)
_TRADING_HOURS = range(7, 18)
_SUNDAY = 6


class _Spelt(NamedTuple):
    """`either` is the separator of a date whose day and month may be the other way round."""

    year: int
    month: int
    day: int
    either: str | None
    match: re.Match[str]


def looks_like_date(cell: Cell) -> bool:
    """Whether a cell is spelt as a date, valid or not."""
    text = as_text(cell).strip()
    return bool(_ISO.fullmatch(text)) or (len(text) > 5 and _spelt(text) is not None)


def column_dates(table: Table, column: Column) -> Sequence[datetime.date | None]:
    """The date of each distinct cell in a file's one column of dates; none may be empty."""
    with suppress(TypeError, ValueError):
        if all(map(_ISO.fullmatch, texts := cast(Sequence[str], column.cells))):
            return list(map(datetime.date.fromisoformat, texts))
    return table.parse(column, "date", required(date_parser(table, [column])))


def date_parser(table: Table, columns: Iterable[Column]) -> Callable[[Cell], datetime.date | None]:
    """The parser for a file whose dates are in these columns."""
    month_first = _is_month_first(table, columns)

    def parse(cell: Cell) -> datetime.date | None:
        text = as_text(cell)
        try:
            if _ISO.fullmatch(text):
                return datetime.date.fromisoformat(text)
            if spelt := _spelt(text):
                year, month, day, either, match = spelt
                date = datetime.date(
                    year, *((day, month) if either and month_first else (month, day))
                )
                return _day_of(date, match, table.options.timezone) if match["hour"] else date
        except InputError:
            raise
        except ValueError:
            pass
        if is_missing(cell):
            return None
        remedy = "Write it as 2024-01-31"
        if re.fullmatch(r"\d{5}", text):
            remedy = "If it is a spreadsheet's day number, format the column as dates"
        raise InputError(f"must be a date, not {shown(text)}", remedy=remedy)

    return parse


def _spelt(text: str) -> _Spelt | None:
    for spelling in _SPELLINGS:
        if match := spelling.fullmatch(text.replace("\xa0", " ").replace("\u202f", " ")):
            year, name = int(match["year"]), match["month"]
            either = match.groupdict().get("either")
            if len(match["year"]) == 2:
                if either == "-":
                    return None  # 24-01-15 may begin or end with the year
                year += 2000 if year < 69 else 1900  # as POSIX has it
            month = int(name) if name.isdigit() else _MONTHS.get(key(name))
            if month is not None and year in _YEARS:
                return _Spelt(year, month, int(match["day"]), either, match)
    return None


def _is_month_first(table: Table, columns: Iterable[Column]) -> bool:
    votes: Counter[bool] = Counter()
    doubtful: dict[str, tuple[Column, int]] = {}
    for column in columns:
        for code, text in enumerate(map(as_text, column.cells)):
            spelt = None if text[4:5] == "-" and text[:4].isdigit() else _spelt(text)
            if spelt and spelt.either and spelt.day != spelt.month:
                if max(spelt.day, spelt.month) <= 12:
                    doubtful.setdefault(spelt.either, (column, code))
                elif min(spelt.day, spelt.month) <= 12:
                    votes[spelt.month > 12] += 1
    if votes or not doubtful:
        return votes[True] > votes[False]
    given = table.options.date_order
    if doubtful.keys() == {"."}:
        if given == "mdy":
            message = "dates with dots are read day first, whatever --date-order says"
            table.findings.warn("dotted-dates", message, Source(file=table.file))
        return False
    if given is None:
        column, code = doubtful.get("/") or doubtful["-"]
        cause = f"{shown(column.cells[code])} may have the day or the month first"
        remedy = "No date in the file settles it: give --date-order dmy or --date-order mdy"
        table.findings.add(InputError(cause, table.source(column.first_row(code)), remedy))
    return given == "mdy"


def _day_of(date: datetime.date, stamp: re.Match[str], timezone: str | None) -> datetime.date:
    """The trading day of a time stamp. Converted to UTC, a local midnight falls on another day."""
    hour, zone = int(stamp["hour"]), stamp["zone"]
    if stamp["half"]:
        hour = hour % 12 + (12 if stamp["half"].upper() == "PM" else 0)
    time = datetime.time(hour, int(stamp["minute"]))
    cause = f"{shown(stamp[0])} may fall on another day in the exchange's time zone"
    if zone is None:
        if date.weekday() == _SUNDAY and time in (datetime.time(22), datetime.time(23)):
            raise InputError(cause, remedy="Write plain dates, or add +00:00 and give --timezone")
        return date
    offset = "+00:00" if zone.isalpha() else zone
    moment = datetime.datetime.fromisoformat(f"{date}T{time}{offset}")
    if time == datetime.time(0):
        return date
    if timezone is not None:
        return moment.astimezone(zoneinfo.ZoneInfo(timezone)).date()
    if moment.utcoffset() and hour in _TRADING_HOURS:
        return date
    raise InputError(cause, remedy="Name that zone, as in --timezone Europe/Berlin")
