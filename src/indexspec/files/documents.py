"""The library's own versioned TOML and JSON documents, bundled or a user's."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

from indexspec.model.codec import parse_json
from indexspec.model.errors import IndexSpecError, InputError, InputErrorGroup, Source

FORMAT = 1
_LARGEST = 64 * 2**20
_DEEPEST = 32
# The parser's time and memory grow with the square of a dotted key's length.
_DEEP_KEY = re.compile(
    rf"""(?:^|[{{,])[ \t\[]*+(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){{{_DEEPEST}}}""",
    re.MULTILINE,
)


def bundled(folder: str) -> Path:
    """`specs` or `golden`: inside an installed package, or at the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_bundled" / folder
    return installed if installed.is_dir() else package.parents[1] / folder


@contextmanager
def blamed_on(path: Path | str, kind: type[InputError] = InputError) -> Iterator[None]:
    """Name a file in the input errors raised inside the block."""

    def placed(error: IndexSpecError) -> InputError:
        return kind(error.cause, error.source or Source(file=str(path)), error.remedy)

    try:
        yield
    except InputErrorGroup as group:
        raise kind("\n".join(str(placed(problem)) for problem in group.problems)) from None
    except InputError as error:
        raise placed(error) from None


def read_document(path: Path, syntax: str, *, newest: int = FORMAT) -> dict[str, object]:
    """The members of a `toml` or `json` document, after checking and removing `format`."""
    text = _text(document_bytes(path))
    document = parse_toml(text) if syntax == "toml" else parse_json(text)
    if not isinstance(document, dict) or "format" not in document:
        raise InputError("the version of the format is missing", remedy=f"Add format = {FORMAT}")
    version = document.pop("format")
    if type(version) is not int:
        cause = "the format must be a whole number, without quotes"
        raise InputError(cause, remedy=f"Write format = {FORMAT}")
    if not 1 <= version <= newest:
        raise InputError(f"format {version!r} is unknown", remedy="Upgrade indexspec")
    return document


def parse_toml(text: str) -> dict[str, Any]:
    """A TOML document, with Decimals for floats."""
    if _DEEP_KEY.search(text):
        raise InputError(f"a key has more than {_DEEPEST} dotted parts")
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"this is not valid TOML: {error}") from None


def document_bytes(path: Path) -> bytes:
    """The content of a document, unless it is larger than any real one."""
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST + 1)
    except (OSError, ValueError) as error:
        raise unreadable(error) from None
    if len(content) > _LARGEST:
        raise InputError(f"is larger than the limit of {_LARGEST >> 20} MiB")
    return content


def unreadable(error: Exception) -> InputError:
    """The operating system's refusal, as an error of the library."""
    reason = getattr(error, "strerror", None) or error
    return InputError(f"cannot be read: {reason}", remedy="Check the path and its permissions")


def _text(content: bytes) -> str:
    try:
        return content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except UnicodeDecodeError as error:
        row = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {row} is not UTF-8", remedy="Save the file as UTF-8") from None
