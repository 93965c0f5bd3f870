"""Values as a person types them: `12.5`, `a,b`, `A:0.6,B:0.4`, `type:split,new:2,held:1`.

The annotation says what a text means, so brackets are needed only where compounds nest.
"""

import datetime
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, get_origin

import attrs

from indexspec.audit.evaluation.shapes import Shape, field_names, is_compound, row_fields, shape_of
from indexspec.files.tables.cells.numbers import Unit, parse_number
from indexspec.model.errors import InputError, suggestion
from indexspec.model.fields import FRACTION
from indexspec.model.frozenmap import FrozenMap

_TRUTHS = {"yes": True, "true": True, "no": False, "false": False}
_NOTHING = ("", "none", "null")
_TOKEN = re.compile(r'"[^"]*"|.', re.DOTALL)
_PLAIN_TEXT = re.compile(r'[^\s,;:=()\[\]{}"@]+(?: [^\s,;:=()\[\]{}"]+)*')


def parse(text: str, kind: Any, unit: Unit = "fraction") -> object:
    """The value that a text stands for. `unit` says what a percent sign does to a number."""
    shape, text = shape_of(kind), text.strip()
    if shape.optional and text.lower() in _NOTHING:
        return None
    if not is_compound(kind):
        return _single(_unquoted(text), shape, unit)
    text = "" if text.lower() in _NOTHING else _unbracketed(text)
    if shape.form == "row":
        return _row(_pairs(text, "new:2,held:1"), shape.parts)
    if shape.form == "pairs":
        return _mapping(_pairs(text, "A:0.6,B:0.4"), shape, unit)
    items = []
    for number, item in enumerate(_items(text, shape.parts[0]), start=1):
        with blamed(f"item {number}"):
            items.append(parse(item, shape.parts[0], unit))
    return frozenset(items) if get_origin(kind) is frozenset else tuple(items)


def spelt(value: Any, kind: Any, *, nested: bool = False) -> str:
    """The text that `parse` reads as this value."""
    shape = shape_of(kind)
    if value is None:
        return "none"
    match shape.form:
        case "scalar" | "choice":
            return _spelt_single(value)
        case "row":
            is_tagged = len(shape.parts) > 1
            named = {"type": value.tag} if is_tagged else {}
            for name, field in row_fields(type(value) if is_tagged else shape.parts[0]).items():
                if getattr(value, name) != field.default:
                    named[name] = spelt(getattr(value, name), field.type, nested=True)
            text = ",".join(f"{name}:{item}" for name, item in named.items())
        case "pairs":
            pairs = ((key, spelt(x, shape.parts[1], nested=True)) for key, x in value.items())
            text = ",".join(f"{_spelt_single(key)}:{item}" for key, item in pairs)
        case "list":
            items = sorted(value, key=str) if isinstance(value, set | frozenset) else value
            separator = ";" if is_compound(shape.parts[0]) else ","
            text = separator.join(spelt(item, shape.parts[0]) for item in items)
    return f"[{text}]" if nested else text or "none"


@contextmanager
def blamed(name: str) -> Iterator[None]:
    """Put the name of a value before the errors raised inside the block."""
    try:
        yield
    except InputError as error:
        joint = " " if error.cause.startswith(("must", "cannot")) else ": "
        raise InputError(f"{name}{joint}{error.cause}", error.source, error.remedy) from None


def _single(text: str, shape: Shape, unit: Unit) -> object:
    kind = shape.parts[0]
    if shape.form == "choice" or kind is bool:
        choices = _TRUTHS if kind is bool else {choice: choice for choice in shape.parts}
        return _chosen(text, choices)
    if kind is datetime.date:
        return _date(text)
    if kind is str:
        return text
    number = _number(text, unit)
    if kind is int and (number != int(number) or abs(number) >= 10**12):
        raise InputError(f"must be a whole number of ordinary size, not '{text}'")
    return kind(number)


def _chosen(text: str, choices: Mapping[str, Any]) -> Any:
    if (word := re.sub("[- ]", "_", text.lower())) not in choices:
        raise InputError(f"cannot be '{text}'", remedy=suggestion(word, choices))
    return choices[word]


