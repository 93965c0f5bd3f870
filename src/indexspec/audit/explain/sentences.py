"""One day in plain sentences, for a terminal, a page and a notebook alike."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from indexspec.audit.alternatives import distance_bp
from indexspec.audit.explain.account import Account
from indexspec.audit.explain.arithmetic import number
from indexspec.audit.explain.parts import Effect, InputRow
from indexspec.audit.plaintext import basis_points, citation, readable, words
from indexspec.model.display import counted, some
from indexspec.model.results import Event

_FEW = 3
_QUANTITIES = {"previous_nav": "previous NAV"}
_UNSAID = ("date", "id", "reason", "announced", "kind")


def outcome(day: Account) -> str:
    """The level, its status and its move."""
    level, previous = day.level, day.previous
    if level.value is None:
        last = f"; the last was {previous.value:f} on {previous.date}" if previous else ""
        return f"No level was calculated{last}."
    text = f"Level {level.value:f} ({level.status}{', back-tested' * level.backtested})"
    if previous is None or previous.value is None:
        return f"{text}, the first of the run."
    change, since = level.value - previous.value, f"{previous.value:f} on {previous.date}"
    if not change:
        return f"{text}, unchanged from {previous.date}."
    size = basis_points(distance_bp(level.value, previous.value))
    move = f"{'up' if change > 0 else 'down'} {readable(abs(change), 4)} points"
    return f"{text}, {move}{size and f' ({size} bp)'} from {since}."


def lead(day: Account) -> Iterator[str]:
    """What happened, what moved the level, and what else a reader should know."""
    yield f"{outcome(day)} {_happenings(day)} {_price_moves(day)}".strip()
    earlier = day.previous.layers if day.previous else {}
    layers = [
        f"{words(name)} {readable(value, 6)}"
        + (f" (was {readable(earlier[name], 6)})" if earlier.get(name, value) != value else "")
        for name, value in day.level.layers.items()
    ]
    if layers:
        yield f"Behind the level: {', '.join(layers)}."
    if asides := " ".join(_asides(day)):
        yield asides


def _happenings(day: Account) -> str:
    kinds: dict[str, dict[str, None]] = {}
    # A run that begins within a quarter also records the reset from which it accrues.
    for effect in (x for x in day.told if x.events[0].date >= day.level.date):
        ids = filter(None, [_subject(effect)])
        kinds.setdefault(_kind(effect), {}).update(dict.fromkeys(ids))
    named = [kind + (f" ({some([*ids], _FEW)})" if ids else "") for kind, ids in kinds.items()]
    return f"That day: {'; '.join(named)}." if named else "No event changed the index."


def _price_moves(day: Account) -> str:
    moved = [(x.id, x.basket_bp) for x in day.contributions if x.basket_bp]
    rest = "" if day.contributions_complete else f"; the rest is due to {day.other_cause}"
    if not moved:
        return f"Prices did not move the basket{rest}." if day.previous else ""
    total = basis_points(sum((bp for _, bp in moved), Decimal(0)))
    most = " and ".join(f"{id} ({basis_points(bp)})" for id, bp in moved[:2])
    return f"Prices moved the basket by {total} bp, most of all {most}{rest}."


def _asides(day: Account) -> Iterator[str]:
    if passed := [f"{words(x.kind)} of {x.values['id']}" for x in _passed_by(day)]:
        yield f"The index made no adjustment that day for the {some(passed, _FEW)}."
    if halted := [x.values.get("id", "the market") for x in day.rows if x.table == "disruptions"]:
        yield f"A disruption is on file for {some(halted, _FEW)}."
    others = [
        f"{x.reading.switch}={value} gives {'no level' if level is None else f'{level:f}'}"
        for x in day.readings
        for value, level in x.changed_by.items()
        if level != day.level.value
    ]
    if others:
        yield f"Read otherwise, {some(others, 2)}."
    if codes := Counter(x.code for x in day.warnings):
        yield f"{counted(codes.total(), 'warning')}: {some([*codes], _FEW)}."


def _passed_by(day: Account) -> Iterator[InputRow]:
    """The day's actions of members that brought no event, as a dividend in a price index."""
    events = [x for effect in day.told if not effect.positions for x in effect.events]
    acted_on, sources = {x.id for x in events}, {x.source for x in events if x.source}
    held = {x.id for x in day.contributions if x.previous_shares} - acted_on
    for row in day.rows:
        id, other, date = map(row.values.get, ("id", "other", "date"))
        is_due = row.table == "actions" and date == day.level.date and id in held
        if is_due and row.source not in sources and other not in acted_on:
            yield row


