"""The arguments of a clause function: which come from the spec, and which must be typed."""

import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, get_type_hints

import attrs

from indexspec.audit.evaluation.notation import blamed, parse
from indexspec.audit.evaluation.shapes import described, is_compound
from indexspec.audit.evaluation.sheets import as_typed
from indexspec.audit.functions import section_for, sections_of
from indexspec.methods.calendars import find_calendar
from indexspec.model.calendar import Calendar
from indexspec.model.errors import InputError, raise_all, suggestion
from indexspec.model.spec import Spec


class Argument(NamedTuple):
    """`from_spec` is the spec's value for it, if there is one."""

    name: str
    kind: Any
    from_spec: object
    has_default: bool

    @property
    def is_needed(self) -> bool:
        """Whether it must be typed."""
        return self.from_spec is None and not self.has_default

    @property
    def description(self) -> str:
        """What to type for it, or where it comes from."""
        if self.from_spec is None:
            return described(self.kind) + "; may be left out" * self.has_default
        value = self.from_spec.name if self.kind is Calendar else self.from_spec  # type: ignore[attr-defined]
        return f"from the spec: {value}" if isinstance(value, str) else "from the spec"


def arguments_of(function: Callable[..., object], spec: Spec) -> dict[str, Argument]:
    """A function's arguments by name."""
    kinds = get_type_hints(function)
    return {
        name: Argument(
            name, kinds[name], _from_spec(name, kinds[name], spec), x.default is not x.empty
        )
        for name, x in inspect.signature(function).parameters.items()
    }


def bound(arguments: Mapping[str, Argument], typed: Mapping[str, str]) -> dict[str, object]:
    """The values for a call. Everything that is wrong with them is reported at once."""
    values = {x.name: x.from_spec for x in arguments.values() if x.from_spec is not None}
    problems = []
    for name, text in typed.items():
        try:
            if name not in arguments:
                known = [x.name for x in arguments.values() if x.from_spec is None]
                remedy = suggestion(name, known) if known else "It takes none"
                raise InputError(f"there is no argument '{name}'", remedy=remedy)
            with blamed(name):
                values[name] = _value(text, arguments[name])
        except InputError as error:
            problems.append(error)
    absent = (x for x in arguments.values() if x.is_needed and x.name not in typed)
    raise_all([*problems, *(InputError(f"{x.name} is missing ({x.description})") for x in absent)])
    return values


def _value(text: str, argument: Argument) -> object:
    if argument.kind is Calendar:
        return find_calendar(text)
    if attrs.has(type(argument.from_spec)):
        remedy = "To change a parameter, edit a copy of `indexspec spec INDEX` and give it as INDEX"
        raise InputError("cannot be typed, as it comes from the spec", remedy=remedy)
    if text.startswith("@") and is_compound(argument.kind):
        text = as_typed(Path(text[1:]), argument.kind)
    return parse(text, argument.kind)


def _from_spec(name: str, kind: Any, spec: Spec) -> object:
    """The spec or its one section of that class; or the calendar or variant that it names."""
    if kind is Calendar:
        named = (getattr(x, name) for x in sections_of(spec) if hasattr(x, name))
        return find_calendar(next(named, spec.calendar))
    if name == "variant":
        return getattr(spec, name, None)
    return section_for(kind, spec)
