"""What the commands share whose output is a report rather than a table."""

import click

report_format_option = click.option(
    "--format",
    "output_format",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    help="Default: table, the report for reading, also when piped. json is unabridged.",
)
