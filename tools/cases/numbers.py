"""Each number of a built-in spec, made too low, too high, and such that its rule does nothing."""

import copy
import math
import re
from collections.abc import Iterator
from decimal import Decimal
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

import attrs

from indexspec import Case, load_spec
from indexspec.audit.reconcile.suspects.leaves import Path, leaves_of

Number = int | Decimal

_SET_BY_A_CASE = ("format", "base_level")
_MONTH, _PLACES = re.compile(r"months\.\d|\.month$"), re.compile("places")
_CEILING = re.compile(
    r"max_|\.(cap|cap_per_addv|ladder.\d|others|components|pool|ranked|etp_limit)$"
)
_NIL_IF_OMITTED = re.compile(
    r"min_|(above|below|floor|margin|(?<!from_)lag|notice|factor|deduction|buffer)$"
)
_LARGEST_COUNT = 999

# docs/conformance.md says why no level shows these.
_UNSEEN = (
    *("level_places higher", "level_places omitted", "places.cap_factor *"),
    *("basket.base_level *", "history.*_value *"),
    *("publication_lag *", "min_fund_assets *", "committee.*"),
    *("*.methodology_notice *", "*.action_notice *", "periods.price_decision *"),
)
_UNSEEN_IN = {
    "armada-reit": [
        f"weighting.{key} {how}"
        for key in ("cap", "ladder.0", "ladder.1")
        for how in ("higher", "omitted")
    ],
    "defense-7-er": ["screens.addv_days *"],
}


class WrongNumber(NamedTuple):
    """A fault: the engine has another value at one place of the spec."""

    path: Path
    value: Number

    def __call__(self, case: Case) -> Case:
        wrong = attrs.evolve(case, spec=_replaced(case.spec, self.path, self.value))
        object.__setattr__(wrong, "data", case.data)  # which spares reading the tables again
        return wrong


def wrong_numbers(index: str) -> dict[str, WrongNumber]:
    """By names such as `weighting.cap lower`."""
    found = {}
    for path, _, value, _ in leaves_of(load_spec(index)):
        key = ".".join(map(str, path))
        if type(value) in (int, Decimal) and key not in _SET_BY_A_CASE:
            found |= {f"{key} {how}": WrongNumber(path, x) for how, x in _wrong(key, value)}
    return found


def is_unseen(index: str, name: str) -> bool:
    """Whether a wrong number is known to move no level under the built-in readings."""
    return any(fnmatchcase(name, x) for x in (*_UNSEEN, *_UNSEEN_IN.get(index, ())))


def _wrong(key: str, value: Number) -> Iterator[tuple[str, Number]]:
    """A count is off by one, and any other number by a tenth of itself."""
    is_count = isinstance(value, int) and value <= _LARGEST_COUNT
    step = 1 if is_count else type(value)(Decimal(value or 1) / 10)
    least, most = (1, 12) if _MONTH.search(key) else (0, math.inf)
    if value - step >= least:
        yield "lower", value - step
    if value + step <= most:
        yield "higher", value + step
    if _PLACES.search(key):
        yield "omitted", 25
    elif _CEILING.search(key):
        yield "omitted", value * 1000
    elif _NIL_IF_OMITTED.search(key):
        yield "omitted", value * 0


def _replaced(whole: Any, path: Path, value: object) -> Any:
    """Without the spec's own checks, which another engine does not have."""
    if not path:
        return value
    step, rest = path[0], path[1:]
    if isinstance(step, int):
        return (*whole[:step], _replaced(whole[step], rest, value), *whole[step + 1 :])
    changed = copy.copy(whole)
    object.__setattr__(changed, step, _replaced(getattr(whole, step), rest, value))
    return changed
