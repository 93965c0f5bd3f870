"""The fingerprints that go from one state to the next."""

import datetime
from collections.abc import Mapping

from indexspec.engine.binding import Bound, parts_of
from indexspec.engine.late_input import fingerprints
from indexspec.engine.late_input.comparing import Comparison
from indexspec.engine.late_input.fingerprints import Prints
from indexspec.engine.late_input.format_1 import late_events
from indexspec.engine.late_input.tables import Tables
from indexspec.engine.normalising.showing import Shown
from indexspec.model.clause import exact
from indexspec.model.codec import from_plain
from indexspec.model.deferred import Deferred
from indexspec.model.results import Caution, State

# Beside the tables: the first day with fingerprints, if a state descends from one of format 1.
_SINCE = "since"


class PassedRows:
    """The rows that a run passes. `late_input` warns of changes to those passed before it."""

    def __init__(self, index: Bound, resume: State | None) -> None:
        inner, ids, given = parts_of(index)
        self._tables, self._since = Tables(index), datetime.date.min
        self._kept: Mapping[str, Prints] = {}
        self.late_input: list[Caution] = []
        if resume is None:
            return
        if resume.passed is None:
            following = resume.date + datetime.timedelta(days=1)
            self._since = min(given.require_prices().dates[0], following)
            found = late_events(index, resume)
        else:
            self._since = from_plain(resume.passed.get(_SINCE, self._since), datetime.date)
            comparison = Comparison(inner, self._tables, resume, resume.passed, self._since)
            self._kept, found = comparison.not_supplied, comparison.changes()
        in_order = sorted(found, key=lambda x: (x.date, x.message))
        self.late_input = list(map(Shown(ids, resume.date).caution, in_order))

    def up_to(self, day: datetime.date) -> Mapping[str, str]:
        """The fingerprints for the state of a day, taken only if it is saved or resumed."""
        return Deferred(self._texts, day)

    @exact
    def _texts(self, day: datetime.date) -> dict[str, str]:
        texts = {_SINCE: str(self._since)} if self._since > datetime.date.min else {}
        for name in self._tables.names:
            if prints := {**self._tables.prints(name, day), **self._kept.get(name, {})}:
                texts[name] = fingerprints.written(prints)
        return texts
