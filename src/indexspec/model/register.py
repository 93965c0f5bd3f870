"""The clause register: every rule of a guideline, and how its unclear places are read."""

from collections.abc import Mapping
from typing import Literal

from attrs import frozen

from indexspec.model.errors import InputError, suggestion
from indexspec.model.fields import Id, Text, checked
from indexspec.model.frozenmap import FrozenMap

ClauseKind = Literal["calculated", "determined", "informational", "reading"]


@frozen(kw_only=True, field_transformer=checked)
class Clause:
    """One testable rule, in paraphrase.

    `note` says why an informational clause has nothing to calculate, or through which input the
    decision of a determined clause is given. A rule of kind `reading` is not in the guideline: it
    fills a gap, which `note` names, and has an id so that functions and events can cite it.
    """

    id: Id
    section: Text
    kind: ClauseKind
    text: Text
    note: str = ""

    def __attrs_post_init__(self) -> None:
        if self.kind != "calculated" and not self.note:
            raise InputError(f"the {self.kind} clause {self.id} needs a note")


@frozen(kw_only=True, field_transformer=checked)
class Reading:
    """An ambiguity or erratum, and the reading taken.

    `switch` names the field of the spec's readings that selects one of the `alternatives`.
    """

    id: Id
    clause: Id
    kind: Literal["ambiguity", "erratum"] = "ambiguity"
    question: Text
    default: Text
    reason: Text
    switch: str = ""
    alternatives: Mapping[str, str] = FrozenMap()

    def __attrs_post_init__(self) -> None:
        if bool(self.switch) != bool(self.alternatives):
            raise InputError(f"the reading {self.id} needs a switch and alternatives, or neither")


@frozen(kw_only=True, field_transformer=checked)
class Register:
    """All clauses and readings of one guideline. Clause ids are in full: `index/id`."""

    guideline: Id
    title: Text
    version: Text
    clauses: tuple[Clause, ...]
    readings: tuple[Reading, ...] = ()

    def clause(self, id: str) -> Clause:
        """The clause with that id."""
        for clause in self.clauses:
            if clause.id == id:
                return clause
        remedy = suggestion(id, (clause.id for clause in self.clauses))
        raise InputError(f"there is no clause '{id}'", remedy=remedy)