def place(day: Account, clause: str) -> str:
    """Where a clause stands in the guideline."""
    return next((citation(x) for x in day.clauses if x.id == clause), clause)


def happened(day: Account, effect: Effect) -> str:
    """What an event was, and what it changed under which section."""
    first = effect.events[0]
    title, under = (
        _kind(effect).capitalize(),
        first.clause and f", under {place(day, first.clause)}",
    )
    if effect.positions:
        count = counted(effect.positions, "position")
        return f"{title}{under}: new shares for {count}. For one, {changed(first)}."
    given = "; ".join(map(_terms, effect.rows)) or str(first.source or "")
    changes = "; ".join(filter(None, map(changed, effect.events)))
    title = f"{subject}, {_kind(effect)}" if (subject := _subject(effect)) else title
    title += f" of {first.date}" * (first.date < day.level.date)
    text = f"{title}{given and f' ({given})'}{under}"
    return f"{text}{changes and f': {changes}'}."


def changed(event: Event) -> str:
    """One quantity from its old value to its new, with the event's detail."""
    if event.after is None:
        return event.detail
    name = f"the {_QUANTITIES.get(event.quantity) or words(event.quantity)}"
    name += f" of {event.id}" if event.id else ""
    if event.before == event.after:
        text = f"{name} stayed at {number(event.after)}"
    elif event.before is None:
        text = f"{name} became {number(event.after)}"
    else:
        text = f"{name} went from {number(event.before)} to {number(event.after)}"
    return f"{text} ({event.detail})" if event.detail else text


def on_the_level(day: Account, effect: Effect) -> str:
    """What an event did to the level, as far as that was measured."""
    first, level = effect.events[0], day.level.value
    if level is None:
        return "The day has no level."
    if effect.measured:
        return f"{_contribution(day, effect)} {_without(effect, level)}".strip()
    if day.previous is None:
        return ""
    if first.source is None and first.quantity in ("shares", "divisor") and first.after is not None:
        if day.contributions_complete:
            return "This did not itself move the level: prices account for the day's whole move."
        return "Prices do not account for the day's whole move, so this may have moved the level."
    return _contribution(day, effect) or "Its effect on the level was not measured apart."


def _contribution(day: Account, effect: Effect) -> str:
    for x in day.contributions:
        if x.id == effect.events[0].id and x.move is not None and x.shares:
            share = f"{basis_points(x.basket_bp)} bp of the basket"
            adjusted = "" if effect.events[0].after is None else "So adjusted, "
            return f"{adjusted}{x.id} returned {x.move:+.2%}, or {share}."
    return ""


def _without(effect: Effect, level: Decimal) -> str:
    if effect.points is None or effect.level_without is None:
        return "Without it the day could not be calculated."
    if not effect.points:
        return "Without it the level would be the same."
    side = "lower" if effect.points > 0 else "higher"
    other = f"{effect.level_without:.{max(0, -int(level.as_tuple().exponent))}f}"
    return (
        f"Without it the level would be {readable(abs(effect.points), 3)} points {side}: {other}."
    )


def _kind(effect: Effect) -> str:
    kind = effect.events[0].kind
    return "new divisor" if kind == "divisor" else words(kind)


def _subject(effect: Effect) -> str:
    """The security whose row it is: in a spin-off, the parent."""
    id = "" if effect.positions else effect.events[0].id
    return str(effect.rows[0].values.get("id", id)) if effect.rows else id


def _terms(row: InputRow) -> str:
    cells = (
        f"{words(name)} {number(x) if isinstance(x, Decimal) else x}"
        for name, x in row.values.items()
        if name not in _UNSAID and x != "" and isinstance(x, Decimal | str)
        if x or name == "amount"
    )
    return ", ".join((*cells, *([f"from {row.source}"] if row.source else ())))
