"""The command `evaluate`."""

from collections.abc import Sequence

import click

from indexspec.audit.evaluation.calling import chosen_function, evaluate_function
from indexspec.audit.evaluation.examples import example_command
from indexspec.audit.evaluation.text import evaluation_lines
from indexspec.cli.clauses import split_clause_id
from indexspec.cli.options import INDEX, chosen_readings, reading_option, variant_option
from indexspec.cli.printing import print_failure, print_json, print_note, print_report
from indexspec.files.documents import FORMAT
from indexspec.files.specs import load_register, load_spec
from indexspec.model.errors import InputError


@click.command()
@click.argument("index", type=INDEX)
@click.argument("words", metavar="CLAUSE [NAME=VALUE]...", nargs=-1)
@variant_option
@reading_option
@click.option("--format", "output_format", type=click.Choice(["table", "json"]), default="table")
def evaluate(
    index: str,
    words: tuple[str, ...],
    variant: str | None,
    reading: tuple[tuple[str, str], ...],
    output_format: str,
) -> None:
    """Evaluate one clause on your own values, and show the working.

    CLAUSE is a clause's id or a function's name. `indexspec clauses INDEX CLAUSE` shows the
    arguments and an example. Parameters come from the spec.

    \b
    number  price=12.5  weight=5%  market_cap=300m
    date    day=2020-06-19
    list    volumes=100,250,80
    pairs   prices=A:10,B:20
    rows    'amounts=date:2020-06-19,id:A,...;date:2020-06-19,id:B,...'
    file    prices=@prices.csv
    """
    index, clause = split_clause_id(index)
    if clause is None:
        if not words or "=" in words[0]:
            raise click.UsageError(f"CLAUSE is missing; `indexspec clauses {index}` lists them")
        clause, words = words[0], words[1:]
    spec = load_spec(index, variant=variant, readings=chosen_readings(reading) or None)
    values = _values(words)
    function = chosen_function(spec, clause, values)
    try:
        working = evaluate_function(spec, function, values)
    except InputError as error:
        print_failure(error)
        if example := example_command(index, spec, function):
            print_note(f"For example: {example}")
        raise click.exceptions.Exit(2) from None
    if output_format == "json":
        print_json({"format": FORMAT, "value": working})
    else:
        print_report("\n".join(evaluation_lines(working, load_register(spec.guideline))))


def _values(words: Sequence[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for word in words:
        name, equals, text = word.partition("=")
        name = name.strip().replace("-", "_")
        if not (name and equals):
            advice = "Put no spaces around =, and quote a value that has spaces"
            raise click.UsageError(f"'{word}' is not NAME=VALUE. {advice}")
        if name in values:
            raise click.UsageError(f"{name} is given twice. Write a list as {name}=a,b")
        values[name] = text
    return values
