"""Filling the templates, so that every value stays text."""

import base64
import functools
import hashlib
import re
from importlib.resources import files
from pathlib import Path
from typing import TypeVar

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from indexspec.model.display import counted
from indexspec.model.errors import InputError, Source
from indexspec.model.version import VERSION

T = TypeVar("T")

# What XML forbids, what a terminal obeys, and what reorders the text around it.
_UNSHOWABLE = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def visible(text: str) -> str:
    """Text with its control characters written out, as in `\\x1b`."""
    if text.isprintable():
        return text
    return _UNSHOWABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def render(
    template: str, /, *, own: tuple[str, ...] = (), search: str = "search.js", **values: object
) -> str:
    """One page with its style and script inside it. `own` names further `.css` and `.js` files."""
    script = _joined(".js", "page.js", search, *own)
    values |= {
        "style": _joined(".css", "style.css", *own),
        "script": script,
        # The page's security policy lets this one script run, and nothing be fetched.
        "script_digest": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    }
    return _environment().get_template(template).render(values)


def by_suffix(path: Path, html: T, json: T, junit: T) -> T:
    """The one of three formats that a report's name asks for."""
    formats = {".html": html, ".htm": html, ".json": json, ".xml": junit}
    if path.suffix.lower() not in formats:
        raise InputError(
            "the format of a report follows its suffix",
            Source(file=str(path)),
            "End the name with .html, .json or .xml (JUnit)",
        )
    return formats[path.suffix.lower()]


def _finalized(value: object) -> object:
    return visible(value) if type(value) is str else value


@functools.cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("indexspec.audit.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_finalized,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(counted=counted, visible=visible)
    environment.globals.update(version=VERSION)
    return environment


def _joined(suffix: str, *names: str) -> Markup:
    folder = files("indexspec.audit.reports") / "templates"
    return Markup("".join((folder / x).read_text("utf-8") for x in names if x.endswith(suffix)))
