"""Saved states: versioned JSON with a checksum."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from attrs import evolve

from indexspec.engine.loop import GuidelineClass
from indexspec.engine.state import require_same_spec
from indexspec.files.documents import blamed_on, read_document
from indexspec.files.output import pending_file
from indexspec.guidelines.lookup import find_guideline
from indexspec.model.codec import Json, from_plain, to_plain
from indexspec.model.errors import InputError, Source, StateError
from indexspec.model.results import State
from indexspec.model.spec import Spec

# Format 2 added `memory` and `passed`. A state of format 1 opens without them.
_FORMAT = 2


def save_state(state: State, path: str | PathLike[str], *, forward_only: bool = False) -> None:
    """Write a state, replacing the file in one step.

    With `forward_only`, a file that holds a later day stays, and that is a `StateError`.
    """
    with StateFile(Path(path), may_go_back=not forward_only).saving(state):
        pass


class StateFile:
    """Where a run will save its state. It never replaces a later one that was saved meanwhile."""

    def __init__(self, path: Path, *, may_go_back: bool = True) -> None:
        self._path = path
        # Going back over the state that was there from the outset is how a correction is made.
        self._replaceable = self._stored() if may_go_back else None

    @contextmanager
    def saving(self, state: State) -> Iterator[None]:
        """Save a state if the block succeeds."""
        text = state_text(state)

        def require_not_overtaken() -> None:
            stored = self._stored()
            if stored and stored != self._replaceable and stored.date > str(state.date):
                raise StateError(
                    f"another run has saved the state of {stored.date}, so that of {state.date} "
                    "is not saved",
                    Source(file=str(self._path)),
                    "Resume from it, or save under another name",
                )

        require_not_overtaken()
        with pending_file(self._path, text, require_not_overtaken):
            yield

    def _stored(self) -> "_Stored | None":
        with suppress(InputError, OSError):
            if self._path.is_file():
                status = self._path.stat()
                state = read_document(self._path, "json", newest=_FORMAT).get("state")
                if isinstance(state, dict) and isinstance(state.get("date"), str):
                    return _Stored(state["date"], status.st_ino, status.st_mtime_ns)
        return None


class _Stored(NamedTuple):
    """The day of a saved state, and what tells one saving of it from another."""

    date: str
    inode: int
    modified: int


def state_text(state: State) -> str:
    """The content of a state's file."""
    if not isinstance(state, State):
        raise StateError(f"a {type(state).__name__} is not a State", remedy="Give result.state")
    plain = _plain(state)
    document = {"format": _FORMAT, "sha256": _checksum(plain), "state": plain}
    return json.dumps(document, indent=1) + "\n"


def state_digest(state: State) -> str:
    """The checksum that a state's file holds."""
    return _checksum(_plain(state))


def load_state(
    spec: Spec, path: str | PathLike[str], *, guideline: GuidelineClass | None = None
) -> State:
    """Read a state, refusing one that is damaged or comes from another spec."""
    with blamed_on(Path(path), StateError):
        document = read_document(Path(path), "json", newest=_FORMAT)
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


def _plain(state: State) -> Json:
    """Without what a state of format 1 lacks, so that its checksum is still that of its file."""
    plain = to_plain(state)
    assert isinstance(plain, dict)
    return {key: x for key, x in plain.items() if x is not None or key not in ("memory", "passed")}


def _checksum(plain: object) -> str:
    return hashlib.sha256(json.dumps(plain, sort_keys=True, default=repr).encode()).hexdigest()