def _date(text: str) -> datetime.date:
    try:
        return datetime.datetime.strptime(text.replace("/", "-"), "%Y-%m-%d").date()
    except ValueError:
        raise InputError(f"must be a date such as 2020-06-19, not '{text}'") from None


def _number(text: str, unit: Unit) -> Decimal:
    remedy = "Write it as 1234.5, with a decimal point and no commas"
    # 1,250 may be either of two numbers, and 000 is what a list makes of 1,000.
    if re.fullmatch(r"\D*\d+,\d+\D*|0\d\d(\.\d*)?", text):
        raise InputError(f"must be a number without commas, not '{text}'", remedy=remedy)
    try:
        number = parse_number(text.replace("_", ""), ".", unit if "%" in text else "volume")
    except InputError:
        number = None
    if number is None:
        raise InputError(f"must be a number, not '{text}'", remedy=remedy)
    return Decimal(f"{number:f}")


def _mapping(pairs: Mapping[str, str], shape: Shape, unit: Unit) -> Mapping[object, object]:
    mapping = {}
    for key, item in pairs.items():
        with blamed(key):
            mapping[parse(f'"{key}"', shape.parts[0])] = parse(item, shape.parts[1], unit)
    return FrozenMap(mapping)


def _row(pairs: dict[str, str], classes: tuple[Any, ...]) -> object:
    row = classes[0]
    if len(classes) > 1 or ("type" in pairs and hasattr(row, "tag")):
        tags = {one.tag: one for one in classes}
        if "type" not in pairs:
            raise InputError("type is missing", remedy=suggestion("", tags))
        with blamed("type"):
            row = _chosen(_unquoted(pairs.pop("type")), tags)
    fields, values = row_fields(row), {}
    for name, text in pairs.items():
        if name not in fields:
            raise InputError(f"there is no field '{name}'", remedy=suggestion(name, fields))
        # Some fields hold percent and some fractions, so a percent sign is never guessed at.
        is_fraction = repr(FRACTION) in repr(fields[name].type)
        unit: Unit = "percent" if name == "percent" else "fraction" if is_fraction else "plain"
        with blamed(name):
            values[name] = parse(text, fields[name].type, unit)
    if missing := [n for n, x in fields.items() if x.default is attrs.NOTHING and n not in values]:
        raise InputError(f"the row lacks {', '.join(missing)}", remedy=f"Give {field_names(row)}")
    return row(**values)


def _items(text: str, kind: object) -> list[str]:
    parts = _split(text, ",;")
    is_enclosed = all(_unbracketed(part) != part for part in parts)
    return parts if is_enclosed or not is_compound(kind) else _split(text, ";")


def _pairs(text: str, example: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for part in _split(text, ",;"):
        key, *value = _split(part, ":=")
        if len(value) != 1:
            remedy = f"Write pairs as {example}, and numbers without commas"
            raise InputError(f"'{part}' is not a name and its value", remedy=remedy)
        if _unquoted(key) in pairs:
            raise InputError(f"{key} is given twice")
        pairs[_unquoted(key)] = value[0]
    return pairs


def _split(text: str, separators: str) -> list[str]:
    """The parts between those separators that stand outside brackets and quotation marks."""
    parts, depth = [""], 0
    for token in _TOKEN.findall(text):
        depth += (token in "[{") - (token in "]}")
        if depth < 0:
            break
        if token in separators and not depth:
            parts.append("")
        else:
            parts[-1] += token
    if depth:
        raise InputError(f"the brackets in '{text}' do not match")
    return [part.strip() for part in parts] if text.strip() else []


def _unbracketed(text: str) -> str:
    is_one = text[:1] + text[-1:] in ("[]", "{}") and len(_split(text, ",;")) == 1
    return text[1:-1].strip() if is_one else text


def _unquoted(text: str) -> str:
    return text[1:-1] if re.fullmatch(r'"[^"]*"', text) else text


def _spelt_single(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str) and (not _PLAIN_TEXT.fullmatch(value) or value.lower() in _NOTHING):
        return f'"{value}"'
    if isinstance(value, Decimal):
        return re.sub(r"\.0*$|(\.\d*[1-9])0+$", r"\1", f"{value:f}")
    return str(value)
