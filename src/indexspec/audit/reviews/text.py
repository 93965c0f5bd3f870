"""A review as text: who leaves and enters first, the other candidates next, the outcome last."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Protocol, TypeVar

from indexspec.audit.alternatives import register_of
from indexspec.audit.plaintext import citation, columns, paragraph, sections, words
from indexspec.audit.reviews.figures import Figures
from indexspec.audit.reviews.turnover import Mover, Turnover, gist, turnover_of
from indexspec.engine.loop import Bound
from indexspec.model.clause import exact
from indexspec.model.display import some
from indexspec.model.errors import IndexSpecError
from indexspec.model.register import Clause
from indexspec.model.results import Event, Review, Verdict

Clauses = Mapping[str, Clause]

_MOVERS, _MEMBERS, _NAMES, _FEW = 15, 10, 30, 3


class _Decided(Protocol):
    @property
    def clause(self) -> str: ...


T = TypeVar("T", bound=_Decided)


@exact
def review_text(index: Bound, review: Review, *, whole: bool) -> str:
    """`whole` gives every candidate with every figure."""
    spec, verdicts = index.spec, review.verdicts
    figures, clauses = Figures(spec, verdicts), {x.id: x for x in register_of(spec).clauses}
    members, others = ([x for x in verdicts if x.selected is side] for side in (True, False))
    parts: dict[str, Iterable[str]] = {}
    try:
        moves = turnover_of(index, review)
    except IndexSpecError as error:  # a review may need less data than the levels before it
        parts["Who enters and leaves is not known"] = paragraph(str(error), 2)
        outcome = f"{len(members):,} of {len(verdicts):,} selected"
    else:
        outcome = str(moves)
        most = len(verdicts) + len(moves.leaving) if whole else _MOVERS
        parts["Leaving"] = mover_lines(moves.leaving, clauses, most)
        parts["Entering"] = mover_lines(moves.entering, clauses, 0 if moves.is_start else most)
        parts["Left since the review before"] = _departures(moves, clauses, most)
    if whole:
        parts["Selected"] = _in_full(members, figures, clauses)
        parts["Not selected"] = _in_full(others, figures, clauses)
    else:
        parts["Selected, largest weight first"] = _largest(members)
        parts["Not selected"] = _by_count(others, clauses)
    rest = [] if whole else ["--format table gives every candidate with its figures."]
    last = paragraph(f"{spec.name}, review of {review.date}: {outcome}.", hang=2)
    return "\n\n".join(filter(None, (sections(parts), "\n".join([*rest, *last]))))


def mover_lines(
    movers: Sequence[Mover], clauses: Clauses, most: int, names: int = _NAMES
) -> Iterator[str]:
    """Why the first `most` move, with the text of each deciding clause; the others by name."""
    verb = "enter" if movers and movers[0].weight else "leave"
    for clause, alike in _by_clause(movers[:most]).items():
        for x in alike:
            yield from _heading(x, 2, f" {verb}s")
            yield from (line for text in x.figures for line in paragraph(text, 4, 2))
        yield from paragraph(rule(clause, clauses), 4, 2)
    if rest := [x.id for x in movers[most:]]:
        yield from paragraph(f"{'Also to' if most else 'To'} {verb}: {some(rest, names)}", 2, 2)


def rule(id: str, clauses: Clauses) -> str:
    """A clause's place and its text, as far as they are known."""
    if id not in clauses:
        return id and f"Under {id}."
    return f"Under {citation(clauses[id])}: {clauses[id].text}"


def departure(x: Event, clauses: Clauses) -> str:
    """The event by which a member left between two reviews."""
    place = citation(clauses[x.clause]) if x.clause in clauses else x.clause
    return f"{x.id} on {x.date}: {words(x.kind)}{x.detail and f', {x.detail}'}, under {place}"


def _heading(x: Mover | Verdict, indent: int, verb: str = "") -> list[str]:
    weight = f" at {x.weight:.2%}" if x.weight else ""
    return paragraph(f"{x.id}{verb}{weight}: {x.reason}", indent, 4)


def _departures(moves: Turnover, clauses: Clauses, most: int) -> Iterator[str]:
    for x in moves.departed[:most]:
        yield from paragraph(departure(x, clauses), 2, 4)
    if rest := [x.id for x in moves.departed[most:]]:
        yield from paragraph(f"Also {some(rest, _NAMES)}", 2, 2)


def _largest(members: Sequence[Verdict]) -> Iterator[str]:
    rows = [(x.id, f"{x.weight:.2%}", gist(x.reason)) for x in members[:_MEMBERS]]
    yield from columns("id|>weight|reason", rows)
    if rest := members[_MEMBERS:]:
        yield f"  ... and {len(rest):,} more, with {sum(x.weight for x in rest):.2%} together"


def _by_count(verdicts: Sequence[Verdict], clauses: Clauses) -> Iterator[str]:
    for clause, alike in _by_clause(verdicts).items():
        if len(alike) > _FEW:
            yield from paragraph(f"{len(alike):,} candidates: {some([x.id for x in alike])}", 2, 4)
        else:
            yield from (
                line for x in alike for line in paragraph(f"{x.id}: {gist(x.reason)}", 2, 4)
            )
        yield from paragraph(rule(clause, clauses), 4, 2)


def _in_full(verdicts: Sequence[Verdict], figures: Figures, clauses: Clauses) -> Iterator[str]:
    for clause, alike in _by_clause(verdicts).items():
        yield from paragraph(rule(clause, clauses), 2, 2)
        for x in alike:
            yield from _heading(x, 4)
            deciding = figures.deciding(x)
            labels = tuple(f"{text.partition(': ')[0]}: " for text in deciding)
            others = (text for text in figures.every(x) if not text.startswith(labels))
            yield from (line for text in (*deciding, *others) for line in paragraph(text, 6, 2))


def _by_clause(items: Iterable[T]) -> dict[str, list[T]]:
    found: dict[str, list[T]] = {}
    for item in items:
        found.setdefault(item.clause, []).append(item)
    return found
