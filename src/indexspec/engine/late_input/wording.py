"""The warning about a row that came too late."""

import datetime

from indexspec.model.errors import Source
from indexspec.model.results import Caution, State
from indexspec.model.spec import Spec


def too_late(
    what: str, day: datetime.date, id: str, source: Source | None, state: State, spec: Spec
) -> Caution:
    """Says `what` happened to the rows of a day, and from where to run again."""
    again = f"from {day}: resume from a state before it" if day > spec.start else "from the start"
    message = f"{what} after the state of {state.date} had passed this day, so run again {again}"
    return Caution(code="late-input", message=message, date=day, id=id, source=source)
