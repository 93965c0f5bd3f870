"""Printing tables, warnings and progress."""

import json
import sys
from collections.abc import Iterable
from decimal import Decimal

import click

from indexspec.files.output import cell_text, csv_table
from indexspec.files.results import Table
from indexspec.model.codec import to_plain
from indexspec.model.results import Caution

# Beyond this many rows Rich takes seconds, and padded columns read as well.
_RICH_ROWS = 400


def chosen_format(output_format: str | None) -> str:
    """The format asked for; else a table on a terminal and CSV in a pipe."""
    return output_format or ("table" if sys.stdout.isatty() else "csv")


def print_table(table: Table, output_format: str | None) -> None:
    """Print a table to standard output."""
    match chosen_format(output_format):
        case "csv":
            click.echo(csv_table(*table), nl=False)
        case "json":
            print_json([dict(zip(table.columns, row, strict=True)) for row in table.rows])
        case _:
            _print_for_reading(table)


def print_json(value: object) -> None:
    """Print any value of the library as JSON, numbers as strings."""
    click.echo(json.dumps(to_plain(value), indent=2))


def print_warnings(cautions: Iterable[Caution]) -> None:
    """Print warnings to standard error."""
    for caution in cautions:
        click.echo(f"warning: {caution}", err=True)


def print_progress(done: int, total: int) -> None:
    """Show how many filings have been read: in place on a terminal, now and then in a log."""
    if sys.stderr.isatty():
        click.echo(f"\rreading filings: {done}/{total}", err=True, nl=done == total)
    elif done and done % 500 == 0:
        click.echo(f"reading filings: {done}/{total}", err=True)


def _print_for_reading(table: Table) -> None:
    texts = [[_printable(cell_text(cell)) for cell in row] for row in table.rows]
    numeric = [
        any(type(row[n]) in (Decimal, int) for row in table.rows) for n in range(len(table.columns))
    ]
    lines = [list(table.columns), *texts]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    if len(texts) <= _RICH_ROWS and sys.stdout.isatty() and _wrapped(lines, widths, numeric):
        return
    for line in lines:
        cells = zip(line, widths, numeric, strict=True)
        click.echo("  ".join(t.rjust(w) if right else t.ljust(w) for t, w, right in cells).rstrip())


def _wrapped(lines: list[list[str]], widths: list[int], numeric: list[bool]) -> bool:
    """Fit prose columns to the terminal, unless that would break a number or an id."""
    from rich import box, console, table, text

    terminal = console.Console()
    words = [
        max(len(word) for cell in column for word in cell.split() or [""])
        for column in zip(*lines, strict=True)
    ]
    if sum(words) + 3 * len(words) > terminal.width:
        return False
    shown = table.Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for name, word, width, right in zip(lines[0], words, widths, numeric, strict=True):
        shown.add_column(
            name, justify="right" if right else "left", no_wrap=word == width, overflow="fold"
        )
    for line in lines[1:]:
        shown.add_row(*map(text.Text, line))
    terminal.print(shown)
    return True


def _printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
