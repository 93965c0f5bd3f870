"""Where a user's spec differs from the one that holds the guideline's parameters."""

from collections.abc import Iterator
from decimal import Decimal

from attrs import frozen

from indexspec.audit.comparison import differences
from indexspec.model.codec import Json, to_plain
from indexspec.model.spec import Spec

# The guideline defines each variant, and its text allows each reading.
CHOICES = ("variant", "readings")


@frozen(kw_only=True)
class Departure:
    """A parameter such as `volatility.target`, with both values. None stands for no value."""

    parameter: str
    guideline: Json
    given: Json

    @property
    def is_choice(self) -> bool:
        """Whether the guideline leaves it open, as it does a variant or a reading."""
        return self.parameter.partition(".")[0] in CHOICES


def departures(built_in: Spec, given: Spec) -> tuple[Departure, ...]:
    """Each parameter that differs. The name of a spec is no parameter."""
    found = _departures(to_plain(built_in), to_plain(given), "")
    return tuple(one for one in found if one.parameter != "name")


def _departures(ours: Json, theirs: Json, name: str) -> Iterator[Departure]:
    if _equal(ours, theirs):
        return
    if isinstance(ours, dict) and isinstance(theirs, dict):
        for key in ours | theirs:
            yield from _departures(ours.get(key), theirs.get(key), f"{name}.{key}".lstrip("."))
    elif isinstance(ours, list) and isinstance(theirs, list):
        yield from _in_lists(ours, theirs, name)
    else:
        yield Departure(parameter=name, guideline=ours, given=theirs)


def _in_lists(ours: list[Json], theirs: list[Json], name: str) -> Iterator[Departure]:
    if len(ours) == len(theirs):
        for number, (one, other) in enumerate(zip(ours, theirs, strict=True), 1):
            yield from _departures(one, other, f"{name}[{number}]")
        return
    dropped, added = _lacking(ours, theirs), _lacking(theirs, ours)
    yield from (Departure(parameter=f"{name}[]", guideline=x, given=None) for x in dropped)
    yield from (Departure(parameter=f"{name}[]", guideline=None, given=x) for x in added)
    if not dropped and not added:  # an item stands twice
        yield Departure(parameter=name, guideline=ours, given=theirs)


def _lacking(items: list[Json], others: list[Json]) -> list[Json]:
    return [one for one in items if not any(_equal(one, other) for other in others)]


def _equal(one: Json, other: Json) -> bool:
    """0.04 is 0.040, and 100 is 1E+2."""
    if isinstance(one, dict) and isinstance(other, dict) and one.keys() != other.keys():
        return False
    return one == other or not differences(one, other, tolerance=Decimal(0))
