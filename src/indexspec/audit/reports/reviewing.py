"""The reviews of a run's report: who leaves and enters, and then every candidate."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from indexspec.audit.reports import listings
from indexspec.audit.reports.listings import Row
from indexspec.audit.reviews.figures import Figures
from indexspec.audit.reviews.text import Clauses, departure, rule
from indexspec.audit.reviews.turnover import Mover, Turnover, turnover
from indexspec.model.results import Result, Review, Verdict
from indexspec.model.spec import Spec

OWN_FILES = ("answers.css", "sorting.js")

_OUTCOMES = ("leaves", "enters", "stays", "out")


class Side(NamedTuple):
    """Those who leave or those who enter, each with the text of its deciding clause."""

    name: str
    movers: Sequence[tuple[Mover, str]]


class Sheet(NamedTuple):
    """One review. `left_out` counts the candidates beyond the page's limit."""

    moves: Turnover
    sides: Sequence[Side]
    departed: Sequence[str]
    columns: Sequence[str]
    rows: Sequence[Row]
    cited: Sequence[tuple[str, str]]
    left_out: int


def sides(moves: Turnover, clauses: Clauses) -> list[Side]:
    """The sides that have anybody. The first members are in no sense a change."""
    named = {"leaves": moves.leaving, "enters": () if moves.is_start else moves.entering}
    return [
        Side(name, [(x, rule(x.clause, clauses)) for x in movers])
        for name, movers in named.items()
        if movers
    ]


def sheets(spec: Spec, result: Result, clauses: Clauses) -> Iterator[Sheet]:
    """The latest review first."""
    room, last = listings.MOST_ROWS, result.holdings[-1] if result.holdings else None
    for review in reversed(result.reviews):
        moves = turnover(spec, review, result.reviews, result.changes, last)
        sheet = _sheet(spec, review, moves, clauses, room)
        room -= len(sheet.rows)
        yield sheet


def _sheet(spec: Spec, review: Review, moves: Turnover, clauses: Clauses, room: int) -> Sheet:
    outcomes = {x.id: "enters" for x in moves.entering} | {x.id: "leaves" for x in moves.leaving}

    def outcome(x: Verdict) -> str:
        return outcomes.get(x.id) or ("stays" if x.selected else "out")

    absent = [
        Verdict(id=x.id, selected=False, clause="", reason=x.reason)
        for x in moves.leaving
        if not x.clause
    ]
    everyone = sorted((*review.verdicts, *absent), key=lambda x: _OUTCOMES.index(outcome(x)))
    shown = everyone[:room]
    figures = Figures(spec, shown)
    rows = [
        (
            *(x.id, outcome(x), f"{x.weight * 100:.4f}" if x.selected else ""),
            *(listings.clause_name(x.clause), x.reason),
            *(figures.cell(name, x.figures.get(name)) for name in figures.named),
        )
        for x in shown
    ]
    return Sheet(
        moves=moves,
        sides=sides(moves, clauses),
        departed=[departure(x, clauses) for x in moves.departed],
        columns=(
            "Id",
            "Outcome",
            "Weight (%)",
            "Clause",
            "Reason",
            *map(figures.heading, figures.named),
        ),
        rows=rows,
        cited=listings.cited((x.clause for x in shown), clauses),
        left_out=len(everyone) - len(shown),
    )
