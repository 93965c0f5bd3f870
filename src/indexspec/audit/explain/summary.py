"""An explanation on one screen: the more a day has, the more of it goes into a table."""

from collections.abc import Iterable, Iterator, Sequence

from attrs import evolve

from indexspec.audit.explain import sentences
from indexspec.audit.explain.account import Account
from indexspec.audit.explain.arithmetic import number
from indexspec.audit.explain.parts import Contribution, Derivation, Effect, SecurityHistory
from indexspec.audit.explain.text import POSITIONS, workings_text
from indexspec.audit.plaintext import (
    basis_points,
    columns,
    paragraph,
    price,
    readable,
    sections,
    short_id,
    words,
)
from indexspec.audit.reviews.text import mover_lines, rule
from indexspec.model.clause import exact
from indexspec.model.display import some

_LINES, _LINES_FOR_MORE = 40, 20
_MOVERS, _NAMES, _HISTORY = 3, 6, 3
# Events told in full, events in a table, positions, and formulas for the level (0: its last step).
_LAYOUTS = (
    (4, 8, 5, 2),
    (3, 8, 3, 2),
    (2, 8, 5, 2),
    (2, 6, 2, 2),
    (2, 6, 0, 1),
    (1, 8, 3, 2),
    (1, 6, 2, 1),
    (1, 6, 2, 0),
    (1, 3, 0, 0),
    (1, 0, 0, 0),
)


@exact
def summary_text(day: Account, *, workings: bool = False) -> str:
    """The fullest text that fits. A review, and a security that was asked for, get more room."""
    room = _LINES + _LINES_FOR_MORE * (bool(day.turnover) + bool(day.security))
    for layout in _LAYOUTS:
        text = _text(day, *layout)
        if text.count("\n") + 2 < room:
            break
    value = "not calculated" if day.level.value is None else f"{day.level.value:f}"
    verdict = f"Level on {day.level.date}: {value}."
    if workings:
        return f"{text}\n\n{workings_text(day)}\n\n{verdict}"
    return f"{text}\n\n{verdict} --workings gives the full trace."


def _text(day: Account, in_full: int, listed: int, positions: int, formulas: int) -> str:
    parts: dict[str, Iterable[str]] = {
        f"{day.index} on {day.level.date}": _lines(sentences.lead(day))
    }
    if day.security:
        parts[f"Security {day.security.id}"] = _lines(security_sentences(day, day.security))
    parts["Events"] = (
        *(line for effect in day.told[:in_full] for line in _effect(day, effect)),
        *_further(day, day.told[in_full:], listed),
    )
    clauses = {x.id: x for x in day.clauses}
    for moves in day.turnover:
        parts[f"Review of {moves.date}: {moves}"] = (
            *mover_lines(moves.leaving, clauses, _MOVERS, _NAMES),
            *mover_lines(moves.entering, clauses, 0 if moves.is_start else 1, _NAMES),
        )
    shown = _concerned_first(day)[:positions]
    title = f"Positions, {len(shown)} of {len(day.contributions):,}"
    parts[title] = columns(POSITIONS, map(position_row, shown))
    last_step = [evolve(x, steps=x.steps[-1:]) for x in day.derivations[-1:]]
    derivations = day.derivations[-formulas:] if formulas else last_step
    places = dict.fromkeys(sentences.place(day, x.clause) for x in derivations)
    parts[f"The level, under {' and '.join(places)}"] = (
        line for x in derivations for line in _derivation(x, 2)
    )
    return sections(parts)


def security_sentences(day: Account, own: SecurityHistory) -> Iterator[str]:
    """Whether a security is in, why, and its latest events."""
    if held := own.position:
        value = f"{number(held.shares)} shares at {number(held.price)}"
        yield f"In the index: {value}, a weight of {held.weight:.2%}."
    else:
        yield "Not in the index."
    yield own.reason
    yield from own.figures
    if own.verdict and own.reviewed_on == own.last_review:
        yield rule(own.verdict.clause, {x.id: x for x in day.clauses})
    for x in [x for x in own.events if x.date < day.level.date][-_HISTORY:]:
        yield ": ".join(filter(None, (f"{x.date}, {words(x.kind)}", sentences.changed(x))))


def position_row(x: Contribution) -> tuple[str, ...]:
    """The cells under `POSITIONS`."""
    prices = ("" if y is None else price(y, 8) for y in (x.previous_price, x.price))
    move = "" if x.move is None else f"{x.move:+.2%}"
    return x.id, number(x.shares), *prices, f"{x.weight:.2%}", move, basis_points(x.basket_bp)


def _concerned_first(day: Account) -> list[Contribution]:
    acted_on = [x.id for effect in day.told if not effect.positions for x in effect.events]
    ids = dict.fromkeys([*([day.security.id] if day.security else ()), *acted_on][:_MOVERS])
    ranks = {id: rank for rank, id in enumerate(ids)}
    return sorted(day.contributions, key=lambda x: ranks.get(x.id, len(ranks)))


def _lines(texts: Iterable[str]) -> Iterator[str]:
    return (line for text in texts for line in paragraph(text, 2))


def _effect(day: Account, effect: Effect) -> Iterator[str]:
    yield from paragraph(sentences.happened(day, effect), 2, 2)
    yield from (line for x in effect.derivations for line in _derivation(x, 4))
    yield from paragraph(sentences.on_the_level(day, effect), 4)


def _derivation(derivation: Derivation, indent: int) -> Iterator[str]:
    yield from paragraph(derivation.formula, indent)
    for step in derivation.steps:
        names, _, result = step.rpartition(" = ")
        names, _, numbers = names.rpartition(" = ")
        if len(lines := paragraph(step, indent + 2)) > 1 and names:
            lines = paragraph(names, indent + 2, 4)
            lines += paragraph(f"= {numbers} = {result}", indent + 4, 2)
        yield from lines


def _further(day: Account, effects: Sequence[Effect], most: int) -> Iterator[str]:
    rows = [_row(day, effect) for effect in effects[:most]]
    yield from columns("id|also|of|>before|>after|>points|under", rows)
    if rest := [x.events[0].id or words(x.events[0].kind) for x in effects[most:]]:
        yield from paragraph(f"... and {some(rest, _MOVERS)}; --id ID tells of one.", 2, 2)


def _row(day: Account, effect: Effect) -> tuple[str, ...]:
    x = effect.events[0]
    under = sentences.place(day, x.clause)
    under = under if under.startswith("section") else short_id(x.clause)
    if effect.positions:
        return f"{effect.positions} ids", words(x.kind), x.quantity, "", "", "", under
    change = ["" if y is None else readable(y, 6) for y in (x.before, x.after)]
    points = "" if effect.points is None else "+" * (effect.points > 0) + readable(effect.points, 3)
    return x.id, words(x.kind), words(x.quantity) * any(change), *change, points, under
