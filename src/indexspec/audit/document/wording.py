"""The characters of a text that count, apart from its line breaks, quotation marks and markup."""

import functools
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

Span = tuple[int, int]

MARKS = "->"
"""What is left of a list's bullets and a table's rules. Within a passage they count."""

_QUOTES = "\"'`\u00b4\u02bc\u201a\u201e"
_BULLETS = "\u2022\u2023\u2043\u25a0\u25aa\u25cb\u25cf\u25e6\u2605\u22c6\u27a2\uf0a7\uf0b7\uf0d8"
_STARS = "*\u00d7\u00b7\u2217\u22c5"
# Emphasis looks like multiplication, and a product means the same without its sign. Within a word
# it stays, or it could become a minus that passes for a hyphen.
_LOOSE_STAR = re.compile(r"(?<![^\W_])\*|\*(?![^\W_])")
_LETTER = r"[^\W\d_]"
# Between two single letters, as in t-i, a hyphen is a minus.
_HYPHEN = re.compile(
    rf"-(?:(?<={_LETTER}{{2}}-)-*\s*(?={_LETTER})|(?<={_LETTER}-)-*\s*(?={_LETTER}{{2}})|(?=-))"
)
_SPACE = re.compile(r"\s+")
_TAG = r"</?(?:u|p|b|i|em|strong|sup|sub|br/?|a|a\s*href[^<>]{0,300})>"
_MARKUP = re.compile(
    rf"{_TAG}|<(?=https?:)([^<>]{{1,300}})>"
    r"|\\(?:left|right(?!arrow)|quad|times|cdot|bullet|circ|nolimits|;)"
    r"|\\(?:text|mathbf|operatorname)\{([^{}]{0,300})\}"
)
_SCRIPT = re.compile(r"[_^]\{([^{}]{0,80})\}|[_^$#|]")
_SYMBOLS = {
    "\\leq": "≤",
    "<=": "≤",
    "\\geq": "≥",
    ">=": "≥",
    "\\pm": "±",
    "\\sum": "∑",
    "\\beta": "β",
    "\\tau": "τ",
    "\\rho": "\u03c1",
    "\\Delta": "Δ",
    "\\": "",
}
_SYMBOL = re.compile("|".join(map(re.escape, _SYMBOLS)))


class Wording(NamedTuple):
    """The characters that count, and for each one its offset in the text that it came from."""

    characters: str
    offsets: Sequence[int]


def wording_of(text: str) -> Wording:
    """What counts in a text: letters and their case, digits, signs and punctuation."""
    folded = list(map(_folded, text))
    wording = Wording("".join(folded), [n for n, part in enumerate(folded) for _ in part])
    for pattern in (_LOOSE_STAR, _HYPHEN, _SPACE, _MARKUP, _SCRIPT, _SYMBOL):
        wording = _reduced(wording, pattern)
    return wording


def significant(text: str) -> str:
    """The characters that count. Two copies of a passage give the same, however they are set."""
    return wording_of(text).characters


def blanked(text: str, spans: Iterable[Span]) -> str:
    """The text with spaces in place of these spans, so that offsets stay."""
    characters = list(text)
    for start, end in spans:
        characters[start:end] = " " * (end - start)
    return "".join(characters)


def readable(text: str) -> str:
    """A passage on one line, without tags and emphasis. Tabs and formulas stay."""
    text = re.sub(rf"{_TAG}|\*\*|\u00ad\s*", "", text)
    text = re.sub(r"(?<=\w-) *\n\s*", "", text)
    text = re.sub(r"\s+", lambda space: "\t" if set(space[0]) == {"\t"} else " ", text)
    text = re.sub("[\ufb00-\ufb06]", lambda ligature: _folded(ligature[0]), text)
    return text.strip()


@functools.lru_cache(maxsize=4096)
def _folded(character: str) -> str:
    if character.isspace():
        return " "
    category = unicodedata.category(character)
    if category in ("Cc", "Cf", "Pi", "Pf") or character in _QUOTES + _BULLETS:
        return ""
    if character in _STARS:
        return "*"
    plain = unicodedata.normalize("NFKD", character)
    return "-" if category == "Pd" or plain == "\u2212" else plain


def _reduced(wording: Wording, pattern: re.Pattern[str]) -> Wording:
    """Each match gives way to its group, or to the symbol that it spells, or to nothing."""
    parts: list[str] = []
    offsets: list[int] = []
    done = 0
    for match in pattern.finditer(wording.characters):
        group = match.lastindex or 0
        kept = match[group] if group else _SYMBOLS.get(match[0], "")
        parts += wording.characters[done : match.start()], kept
        offsets += wording.offsets[done : match.start()]
        offsets += wording.offsets[match.start(group) : match.start(group) + len(kept)]
        done = match.end()
    return Wording("".join(parts) + wording.characters[done:], [*offsets, *wording.offsets[done:]])
