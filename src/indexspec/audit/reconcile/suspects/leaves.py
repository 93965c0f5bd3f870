"""The parameters of any spec, found by walking its fields, and which of them matter."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, Literal, NamedTuple, TypeAlias, get_args, get_origin

import attrs

from indexspec.audit.reconcile.runs import Setup
from indexspec.audit.reconcile.suspects.changes import times
from indexspec.audit.reconcile.track import FAILURES

Path: TypeAlias = tuple[Any, ...]

MONTHS = 12
_CALENDARS = ("nyse", "london", "weekdays")


class Leaf(NamedTuple):
    """A parameter: where it is in the spec, its dotted name, and its `choices` if it has few."""

    path: Path
    name: str
    value: Any
    choices: tuple[object, ...] = ()


def leaves_of(value: Any, path: Path = (), name: str = "", kind: object = None) -> Iterator[Leaf]:
    """Every parameter of a spec, or of the part of one at `path`."""
    if attrs.has(type(value)):
        for x in attrs.fields(type(value)):
            named = f"{name}.{x.name}".lstrip(".")
            yield from leaves_of(getattr(value, x.name), (*path, x.name), named, x.type)
    elif isinstance(value, tuple | Mapping):
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from leaves_of(item, (*path, key), f"{name}[{getattr(item, 'id', key)}]")
        if name.endswith("months") and isinstance(value, tuple):
            turned = (tuple(sorted((x + by) % MONTHS + 1 for x in value)) for by in (-2, 0))
            yield Leaf(path, name, value, tuple(turned))
    elif isinstance(value, bool):
        yield Leaf(path, name, value, (False, True))
    elif get_origin(kind) is Literal:
        yield Leaf(path, name, value, get_args(kind))
    else:
        yield Leaf(path, name, value, _CALENDARS if name.endswith("calendar") else ())


def with_values(setup: Setup, values: Mapping[Path, object]) -> Setup:
    """The setup with other values in its spec."""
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


def _is_allowed(setup: Setup, values: Mapping[Path, object]) -> bool:
    try:
        with_values(setup, values)
    except FAILURES:
        return False
    return True


def nudges(setup: Setup, leaf: Leaf) -> list[object]:
    """Values on either side, to see if a parameter matters; only those that the spec allows."""
    values: Sequence[object] = [x for x in leaf.choices if x != leaf.value]
    if not values:
        is_whole = isinstance(leaf.value, int)
        values = [leaf.value - 1, leaf.value + 1] if is_whole else times(leaf.value, "0.5", "1.5")
    return [x for x in values if _is_allowed(setup, {leaf.path: x})]


def moving(
    setup: Setup, leaves: Sequence[Leaf], moves: Callable[[Callable[[], Setup]], bool]
) -> list[Leaf]:
    """Those that pass a test. Most do not, so they are tested together and then by halves."""
    nudged = {x.path: nudges(setup, x) for x in leaves}

    def among(group: Sequence[Leaf], side: int) -> list[Leaf]:
        values = {x.path: nudged[x.path][side] for x in group}
        if not group or (
            _is_allowed(setup, values) and not moves(partial(with_values, setup, values))
        ):
            return []
        half = len(group) // 2
        return among(group[:half], side) + among(group[half:], side) if half else list(group)

    found = among([x for x in leaves if nudged[x.path]], 0)
    return found + among([x for x in leaves if nudged[x.path][1:] and x not in found], -1)
