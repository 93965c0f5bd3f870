"""The command `clauses`."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import click

from indexspec.audit.document import DocumentCheck, Passage, check_document
from indexspec.audit.document.text import check_lines, verdict
from indexspec.audit.dossier import dossier, dossier_lines
from indexspec.audit.functions import functions_of
from indexspec.cli.options import INDEX, PATH, formats
from indexspec.cli.printing import (
    escaped,
    print_document,
    print_json,
    print_note,
    print_report,
    print_table,
)
from indexspec.files.documents import FORMAT
from indexspec.files.results import Table
from indexspec.files.specs import index_names, load_register

_PASSAGE_COLUMNS = ("status", "line", "page", "section", "text", "reason", "fingerprint")


@click.command()
@click.argument("index", type=INDEX, required=False)
@click.argument("clause", required=False)
@click.option(
    "--document", type=PATH, metavar="FILE", help="Your copy of the guideline, as text or PDF."
)
@click.option("--all", "everything", is_flag=True, help="Show every passage of the document.")
@formats("Default: table, but CSV for a list of clauses that is piped.")
def clauses(
    index: str | None,
    clause: str | None,
    document: Path | None,
    everything: bool,
    output_format: str | None,
) -> None:
    """List clauses, show one in full, or check a copy of the guideline against them.

    With --document, the exit status is 1 if a passage is new, changed, gone, moved or repeated.
    """
    if index and clause is None:
        index, clause = split_clause_id(index)
    if everything and (document is None or clause):
        raise click.UsageError("--all applies only with --document, and without a CLAUSE")
    if index is None:
        if document:
            raise click.UsageError("--document needs an INDEX")
        print_table(_listing(index_names()), output_format)
        return
    check = None if document is None else check_document(index, document)
    if clause is not None and not (check and check.is_other_document):
        passed = _show_clause(index, clause, check, output_format)
    elif check:
        passed = _show_check(check, everything, output_format)
    else:
        print_table(_listing([index]), output_format)
        return
    if not passed:
        raise click.exceptions.Exit(1)


def split_clause_id(word: str) -> tuple[str, str | None]:
    """`index/clause`, as reports print it, in its two parts. Anything else is an INDEX."""
    index, _, clause = word.partition("/")
    is_id = clause and index in index_names() and not Path(word).is_file()
    return (index, clause) if is_id else (word, None)


def _listing(indices: Iterable[str]) -> Table:
    rows = [
        (
            *(clause.id, clause.section, clause.kind),
            " ".join(function.__name__ for function in functions_of(clause.id)),
            *(clause.text, clause.note),
        )
        for name in indices
        for clause in load_register(name).clauses
    ]
    return Table(("clause", "section", "kind", "function", "text", "note"), rows)


def _show_clause(index: str, id: str, check: DocumentCheck | None, form: str | None) -> bool:
    if form == "csv":
        raise click.UsageError("a single clause is no table: use --format table or json")
    found = dossier(index, id, check)
    if form == "json":
        print_json({"format": FORMAT, "value": found})
    else:
        # Not fitted to the terminal, so that an example stays one line to copy.
        print_document("\n".join(map(escaped, dossier_lines(found))).rstrip() + "\n")
    if check and not check.passed:
        print_note(escaped(verdict(check)))
    return check is None or check.passed


def _show_check(check: DocumentCheck, everything: bool, form: str | None) -> bool:
    if form == "json":
        print_json({"format": FORMAT, "passed": check.passed, "value": check})
    elif form == "csv":
        print_table(_passage_table(check.passages if everything else check.findings), form)
        print_note(escaped(verdict(check)))
    else:
        print_report("\n".join(check_lines(check, everything=everything)))
    return check.passed


def _passage_table(passages: Sequence[Passage]) -> Table:
    rows = [
        (*(getattr(x, name) for name in _PASSAGE_COLUMNS), " ".join(x.clauses)) for x in passages
    ]
    return Table((*_PASSAGE_COLUMNS, "clauses"), rows)
