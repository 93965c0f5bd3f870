"""The command `reconcile`."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from pathlib import Path

import click

from indexspec.audit.reconcile import Reconciliation
from indexspec.audit.reconcile import reconcile as reconciled
from indexspec.audit.reconcile.text import verdict
from indexspec.cli.options import PAGE, PATH, Job, job_arguments, parse_number, report_format_option
from indexspec.cli.printing import print_json, print_report, print_table, print_verdict
from indexspec.cli.progress import showing_progress
from indexspec.files.output import write_file
from indexspec.files.results import Table, shown
from indexspec.files.single import read_holdings, read_levels

_COLUMNS = ("date", "finding", "id", "published", "calculated", "new_bp", "healed_on", "matches_if")
_FURTHER_COLUMNS = ("shape", "parameter", "value", "was", "note")


@click.command()
@job_arguments()
@click.argument("published", type=PATH)
@click.option(
    "--tolerance",
    type=parse_number,
    metavar="POINTS",
    help="In index points. Default: the rounding of the printed decimals.",
)
@click.option(
    "--holdings", type=PATH, help="Also compare shares: date,id,shares, or a fund's holdings file."
)
@click.option(
    "--report", type=PAGE, help="Also write an HTML page, with a chart of the difference."
)
@report_format_option
def reconcile(
    job: Job,
    published: Path,
    tolerance: Decimal | None,
    holdings: Path | None,
    report: Path | None,
    output_format: str,
) -> None:
    """Compare with PUBLISHED levels (date,level), and find why they differ."""
    levels, data = read_levels(published, options=job.options), job.load()
    ids = data.require_prices().ids
    shares = read_holdings(holdings, options=job.options, priced=ids) if holdings else None
    with showing_progress(logged=100) as progress:
        found = reconciled(
            job.spec,
            data,
            levels,
            holdings=shares,
            tolerance=tolerance,
            end=job.end,
            progress=partial(progress, "looking for the cause, changes tried"),
        )
    if report:
        from indexspec.audit.reports.reconciling import reconciliation_page  # loads slowly

        write_file(report, reconciliation_page(found, levels))
    if output_format == "json":
        print_json(found)
    elif output_format == "csv":
        rows = sorted(_rows(found), key=lambda row: str(row[0]))
        columns = (*_COLUMNS, *_FURTHER_COLUMNS)
        padded = [(*row, *[None] * (len(columns) - len(row))) for row in rows]
        print_table(Table(columns, padded), output_format)
    else:
        print_report(str(found))
        print_verdict(f"{found.index}: {verdict(found)}.", output_format)
    if not found.passed:
        raise SystemExit(1)


def _rows(found: Reconciliation) -> Iterator[tuple[object, ...]]:
    for x in found.breaks:
        remedies = "; or ".join(remedy.description for remedy in x.remedies)
        solved = next(((y.parameter, y.value, y.was) for y in x.remedies), ("", None, None))
        figures = (x.published, x.calculated, shown(x.new_bp), x.healed_on)
        yield x.date, "break", "", *figures, remedies, x.shape, *solved, x.note
    yield from ((day, "not_published") for day in found.not_published)
    yield from ((day, "not_calculated") for day in found.not_calculated)
    for held in found.holding_differences:
        if not held.inherited:
            yield held.date, "holding", held.id, held.published, shown(held.calculated)
