"""The formulas in a clause function's docstring, such as `w_i = S_i x CP_i / sum of S_j x CP_j`.

A part of a sentence is a formula if all of it reads as one, with short phrases for operands.
Elsewhere only runs of symbols are, so that no word is drawn into a fraction by mistake.
"""

import re
from collections.abc import Iterator, Sequence

from markupsafe import Markup

from indexspec.audit.reports.mathematics import mathml

_TOKEN = re.compile(
    r"`[^`]*`|(?:[Tt]he )?[Ss]um (?:over the \w+ )?of\b"
    r"|[A-Za-z]+(?:_[A-Z][a-z]{2,})*_(?![A-Z][a-z]{2})(?:\([^)]*\)|\w+(?:,\w+)?(?:-1)?)"
    r"|\d+(?:[.,]\d+)*(?:%|-?[A-Za-z]+)?|[A-Za-z][\w']*(?:-[A-Za-z]{2,})*\(?|[<>]=|\S"
)
_BREAK = re.compile(r"([.,:;](?:\s+|$)(?:(?:where|with|and|if|or|else|plus|of)\s)?| and |\n+)")
_RELATIONS = {"=": "=", "<": "<", ">": ">", "<=": r"\leq", ">=": r"\geq"}
_SIGNS = {"+": "+", "-": "-"}
_TIMES = {"x": r"\times", "*": r"\times"}
_MATHEMATICAL = re.compile(r"^(?:[-+x*/^]|[<>=]+)$|_|.\($")
_SYMBOL = re.compile(r"[A-Zb-z]|[A-Za-z]\w*_.*|\d.*")
_GREEK = ("beta", "tau")
_LONGEST_PHRASE = 9


def formula_markup(docstring: str) -> Markup:
    """A docstring with its formulas set as mathematics."""
    parts = _parts(" ".join(docstring.split()))
    return Markup().join(piece for part in parts for piece in _pieces(part))


def _parts(text: str) -> Iterator[str]:
    """The parts of a text and the punctuation between them. Brackets stay whole."""
    part = ""
    for piece in _BREAK.split(text):
        part += piece
        if sum(map(part.count, "([")) <= sum(map(part.count, ")]")):
            yield part
            part = ""
    yield part


def _pieces(part: str) -> Iterator[str]:
    matches = list(_TOKEN.finditer(part))
    tokens, at, done = [match[0] for match in matches], 0, 0
    while at < len(tokens):
        latex, length = _formula(tokens, phrases=True) if at == 0 else ("", 0)
        if length < len(tokens):
            latex, length = _formula(tokens[at:], phrases=False)
        if length:
            yield _prose(part[done : matches[at].start()])
            yield mathml(latex)
            done = matches[at + length - 1].end()
        at += length or 1
    yield _prose(part[done:])


def _prose(text: str) -> str:
    return text.replace(" x ", " \u00d7 ").replace(">=", "≥").replace(" - ", " \u2212 ")


def _formula(tokens: Sequence[str], *, phrases: bool) -> tuple[str, int]:
    """The LaTeX of the formula that the tokens begin with, and how many it takes."""
    reader = _Reader(tokens, phrases)
    latex = reader.relation()
    if latex and any(map(_MATHEMATICAL.search, tokens[: reader.at])):
        return latex, reader.at
    return "", 0


class _Reader:
    """Recursive descent. A method that finds nothing gives "" and consumes nothing."""

    def __init__(self, tokens: Sequence[str], phrases: bool) -> None:
        self.tokens, self.phrases, self.at, self.depth = tokens, phrases, 0, 0

    @property
    def next(self) -> str:
        return self.tokens[self.at] if self.at < len(self.tokens) else ""

    def relation(self) -> str:
        """Products joined by signs and comparisons, and within brackets by commas too."""
        joints = _RELATIONS | _SIGNS | ({",": ","} if self.depth else {})
        latex = self.product()
        while latex and (joint := joints.get(self.next)):
            self.at += 1
            if not (right := self.product()):
                self.at -= 1
                break
            latex += f" {joint} {right}"
        return latex

    def product(self) -> str:
        """`a x b / c` is a times the fraction of b over c."""
        factors = [self.power()]
        while factors[0] and (operator := self.next) in (*_TIMES, "/"):
            self.at += 1
            if not (right := self.power()):
                self.at -= 1
                break
            if operator == "/":
                right = rf"\frac{{{_bare(factors.pop())}}}{{{_bare(right)}}}"
            factors.append(right)
        return r" \times ".join(factors)

    def power(self) -> str:
        base = self.operand()
        if base and self.next == "^":
            self.at += 1
            if self.next.isalpha():  # a label, as in w_i^Target
                self.at += 1
                return f"{base}^{{{_name(self.tokens[self.at - 1])}}}"
            if exponent := self.operand():
                return f"{base}^{{{_bare(exponent)}}}"
            self.at -= 1
        return base

    def operand(self) -> str:
        token, start = self.next, self.at
        self.at += 1
        if token == "-" and start and self.tokens[start - 1] in ("(", "^"):
            latex = (inner := self.operand()) and f"-{inner}"
        elif token.endswith(" of"):
            latex = (inner := self.product()) and rf"\sum {inner}"
        elif token.endswith(("(", "[")):
            latex = self.bracketed(token)
        else:
            self.at = start
            latex = self.words()
        self.at = self.at if latex else start
        return latex

    def bracketed(self, opening: str) -> str:
        self.depth += 1
        inner, name, closing = self.relation(), opening[:-1], "]" if opening == "[" else ")"
        self.depth -= 1
        if not inner or self.next != closing:
            return ""
        self.at += 1
        if name == "sqrt":
            return rf"\sqrt{{{inner}}}"
        return rf"{name and _name(name)}\left{opening[-1]}{inner}\right{closing}"

    def words(self) -> str:
        """A symbol, a number or a phrase. Only brackets show where a long phrase ends."""
        words: list[str] = []
        while self.next[:1].isalnum() and self.next not in _TIMES and self.next[-1] != "(":
            if words and not (self.phrases or self.depth):
                break
            words.append(self.next)
            self.at += 1
        has_symbol = any(map(_SYMBOL.fullmatch, words))
        if len(words) == 1 and (has_symbol or self.phrases or self.depth):
            return _name(words[0])
        is_short = self.phrases and len(words) <= _LONGEST_PHRASE and not has_symbol
        return _name(" ".join(words)) if words and (is_short or self.depth) else ""


def _name(word: str) -> str:
    base, _, subscript = word.rpartition("_")
    if base and not re.fullmatch(r"[A-Z][a-z]{2,}", subscript):
        return f"{_name(base)}_{{{subscript.strip('()')}}}"
    if word in _GREEK:
        return f"\\{word}"
    return word if re.fullmatch(r"[A-Za-z]|[\d.]+", word) else _text(word)


def _text(words: str) -> str:
    return rf"\text{{{words.replace('_', ' ')}}}"


def _bare(latex: str) -> str:
    """Without the brackets that a fraction or an exponent makes needless."""
    inner = latex.removeprefix(r"\left(").removesuffix(r"\right)")
    return inner if latex == rf"\left({inner}\right)" else latex
