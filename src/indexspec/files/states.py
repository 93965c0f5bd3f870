"""Saved states: versioned JSON with a checksum."""

import hashlib
import json
from os import PathLike
from pathlib import Path

from attrs import evolve

from indexspec.engine.loop import GuidelineClass
from indexspec.engine.state import require_same_spec
from indexspec.files.documents import FORMAT, blamed_on, read_document
from indexspec.files.output import write_file
from indexspec.guidelines.lookup import find_guideline
from indexspec.model.codec import from_plain, to_plain
from indexspec.model.errors import StateError
from indexspec.model.results import State
from indexspec.model.spec import Spec


def save_state(state: State, path: str | PathLike[str]) -> None:
    """Write a state, replacing the file in one step."""
    write_file(Path(path), state_text(state))


def state_text(state: State) -> str:
    """The content of a state's file."""
    if not isinstance(state, State):
        raise StateError(f"a {type(state).__name__} is not a State", remedy="Give result.state")
    plain = to_plain(state)
    document = {"format": FORMAT, "sha256": _checksum(plain), "state": plain}
    return json.dumps(document, indent=1) + "\n"


def state_digest(state: State) -> str:
    """The checksum that a state's file holds."""
    return _checksum(to_plain(state))


def load_state(
    spec: Spec, path: str | PathLike[str], *, guideline: GuidelineClass | None = None
) -> State:
    """Read a state, refusing one that is damaged or comes from another spec."""
    with blamed_on(Path(path), StateError):
        document = read_document(Path(path), "json")
        if document.keys().isdisjoint({"sha256", "state"}):
            raise StateError("this is not a saved state", remedy="Give a file from --save-state")
        if document.get("sha256") != _checksum(document.get("state")):
            raise StateError(
                "this state is damaged: its checksum does not match",
                remedy="Restore it, or run again from the start",
            )
        state = from_plain(document.get("state"), State)
        require_same_spec(state, spec)
        kind = (guideline or find_guideline(spec.guideline)).state_type
        return evolve(state, content=from_plain(state.content, kind))


def _checksum(plain: object) -> str:
    return hashlib.sha256(json.dumps(plain, sort_keys=True, default=repr).encode()).hexdigest()
