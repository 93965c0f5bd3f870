"""The labels, units and thresholds of a review's figures, from `specs/figures/`."""

import functools
import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from operator import attrgetter
from typing import Literal

from attrs import frozen

from indexspec.audit.plaintext import price, readable, short_id
from indexspec.files.documents import blamed_on, bundled, read_document
from indexspec.files.specs import index_names
from indexspec.model.codec import from_plain
from indexspec.model.fields import Text, checked
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Verdict
from indexspec.model.spec import Spec

_NUMBER, _PLACEHOLDER = re.compile(r"\d+"), re.compile(r"\{([\w.]+)\}")
_DIGITS, _MOST_DIGITS = 4, 50
_SCALES = ((9, " bn"), (6, " m"), (0, ""))


@frozen(kw_only=True, field_transformer=checked)
class Figure:
    """What a figure is called. `money` and `price` are in the index currency."""

    label: Text
    unit: Literal["money", "price", "percent", "count", "number"] = "number"


@frozen(kw_only=True, field_transformer=checked)
class Glossary:
    """One guideline's file. `entry` names the clauses that a newcomer has passed."""

    entry: tuple[str, ...] = ()
    figures: Mapping[str, Figure] = FrozenMap()
    thresholds: Mapping[str, Mapping[str, str]] = FrozenMap()


@functools.cache
def load_glossary(guideline: str) -> Glossary:
    """That of a built-in guideline; an empty one for any other."""
    if guideline not in index_names():
        return Glossary()
    path = bundled("specs") / "figures" / f"{guideline}.toml"
    with blamed_on(path):
        return from_plain(read_document(path, "toml"), Glossary)


def entry_name(name: str) -> str:
    """The name under which a figure is listed: `adtv_2q` is an `adtv_#q`."""
    return _NUMBER.sub("#", name)


class Figures:
    """The figures of one review's verdicts, in words. Call it from a function marked `exact`."""

    def __init__(self, spec: Spec, verdicts: Sequence[Verdict]) -> None:
        self._spec, self._verdicts = spec, verdicts
        self._glossary = load_glossary(spec.guideline)
        self._lowest: dict[tuple[str, str], Decimal | None] = {}
        names = dict.fromkeys(name for verdict in verdicts for name in verdict.figures)
        self.named = {name: self._figure(name) for name in names}

    def _figure(self, name: str) -> Figure:
        if listed := self._glossary.figures.get(entry_name(name)):
            number = "".join(_NUMBER.findall(name))
            return Figure(label=listed.label.replace("#", number), unit=listed.unit)
        words = name.replace("_", " ").strip() or "figure"
        return Figure(label=words[0].upper() + words[1:])

    def heading(self, name: str) -> str:
        """A column's label with its unit."""
        figure, currency = self.named[name], self._spec.currency
        unit = {"money": f"{currency} m", "price": currency, "percent": "%"}.get(figure.unit)
        return f"{figure.label} ({unit})" if unit else figure.label

    def cell(self, name: str, value: Decimal | None) -> str:
        """A number in the unit of its column's heading, with the decimals of all in it."""
        if value is None:
            return ""
        match self.named[name].unit:
            case "money":
                return f"{value.scaleb(-6):,.2f}"
            case "percent":
                return f"{value.scaleb(2):,.2f}"
            case "count":
                return f"{value:,.0f}"
            case "price":
                return f"{value:,.2f}"
        return readable(value, _DIGITS)

    def every(self, verdict: Verdict) -> Iterator[str]:
        """All of a verdict's figures, each with its label and unit."""
        for name, value in verdict.figures.items():
            yield f"{self.named[name].label}: {self._amount(name, value, _DIGITS)}"

    def deciding(self, verdict: Verdict) -> tuple[str, ...]:
        """The figures that its clause tests, beside their thresholds; for a member, all it passed.

        Of a guideline without a glossary, any figure may have decided.
        """
        if not self._glossary.figures:
            return tuple(self.every(verdict))
        clauses = [*self._glossary.entry] if verdict.selected else []
        found: dict[str, str] = {}
        for clause in (*clauses, short_id(verdict.clause)):
            thresholds = self._glossary.thresholds.get(clause, {})
            for name in verdict.figures:
                if name not in found and (wording := thresholds.get(entry_name(name))):
                    found[name] = self._beside(name, verdict, wording)
        return tuple(found.values())

    def _beside(self, name: str, verdict: Verdict, wording: str) -> str:
        value = verdict.figures[name]
        limits = {x: self._threshold(x, name, verdict) for x in _PLACEHOLDER.findall(wording)}
        others = [Decimal(x) for x in limits.values() if x is not None and x != value]
        # A figure that just misses its threshold must not look equal to it.
        digits = _DIGITS
        while digits < _MOST_DIGITS and any(
            _significant(x, digits) == _significant(value, digits) for x in others
        ):
            digits += 1

        def shown(placeholder: re.Match[str]) -> str:
            limit = limits[placeholder[1]]
            if isinstance(limit, Decimal):
                return self._amount(name, limit, digits)
            return "none" if limit is None else f"{limit:,}"

        amount = self._amount(name, value, digits)
        return f"{self.named[name].label}: {amount} ({_PLACEHOLDER.sub(shown, wording)})"

    def _threshold(self, placeholder: str, name: str, verdict: Verdict) -> Decimal | int | None:
        if placeholder.startswith("lowest_"):
            return self._lowest_of(name, placeholder.partition(".")[2])
        if "." not in placeholder:
            return verdict.figures.get(placeholder)
        parameter: Decimal | int = attrgetter(placeholder)(self._spec)
        return parameter

    def _lowest_of(self, name: str, having: str) -> Decimal | None:
        """The lowest among the verdicts that have another figure, or else among the selected."""
        if (name, having) not in self._lowest:
            among = (x for x in self._verdicts if (having in x.figures if having else x.selected))
            values = (x.figures[name] for x in among if name in x.figures)
            self._lowest[name, having] = min(values, default=None)
        return self._lowest[name, having]

    def _amount(self, name: str, value: Decimal, digits: int) -> str:
        currency = self._spec.currency
        match self.named[name].unit:
            case "money":
                power, scale = next(x for x in _SCALES if abs(value) >= 10 ** x[0] or not x[0])
                return f"{currency} {readable(value.scaleb(-power), digits)}{scale}"
            case "price":
                return f"{currency} {price(value, digits)}"
            case "percent":
                return f"{readable(value.scaleb(2), digits)}%"
        return readable(value, digits)


def _significant(number: Decimal, digits: int) -> str:
    return f"{number:.{digits - 1}e}"
