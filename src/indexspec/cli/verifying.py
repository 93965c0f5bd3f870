"""The command `verify`."""

import click

from indexspec.audit import verification
from indexspec.cli.options import format_option
from indexspec.cli.printing import print_table
from indexspec.files.results import Table
from indexspec.files.specs import index_names


@click.command()
@click.argument("index", required=False)
@format_option
def verify(index: str | None, output_format: str | None) -> None:
    """Run the golden fixtures of one guideline, or of all, and account for every clause."""
    outcomes = [verification.verify(name) for name in ((index,) if index else index_names())]
    rows = [
        (one.clause.id, one.clause.kind, " ".join(one.functions), len(one.fixtures), one.status)
        for outcome in outcomes
        for one in outcome.clauses
    ]
    print_table(Table(("clause", "kind", "function", "fixtures", "result"), rows), output_format)
    for outcome in outcomes:
        _summarise(outcome)
    if not all(outcome.passed for outcome in outcomes):
        raise SystemExit(1)


def _summarise(outcome: verification.Verification) -> None:
    lines = [
        f"FAILED {x.fixture.id}: {problem}" for x in outcome.fixtures for problem in x.problems
    ]
    lines += [f"UNVERIFIED {x.clause.id}" for x in outcome.clauses if x.status == "unverified"]
    lines += [f"INCONSISTENT {problem}" for problem in outcome.problems]
    passed = sum(result.status == "passed" for result in outcome.fixtures)
    lines.append(
        f"{outcome.register.guideline}: {len(outcome.clauses)} clauses, "
        f"{passed} of {len(outcome.fixtures)} fixtures passed"
    )
    click.echo("\n".join(lines), err=True)
