"""A table of untyped cells, by column. Each distinct cell is kept, and later parsed, once."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from indexspec.files.tables.cells.headings import has_unit, is_usual, key, nearest, spellings
from indexspec.files.tables.cells.untyped import Cell, to_cell
from indexspec.files.tables.findings import Findings, shown
from indexspec.files.tables.limits import PROBLEMS_SHOWN
from indexspec.files.tables.options import ReadOptions
from indexspec.model.errors import InputError, Source
from indexspec.model.prices import Floats

T = TypeVar("T")
Indices: TypeAlias = NDArray[np.int32]
NO_ROWS: Indices = np.empty(0, np.int32)

FILL_IN = "Fill it in, or remove the row"
_MISSPELT = 0.75


@frozen(kw_only=True, eq=False)
class Column:
    """Row `n` holds `cells[codes[n]]`, or `numbers[n]` if the column was parsed in bulk.

    `ticker` is the second heading that yfinance writes.
    """

    heading: str
    ticker: str = ""
    cells: Sequence[Cell] = ()
    codes: Indices = NO_ROWS
    numbers: Floats | None = None

    @property
    def key(self) -> str:
        """The heading as it is compared."""
        return key(self.heading)

    def coded(self) -> "Column":
        """The same column with cells, if it was parsed in bulk."""
        if self.numbers is None:
            return self
        distinct, codes = np.unique(self.numbers, return_inverse=True)
        cells = list(map(to_cell, distinct.tolist()))
        return evolve(self, cells=cells, codes=codes.astype(np.int32), numbers=None)

    def first_row(self, code: int) -> int:
        """The position of the first row that holds a distinct cell."""
        return int(np.argmax(self.codes == code))

    def spread(self, values: Sequence[T]) -> list[T]:
        """From a value for each distinct cell to a value for each row."""
        return list(map(values.__getitem__, self.codes.tolist()))


@frozen(kw_only=True, eq=False)
class Table:
    """`rows` has the line of each row, and `titles` the rows above the header.

    With `decimal_point`, 1.234 cannot mean 1234.
    """

    file: str
    columns: Sequence[Column]
    rows: Indices
    options: ReadOptions
    findings: Findings
    titles: Sequence[Sequence[Cell]] = ()
    header_row: int | None = None
    short_row: int | None = None
    delimiter: str = ""
    decimal_point: bool = False

    @property
    def header(self) -> Source:
        """Where the headings are."""
        return Source(file=self.file, row=self.header_row)

    def source(self, position: int) -> Source:
        """Where a row is."""
        return Source(file=self.file, row=int(self.rows[position]))

    def only(self, columns: Sequence[Column]) -> "Table":
        """The same table with just these columns."""
        return evolve(self, columns=columns)

    def where(self, kept: NDArray[np.bool_]) -> "Table":
        """The same table with just these rows."""
        columns = []
        for column in self.columns:
            used, codes = np.unique(column.codes[kept], return_inverse=True)
            cells = [column.cells[code] for code in used.tolist()]
            columns.append(evolve(column, cells=cells, codes=codes.astype(np.int32)))
        return evolve(self, columns=columns, rows=self.rows[kept])

    def find(self, keys: Iterable[str]) -> Column | None:
        """The column under the first of these keys that the table has.

        `Close` is taken before `Close (EUR)`.
        """
        for wanted in keys:
            found = [column for column in self.columns if column.key == wanted]
            found = [column for column in found if not has_unit(column.heading)] or found
            if len(found) > 1:
                cause = f"there are {len(found)} columns {shown(found[0].heading)}"
                raise InputError(cause, self.header, "Keep one of them")
            if found:
                return found[0]
        return None

    def named(self, heading: str | None) -> Column | None:
        """The column that an option names. Its exact heading tells it from similar ones."""
        if heading is None:
            return None
        exact = [column for column in self.columns if column.heading == heading]
        return exact[0] if len(exact) == 1 else self.find([key(heading)])

    def match(self, names: Collection[str]) -> Mapping[str, Column]:
        """The column of each name that has one. No name takes another name's own column."""
        own = {key(name): name for name in names}
        found: dict[str, Column] = {}
        for name in names:
            column = self.named(self.options.id_column) if name == "id" else None
            column = column or self.find(x for x in spellings(name) if own.get(x, name) == name)
            if column is not None and column not in found.values():
                found[name] = column
        return found

    def report_choice(self, asked: str | None, taken: Column) -> None:
        """Warn if the column that an option names is not the one read."""
        if asked is not None and self.named(asked) is not taken:
            message = f"there is no column {shown(asked)}, so {shown(taken.heading)} is read"
            self.findings.warn("absent-choice", message, self.header)

    def report_unused(self, unused: Iterable[Column], absent: Collection[str] = ()) -> None:
        """Warn of columns that are not read, and say which `absent` name one may misspell."""
        ignored = []
        for column in unused:
            # A first column without a name numbers the rows.
            if column is not self.columns[0] or column.key not in ("", "unnamed0"):
                meant = nearest(column.heading, absent, _MISSPELT)
                hint = f" (did you mean '{meant}'?)" if meant else ""
                ignored.append(shown(column.heading) + hint)
        if ignored:
            message = f"columns that are not read: {', '.join(ignored[:PROBLEMS_SHOWN])}"
            self.findings.warn("unknown-column", message, self.header)

    def if_readable(self, column: Column, read: Callable[["Table"], T]) -> T | None:
        """What `read` makes of a column that can be spared. A problem is then only a warning."""
        trial = Findings()
        value = read(evolve(self, findings=trial))
        for problem in trial.problems[:1]:
            message = f"the column {shown(column.heading)} is not read: {problem.cause}"
            self.findings.warn("unparsed-column", message, problem.source)
        return None if trial.counts else value

    def lacks(self, name: str, remedy: str | None = None) -> InputError:
        """The error for an absent column."""
        unusual = (column.heading for column in self.columns if not is_usual(column.heading))
        near = nearest(name, unusual, _MISSPELT)
        if near and remedy is None:
            cause = f"the column {shown(near)} is unknown"
            return InputError(cause, self.header, f"Did you mean '{name}'?")
        remedy = remedy or "Add it, or rename the one meant"
        headings = ", ".join(shown(column.heading) for column in self.columns[:PROBLEMS_SHOWN])
        return InputError(f"there is no column '{name}' among {headings}", self.header, remedy)

    def refuse(self, rows: NDArray[np.bool_], problem: Callable[[int], InputError]) -> None:
        """Note a problem for each marked row, spelling out only those that will be shown."""
        positions = np.flatnonzero(rows)
        for position in positions[:PROBLEMS_SHOWN].tolist():
            self.findings.add(problem(position), self.source(position))
        if len(positions) > PROBLEMS_SHOWN:
            self.findings.counts[self.file] += len(positions) - PROBLEMS_SHOWN

    def parse(self, column: Column, name: str, parse: Callable[[Cell], T]) -> list[T | None]:
        """A value for each distinct cell. A bad cell gives None, and a problem for its rows."""
        values = [parse_cell(cell, name, parse) for cell in column.cells]
        errors = {n: value for n, value in enumerate(values) if isinstance(value, InputError)}
        if errors:
            self.refuse(np.isin(column.codes, list(errors)), lambda n: errors[column.codes[n]])
        return [None if isinstance(value, InputError) else value for value in values]


def parse_cell(cell: Cell, name: str, parse: Callable[[Cell], T]) -> T | InputError:
    """A cell's value, or what is wrong with it."""
    try:
        return parse(cell)
    except InputError as error:
        return InputError(f"{name} {error.cause}", remedy=error.remedy)


def required(parse: Callable[[Cell], T | None]) -> Callable[[Cell], T]:
    """The same parser, for a column in which nothing may be missing."""

    def parse_filled(cell: Cell) -> T:
        value = parse(cell)
        if value is None:
            raise InputError("is empty", remedy=FILL_IN)
        return value

    return parse_filled
