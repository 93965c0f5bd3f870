"""The command `reconcile`."""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

import click

from indexspec.audit.reconcile import Reconciliation
from indexspec.audit.reconcile import reconcile as reconciled
from indexspec.cli.options import PATH, Job, job_arguments, parse_number, report_format_option
from indexspec.cli.printing import print_json, print_report, print_table
from indexspec.files.results import Table, shown
from indexspec.files.single import read_holdings, read_levels

_COLUMNS = ("date", "finding", "id", "published", "calculated", "new_bp", "healed_on", "matches_if")


@click.command()
@job_arguments()
@click.argument("published", type=PATH)
@click.option(
    "--tolerance",
    type=parse_number,
    metavar="POINTS",
    help="In index points. Default: the rounding of the printed decimals.",
)
@click.option("--holdings", type=PATH, help="Also compare shares: a table of date,id,shares.")
@report_format_option
def reconcile(
    job: Job, published: Path, tolerance: Decimal | None, holdings: Path | None, output_format: str
) -> None:
    """Compare with PUBLISHED levels (date,level), and find why they differ."""
    levels = read_levels(published, options=job.options)
    shares = read_holdings(holdings, options=job.options) if holdings else None
    found = reconciled(
        job.spec, job.load(), levels, holdings=shares, tolerance=tolerance, end=job.end
    )
    if output_format == "json":
        print_json(found)
    elif output_format == "csv":
        rows = sorted(_rows(found), key=lambda row: str(row[0]))
        padded = [(*row, *[None] * (len(_COLUMNS) - len(row))) for row in rows]
        print_table(Table(_COLUMNS, padded), output_format)
    else:
        print_report(str(found))
    if not found.passed:
        raise SystemExit(1)


def _rows(found: Reconciliation) -> Iterator[tuple[object, ...]]:
    for x in found.breaks:
        remedies = "; or ".join(remedy.description for remedy in x.remedies)
        yield x.date, "break", "", x.published, x.calculated, shown(x.new_bp), x.healed_on, remedies
    yield from ((day, "not_published") for day in found.not_published)
    yield from ((day, "not_calculated") for day in found.not_calculated)
    for held in found.holding_differences:
        if not held.inherited:
            yield held.date, "holding", held.id, held.published, shown(held.calculated)
