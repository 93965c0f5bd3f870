"""The commands `schedule`, `spec` and `example`."""

from pathlib import Path

import click

from indexspec.cli.options import INDEX, PATH, chosen_readings, format_option, reading_option
from indexspec.cli.printing import print_document, print_note, print_table
from indexspec.engine import calculation
from indexspec.files.examples import write_example
from indexspec.files.output import command_line
from indexspec.files.results import Table
from indexspec.files.specs import index_names, load_spec, spec_path


@click.command()
@click.argument("index", type=INDEX)
@click.option("--year", type=int, required=True)
@reading_option
@format_option
def schedule(
    index: str, year: int, reading: tuple[tuple[str, str], ...], output_format: str | None
) -> None:
    """List a year's selection, rebalancing and other scheduled days."""
    days = calculation.schedule(load_spec(index, readings=chosen_readings(reading)), year)
    rows = [(day.date, day.event, day.clause) for day in days]
    print_table(Table(("date", "event", "clause"), rows), output_format)


@click.command()
@click.argument("index", type=click.Choice(index_names()), metavar="INDEX")
def spec(index: str) -> None:
    """Print a built-in spec, to copy and change for a sibling index."""
    print_document(spec_path(index).read_text(encoding="utf-8"))


@click.command()
@click.argument("index", type=INDEX)
@click.argument("folder", metavar="DIR", type=PATH)
def example(index: str, folder: Path) -> None:
    """Write a complete, seeded, synthetic data folder."""
    chosen = load_spec(index)
    write_example(chosen, folder)
    # The data suits a guideline's own spec; a sibling may have other funds or dates.
    suited = chosen.guideline if chosen.guideline in index_names() else index
    print_note(
        f"Wrote synthetic data. Try: {command_line(['indexspec', 'run', suited, str(folder)])}"
    )
