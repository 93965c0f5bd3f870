"""Another value for any parameter of the spec."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import combinations
from typing import Any

from indexspec.audit.reconcile.runs import Setup
from indexspec.audit.reconcile.scene import LOOK_BACK, Scene
from indexspec.audit.reconcile.suspects.changes import (
    Change,
    Suspect,
    Unknown,
    beginning,
    instead,
    one_of,
    slips,
    times,
    written,
)
from indexspec.audit.reconcile.suspects.leaves import (
    MONTHS,
    Leaf,
    Path,
    leaves_of,
    moving,
    nudges,
    with_values,
)
from indexspec.model.spec import Spec

_COST = 3
_APART = ("readings", "variant", "level_places", "base_level")
# The lengths of a week, month, quarter or year that guidelines use.
_USUAL = (5, 10, 15, 20, 21, 22, 25, 30, 40, 42, 45, 50, 60, 63, 65, 90, 120, 126, 180)
_YEARS = (250, 251, 252, 255, 256, 260, 261, 360, 365, 366)
_MOST_PARTS = 8


def daily_parameters(scene: Scene) -> Iterator[Suspect]:
    """Other values for each parameter that bears on every day, such as a fee or a target."""
    setup, leaves = scene.setup, _parameters(scene.setup.spec)
    daily = moving(setup, leaves, scene.is_moved_daily_by)
    # A limit may have begun to bind only now; a count that mattered before would have shown then.
    counts = [x for x in daily if scene.is_late and not isinstance(x.value, Decimal)]
    cleared = moving(setup, counts, partial(scene.is_moved_daily_by, after=-LOOK_BACK))
    # One solution costs less than all the values of a whole number, so those come last.
    for leaf in sorted(daily, key=lambda x: not isinstance(x.value, Decimal)):
        if leaf not in cleared:
            yield from _other_values(setup, leaf)
    if not scene.is_late:
        for leaf in leaves:
            yield from _shares_of_a_whole(setup, leaf, leaves)


def schedules(scene: Scene) -> Iterator[Suspect]:
    """Other values that move a scheduled day near the break."""
    for leaf in _scheduling(scene):
        for other in _other_values(scene.setup, leaf):
            if isinstance(other, Change) and (since := scene.rescheduled_since(other.setup)):
                yield beginning(other, since)


def occasional_parameters(scene: Scene) -> Iterator[Suspect]:
    """Other values for each parameter that bears on this break only, as those of a review do."""
    setup, leaves = scene.setup, _parameters(scene.setup.spec)
    known = [*_scheduling(scene), *moving(setup, leaves, scene.is_moved_daily_by)]
    for leaf in moving(setup, [x for x in leaves if x not in known], scene.is_moved_by):
        yield from (beginning(x, scene.lead_in) for x in _other_values(setup, leaf))


def _parameters(spec: Spec) -> list[Leaf]:
    leaves = (x for x in leaves_of(spec) if x.path[0] not in _APART)
    return [x for x in leaves if x.choices or isinstance(x.value, int | Decimal)]


def _scheduling(scene: Scene) -> Iterator[Leaf]:
    for leaf in (x for x in _parameters(scene.setup.spec) if not isinstance(x.value, Decimal)):
        nudged = (
            partial(with_values, scene.setup, {leaf.path: x}) for x in nudges(scene.setup, leaf)
        )
        if any(map(scene.rescheduled, nudged)):
            yield leaf


def _other_values(setup: Setup, leaf: Leaf) -> Sequence[Suspect]:
    if isinstance(leaf.value, Decimal):
        return [_solved(setup, leaf)]
    others = [x for x in leaf.choices or _whole_numbers(leaf) if x != leaf.value]
    return [_chosen(setup, leaf, x, len(others)) for x in others]


def _whole_numbers(leaf: Leaf) -> list[int]:
    was = leaf.value
    near = range(1, MONTHS + 1) if leaf.name.endswith("month") else range(was - 2, was + 3)
    steps = [way * x for x in (5, 10, 50, 100) for way in (1, -1) if 4 * x <= was]
    usual = _YEARS if was in _YEARS else [x for x in _USUAL if was / 3 <= x <= was * 3]
    others = {*near, *usual, *(was + x for x in steps if was not in _YEARS)}
    others |= {1} if was <= _USUAL[0] else set()  # a period of days taken in one
    return sorted(others - {was}, key=lambda x: (abs(x - was), x))


def _chosen(setup: Setup, leaf: Leaf, value: Any, among: int) -> Change:
    is_number = type(value) is int
    shown = [list(x) if isinstance(x, tuple) else x for x in (value, leaf.value)]
    return Change(
        kind="parameter",
        description=f"{leaf.name} is {shown[0]}, not {shown[1]}",
        setup=partial(with_values, setup, {leaf.path: value}),
        cost=_COST + one_of(among) / 2,
        subject=leaf.name,
        parameter=leaf.name,
        value=Decimal(value) if is_number else None,
        was=Decimal(leaf.value) if is_number else None,
    )


def _solved(setup: Setup, leaf: Leaf, others: Sequence[Leaf] = ()) -> Unknown:
    """A number; what it gains, any `others` lose in proportion."""
    was, rest = leaf.value, sum((x.value for x in others), Decimal(0))

    def change(value: Decimal) -> Change:
        values = {x.path: round(x.value * (1 + (was - value) / rest), 20) for x in others}
        description = f"{leaf.name} is {instead(value, was)}"
        if others:
            values[others[0].path] += rest + was - value - sum(values.values())
            pair = f"{others[0].name} is {written(values[others[0].path], others[0].value)}"
            description += f", and {pair if len(others) == 1 else 'the others are scaled to fit'}"
        return Change(
            kind="weight" if others else "parameter",
            description=description,
            setup=partial(with_values, setup, {leaf.path: value, **values}),
            cost=_COST + bool(others),
            subject=leaf.name,
            parameter=leaf.name,
            value=value,
            was=was,
        )

    probes = times(was, "1.1", "0.9", "1.01", "0.99", "1.5", "0.5")
    likely = [rest] if len(others) == 1 else [Decimal(0), *slips(was)]
    return Unknown(was=was, change=change, probes=probes, likely=likely)


def _shares_of_a_whole(setup: Setup, leaf: Leaf, leaves: Sequence[Leaf]) -> Iterator[Unknown]:
    """Weights that sum to 1 cannot change alone."""

    def pattern(path: Path) -> Path:
        return tuple(key for key in path if not isinstance(key, int))

    parts = [
        x for x in leaves if pattern(x.path) == pattern(leaf.path) and x.value and not x.choices
    ]
    if (
        leaf in parts
        and isinstance(leaf.value, Decimal)
        and 1 < len(parts) <= _MOST_PARTS
        and sum(x.value for x in parts) == 1
    ):
        yield from (_solved(setup, x, [y]) for x, y in combinations(parts, 2) if x is leaf)
        if len(parts) > 2:
            yield _solved(setup, leaf, [x for x in parts if x is not leaf])
