"""Text with formulas in LaTeX as markup: MathML, which browsers set without a script or a font."""

import functools
import html
import re
from xml.etree.ElementTree import Element

from markupsafe import Markup, escape

from indexspec.audit.reports.rendering import visible

_LONGEST = 3000
_MARKED = re.compile(
    r"\\(?P<escaped>[$_*#%&\[\]])"
    r"|\$\$(?P<block>.+?)\$\$"
    # Dollar amounts, as in "from $5 to $10", open and close no formula.
    r"|\$(?P<inline>[^\s$](?:(?:\\.|[^$\\])*?[^\s$\\])?)\$(?!\d)"
    r"|_(?P<sub>\{[^{}]*\}|\([^()\s]*\)|(?<=\b[A-Za-z]_)[a-z]\b)|\^\{(?P<sup>[^{}]*)\}"
    r"|(?<![\w*])\*(?P<em>[^\s*](?:[^*$]*[^\s*$])?)\*(?![\w*])"
)
# A user's copy is not trusted: macros can expand without end, and links and styles stay out.
_MACRO = re.compile(r"\\(?:(?:re)?new|def|let|Declare)")
_TAGS = re.compile(
    r"m(?:[ino]|text|space|frac|sqrt|root|su[bp]|subsup|under|(?:under)?over|table|t[rd])"
)
_ATTRIBUTES = ("mathvariant", "stretchy", "form", "accent", "linethickness")


def typeset(text: str) -> Markup:
    """Text with its `$...$` and `$$...$$` as mathematics, and its subscripts and emphasis set."""
    text, parts, done = visible(text), [], 0
    for match in _MARKED.finditer(text):
        kind = str(match.lastgroup)
        parts.append(escape(text[done : match.start()]))
        if kind in ("block", "inline"):
            parts.append(mathml(match[kind], block=kind == "block"))
        elif kind == "escaped":
            parts.append(escape(match[kind]))
        else:
            parts.append(Markup("<{0}>{1}</{0}>").format(kind, match[kind].strip("{}")))
        done = match.end()
    return Markup().join([*parts, text[done:]])


@functools.lru_cache(maxsize=2048)
def mathml(latex: str, *, block: bool = False) -> Markup:
    """One formula. What cannot be read as LaTeX is shown as it is written."""
    from latex2mathml.converter import convert_to_element  # reads its tables on import

    as_written = Markup("<code>{}</code>").format(latex)
    if len(latex) > _LONGEST or _MACRO.search(latex):
        return as_written
    try:
        formula = convert_to_element(latex, display="block" if block else "inline")
        content = Markup().join(map(_markup, formula))
    except Exception:  # the converter's errors have no common base
        return as_written
    return Markup('<math display="block">{}</math>' if block else "<math>{}</math>").format(content)


def _markup(element: Element) -> Markup:
    tag = element.tag if _TAGS.fullmatch(element.tag) else "mrow"
    kept = {name: element.attrib[name] for name in _ATTRIBUTES if name in element.attrib}
    if tag == "mspace":
        kept["width"] = "0.6em"
    attributes = Markup().join(Markup(' {}="{}"').format(*pair) for pair in kept.items())
    text = visible(html.unescape(element.text or ""))
    children = Markup().join(map(_markup, element))
    return Markup("<{0}{1}>{2}{3}</{0}>").format(tag, attributes, text, children)
