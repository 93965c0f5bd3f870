"""Any switch or number of the spec, found by walking its fields."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial
from itertools import combinations
from typing import Any, Literal, NamedTuple, TypeAlias, get_args, get_origin

import attrs

from indexspec.audit.alternatives import other_readings, other_variants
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
from indexspec.audit.reconcile.track import FAILURES
from indexspec.model.spec import Spec

Path: TypeAlias = tuple[Any, ...]

_COST = 3
_APART = ("readings", "variant", "level_places", "base_level")
# These readings do not show in a sharp run, and move a level by so many last digits at most.
_OF_ROUNDING, _DIGITS = ("level_basis", "rounding"), 200
_CALENDARS = ("nyse", "london", "weekdays")
# The lengths of a week, month, quarter or year that guidelines use.
_USUAL = (5, 10, 15, 20, 21, 22, 25, 30, 40, 42, 45, 50, 60, 63, 65, 90, 120, 126, 180)
_YEARS = (250, 251, 252, 255, 256, 260, 261, 360, 365, 366)
_MONTHS, _MOST_PARTS = 12, 8


class _Leaf(NamedTuple):
    path: Path
    name: str
    value: Any
    choices: tuple[object, ...] = ()


def switches(scene: Scene) -> Iterator[Change]:
    """The base level, and each other variant and reading."""
    setup, judge = scene.setup, scene.judge
    spec, level = setup.spec, judge.values[0]
    if scene.n == 0 and judge.days[0] == spec.start and level > 0:
        yield Change(
            kind="base_level",
            description=f"the index starts at {level:f} (--base-level)",
            setup=partial(_set, setup, {("base_level",): level}),
            # It fits the first day by construction, so that day is no evidence.
            cost=one_of(len(level.normalize().as_tuple().digits) ** 10),
            parameter="base_level",
            value=level,
            was=spec.base_level,
        )
    for _, value, other in other_variants(spec):
        description = f"the {value} variant is calculated (--variant {value})"
        yield _switch(setup, other, "variant", "variant", description)
    for switch, value, other in other_readings(spec):
        description = f"another reading is taken (--reading {switch}={value})"
        change = _switch(setup, other, "reading", f"readings.{switch}", description)
        if switch in _OF_ROUNDING and abs(scene.size) < _DIGITS * judge.margin(scene.run):
            yield attrs.evolve(change, is_blunt=True)
        elif scene.rescheduled_since(change.setup) or scene.is_moved_by(change.setup):
            yield change


def _with(setup: Setup, spec: Spec) -> Setup:
    return setup._replace(spec=spec)


def _switch(
    setup: Setup, spec: Spec, kind: Literal["variant", "reading"], name: str, description: str
) -> Change:
    changed = partial(_with, setup, spec)
    return Change(kind=kind, description=description, setup=changed, cost=1, parameter=name)


def daily_parameters(scene: Scene) -> Iterator[Suspect]:
    """Other values for each parameter that bears on every day, such as a fee or a target."""
    setup, leaves = scene.setup, _parameters(scene.setup.spec)
    daily = _moving(setup, leaves, scene.is_moved_daily_by)
    # A limit may have begun to bind only now; a count that mattered before would have shown then.
    counts = [x for x in daily if scene.is_late and not isinstance(x.value, Decimal)]
    cleared = _moving(setup, counts, partial(scene.is_moved_daily_by, after=-LOOK_BACK))
    for leaf in daily:
        yield from _other_values(setup, leaf) if leaf not in cleared else ()
    for leaf in leaves if not scene.is_late else ():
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
    known = [*_scheduling(scene), *_moving(setup, leaves, scene.is_moved_daily_by)]
    for leaf in _moving(setup, [x for x in leaves if x not in known], scene.is_moved_by):
        yield from (beginning(x, scene.lead_in) for x in _other_values(setup, leaf))


def _parameters(spec: Spec) -> list[_Leaf]:
    leaves = (x for x in _leaves(spec, (), "") if x.path[0] not in _APART)
    return [x for x in leaves if x.choices or isinstance(x.value, int | Decimal)]


def _scheduling(scene: Scene) -> Iterator[_Leaf]:
    for leaf in (x for x in _parameters(scene.setup.spec) if not isinstance(x.value, Decimal)):
        nudged = (partial(_set, scene.setup, {leaf.path: x}) for x in _nudges(scene.setup, leaf))
        if any(map(scene.rescheduled, nudged)):
            yield leaf


def _nudges(setup: Setup, leaf: _Leaf) -> list[object]:
    """Values on either side, to see if a parameter matters; only those that the spec allows."""
    values: Sequence[object] = [x for x in leaf.choices if x != leaf.value]
    if not values:
        is_whole = isinstance(leaf.value, int)
        values = [leaf.value - 1, leaf.value + 1] if is_whole else times(leaf.value, "0.5", "1.5")
    return [x for x in values if _is_allowed(setup, {leaf.path: x})]


def _is_allowed(setup: Setup, values: Mapping[Path, object]) -> bool:
    try:
        _set(setup, values)
    except FAILURES:
        return False
    return True


def _moving(
    setup: Setup, leaves: Sequence[_Leaf], moves: Callable[[Callable[[], Setup]], bool]
) -> list[_Leaf]:
    """Those that pass a test. Most do not, so they are tested together and then by halves."""
    nudges = {x.path: _nudges(setup, x) for x in leaves}

    def among(group: Sequence[_Leaf], side: int) -> list[_Leaf]:
        values = {x.path: nudges[x.path][side] for x in group}
        if not group or (_is_allowed(setup, values) and not moves(partial(_set, setup, values))):
            return []
        half = len(group) // 2
        return among(group[:half], side) + among(group[half:], side) if half else list(group)

    found = among([x for x in leaves if nudges[x.path]], 0)
    return found + among([x for x in leaves if nudges[x.path][1:] and x not in found], -1)


def _other_values(setup: Setup, leaf: _Leaf) -> Sequence[Suspect]:
    if isinstance(leaf.value, Decimal):
        return [_solved(setup, leaf)]
    others = [x for x in leaf.choices or _whole_numbers(leaf) if x != leaf.value]
    return [_chosen(setup, leaf, x, len(others)) for x in others]


def _leaves(value: Any, path: Path, name: str, kind: object = None) -> Iterator[_Leaf]:
    if attrs.has(type(value)):
        for x in attrs.fields(type(value)):
            named = f"{name}.{x.name}".lstrip(".")
            yield from _leaves(getattr(value, x.name), (*path, x.name), named, x.type)
    elif isinstance(value, tuple | Mapping):
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _leaves(item, (*path, key), f"{name}[{getattr(item, 'id', key)}]")
        if name.endswith("months") and isinstance(value, tuple):
            turned = (tuple(sorted((x + by) % _MONTHS + 1 for x in value)) for by in (-2, 0))
            yield _Leaf(path, name, value, tuple(turned))
    elif isinstance(value, bool):
        yield _Leaf(path, name, value, (False, True))
    elif get_origin(kind) is Literal:
        yield _Leaf(path, name, value, get_args(kind))
    else:
        yield _Leaf(path, name, value, _CALENDARS if name.endswith("calendar") else ())


def _set(setup: Setup, values: Mapping[Path, object]) -> Setup:
    return setup._replace(spec=_replaced(setup.spec, values))


def _replaced(whole: Any, values: Mapping[Path, object]) -> Any:
    """All values go in at once, as a spec may check them together."""
    if () in values:
        return values[()]
    parts = {}
    for key in {path[0] for path in values}:
        part = whole[key] if isinstance(whole, tuple | Mapping) else getattr(whole, key)
        parts[key] = _replaced(part, {path[1:]: x for path, x in values.items() if path[0] == key})
    if isinstance(whole, tuple):
        return tuple(parts.get(n, item) for n, item in enumerate(whole))
    return {**whole, **parts} if isinstance(whole, Mapping) else attrs.evolve(whole, **parts)


def _whole_numbers(leaf: _Leaf) -> list[int]:
    was = leaf.value
    near = range(1, _MONTHS + 1) if leaf.name.endswith("month") else range(was - 2, was + 3)
    steps = [way * x for x in (5, 10, 50, 100) for way in (1, -1) if 4 * x <= was]
    usual = _YEARS if was in _YEARS else [x for x in _USUAL if was / 2 <= x <= was * 2]
    others = {*near, *usual, *(was + x for x in steps if was not in _YEARS)}
    return sorted(others - {was}, key=lambda x: (abs(x - was), x))


def _chosen(setup: Setup, leaf: _Leaf, value: Any, among: int) -> Change:
    is_number = type(value) is int
    shown = [list(x) if isinstance(x, tuple) else x for x in (value, leaf.value)]
    return Change(
        kind="parameter",
        description=f"{leaf.name} is {shown[0]}, not {shown[1]}",
        setup=partial(_set, setup, {leaf.path: value}),
        cost=_COST + one_of(among) / 2,
        subject=leaf.name,
        parameter=leaf.name,
        value=Decimal(value) if is_number else None,
        was=Decimal(leaf.value) if is_number else None,
    )


def _solved(setup: Setup, leaf: _Leaf, others: Sequence[_Leaf] = ()) -> Unknown:
    """A number; what it gains, any `others` lose in proportion."""
    was, rest = leaf.value, sum(x.value for x in others)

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
            setup=partial(_set, setup, {leaf.path: value, **values}),
            cost=_COST + bool(others),
            subject=leaf.name,
            parameter=leaf.name,
            value=value,
            was=was,
        )

    probes = times(was, "1.1", "0.9", "1.01", "0.99", "1.5", "0.5")
    likely = [rest] if len(others) == 1 else [Decimal(0), *slips(was)]
    return Unknown(was=was, change=change, probes=probes, likely=likely)


def _shares_of_a_whole(setup: Setup, leaf: _Leaf, leaves: Sequence[_Leaf]) -> Iterator[Unknown]:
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
