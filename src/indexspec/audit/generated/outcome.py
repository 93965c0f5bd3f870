"""What a run comes to, as plain values that can be compared."""

import datetime
from collections.abc import Mapping
from decimal import Context, Decimal

from attrs import frozen

from indexspec.engine.loop import GuidelineClass, bind, calculate
from indexspec.model.data import MarketData
from indexspec.model.errors import IndexSpecError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Result, Review
from indexspec.model.spec import Spec

# Far more than any level shows, and far fewer than the order of a sum can change.
_DIGITS = Context(prec=25)


@frozen(kw_only=True)
class Outcome:
    """Levels and statuses by day, the weights of the holdings, and who each review selected.

    A run that ends in an `IndexSpecError` has only `error`, the name of its class.
    """

    levels: Mapping[datetime.date, Decimal | None] = FrozenMap()
    statuses: Mapping[datetime.date, str] = FrozenMap()
    weights: Mapping[datetime.date, Mapping[str, Decimal]] = FrozenMap()
    verdicts: Mapping[datetime.date, Mapping[str, tuple[bool, Decimal]]] = FrozenMap()
    error: str = ""


def outcome_of(spec: Spec, data: MarketData, guideline: GuidelineClass | None = None) -> Outcome:
    """Run an index without issuing its warnings. Any other error than the library's is raised."""
    try:
        return summary(calculate(bind(spec, data, guideline)))
    except IndexSpecError as error:
        return Outcome(error=type(error).__name__)


def summary(result: Result) -> Outcome:
    """The outcome of a run that gave levels."""
    return Outcome(
        levels={level.date: level.value for level in result.levels},
        statuses={level.date: level.status for level in result.levels},
        weights={
            held.date: {one.id: _DIGITS.plus(one.weight) for one in held.components}
            for held in result.holdings
        },
        verdicts={review.date: verdicts(review) for review in result.reviews},
    )


def verdicts(review: Review) -> dict[str, tuple[bool, Decimal]]:
    """Whether each candidate is selected, and at what weight."""
    return {one.id: (one.selected, _DIGITS.plus(one.weight)) for one in review.verdicts}
