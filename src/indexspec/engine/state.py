"""Tying a guideline's state to the spec that produced it."""

import datetime
import hashlib
import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import attrs

from indexspec.guidelines.base import Guideline
from indexspec.model.clause import exact
from indexspec.model.codec import from_plain, to_plain
from indexspec.model.errors import InputError, StateError
from indexspec.model.results import State
from indexspec.model.spec import Spec


@exact
def digest(value: object) -> str:
    """A SHA-256 of what a spec or a row means, not of how or where it is written."""
    return hashlib.sha256(json.dumps(meaning(value), sort_keys=True).encode()).hexdigest()


def meaning(value: object) -> object:
    """A value as plain data, the same however it was spelt."""
    kind = type(value)
    if attrs.has(kind):
        # Leaving defaults out keeps saved states valid when a release adds a parameter.
        return {
            field.name: meaning(getattr(value, field.name))
            for field in attrs.fields(kind)
            if field.eq and getattr(value, field.name) != field.default
        }
    if isinstance(value, tuple):
        return [meaning(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): meaning(item) for key, item in value.items()}
    return str(value.normalize()) if isinstance(value, Decimal) else to_plain(value)


def state_of(spec: Spec, day: datetime.date, content: object) -> State:
    """Wrap a guideline's state after a day."""
    return State(index=spec.name, spec_digest=digest(spec), date=day, content=content)


def require_same_spec(state: State, spec: Spec) -> None:
    """Refuse a state that another spec produced."""
    if state.spec_digest != digest(spec):
        origin = f"{state.index} with other parameters" if state.index == spec.name else state.index
        raise StateError(
            f"this state comes from {origin}",
            remedy="Resume with the spec, start, base level, variant and readings that saved it",
        )


def content_of(state: State, index: Guideline[Any, Any]) -> object:
    """The guideline's own state, once it is known to be of this index."""
    require_same_spec(state, index.spec)
    if isinstance(state.content, index.state_type):
        return state.content
    try:
        return from_plain(state.content, index.state_type)  # as `from_json` leaves it
    except InputError:
        raise StateError(f"this is not a state of {index.spec.guideline}") from None
