"""The command `explain`."""

import datetime
import json
from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from indexspec.audit.explain import Working
from indexspec.audit.explain import explain as explained
from indexspec.audit.explain.summary import summary_text
from indexspec.cli.options import PAGE, Job, date_option, job_arguments, report_format_option
from indexspec.cli.printing import print_json, print_report, print_table
from indexspec.files.output import write_file
from indexspec.files.results import Table
from indexspec.model.codec import to_plain

_COLUMNS = ("step", "function", "clause", "role", "name", "value")


@click.command()
@job_arguments()
@date_option
@click.option("--id", help="Also say why this security is in or out, and why it has its shares.")
@click.option("--workings", is_flag=True, help="Also print the full trace, clause by clause.")
@click.option("--report", type=PAGE, help="Also write the explanation as an HTML page.")
@report_format_option
def explain(
    job: Job,
    day: datetime.date,
    id: str | None,
    workings: bool,
    report: Path | None,
    output_format: str,
) -> None:
    """Say what happened on one day, and how its level came about."""
    job.require_within(day)
    explanation = explained(job.spec, job.load(), day, id=id)
    if report:
        from indexspec.audit.reports.explaining import explanation_page  # loads slowly

        write_file(report, explanation_page(explanation))
    if output_format == "json":
        print_json(explanation)
    elif output_format == "csv":
        print_table(Table(_COLUMNS, list(_rows(explanation.workings, ""))), output_format)
    else:
        print_report(summary_text(explanation, workings=workings))


def _rows(workings: Sequence[Working], outer: str) -> Iterator[tuple[object, ...]]:
    for number, x in enumerate(workings, start=1):
        call = (f"{outer}{number}", x.function, " ".join(x.clauses))
        roles = {"input": x.inputs, "spec": x.parameters, "intermediate": x.intermediates}
        for role, values in roles.items():
            yield from ((*call, role, name, _cell(value)) for name, value in values.items())
        yield from _rows(x.workings, f"{outer}{number}/")
        yield (*call, "result", "", _cell(x.result))


def _cell(value: object) -> object:
    plain = to_plain(value)
    return json.dumps(plain) if isinstance(plain, list | dict) else value
