"""An invented guideline with a register of its own, and ways to set a text differently."""

import functools
import re
import textwrap

from indexspec.audit.document import checking, significant
from indexspec.audit.document.fingerprints import fingerprint
from indexspec.audit.document.ties import Tie, Ties, load_ties

INDEX = "dillon-valuation"
# What precedes the passage, its words, its layout, and its clause if it is a rule.
PASSAGES = [
    ("", "Rules of the Orchard Index", "heading", None),
    ("\n\n", "Nobody vouches for these invented rules.", "paragraph", None),
    (" ", 'They define the "Orchard Index" for testing only.', "sentence", None),
    ("\n\n", "1 Eligibility", "heading", None),
    ("\n\n", "A newcomer must satisfy each of these conditions:", "paragraph", "2.1.pool"),
    ("\n- ", "a free-float value of at least 1.5 billion,", "item", "2.1.market-cap"),
    ("\n- ", "a turnover > 20% in the financial year.", "item", "2.1.liquidity"),
    ("\n\n", "An incumbent must satisfy a milder condition:", "paragraph", "2.1.pool"),
    ("\n- ", "a free-float value of at least 0.5 billion,", "item", "2.1.market-cap"),
    ("\n\n", "2 Calculation", "heading", None),
    ("\n\n", "The first level is 100", "paragraph", "1.2"),
    ("\n\n", "A payment is reinvested in the orchard that made it.", "paragraph", "3.4"),
    (" ", "Holdings are then restated before the market opens.", "sentence", "3.4"),
    (" ", "No tax is withheld from any payment.", "sentence", "3.4"),
    ("\n\n", "$$y_{t} = y_{t-1} * Q / (Q - Cash*Part) * 10^{-9}$$", "formula", "3.4"),
    ("\n\n", "Where:", "paragraph", None),
    ("\n\n", "Q is the closing quotation of the day before.", "paragraph", "3.4"),
    ("\n\n", "3 Precision", "heading", None),
    ("\n\n", "Figure\tDecimals", "row", None),
    ("\n", "Level\t2", "row", "3.2.level"),
    ("\n", "Holding\t6", "row", "3.2.shares"),
    ("\n\n", "Where:", "paragraph", None),
    (
        "\n\n",
        "4 decimals apply to each quotation, of any source.",
        "paragraph",
        "3.2.prices",
    ),
]
TEXT = "".join(before + words for before, words, _, _ in PASSAGES) + "\n"
TIES = Ties(
    guideline=INDEX,
    version="1",
    reasons={},
    passages=tuple(
        Tie(
            fingerprint=fingerprint(significant(words)),
            layout=layout,
            level=int(layout in ("heading", "item")),
            clauses=(f"{INDEX}/{clause}",) if clause else (),
            reason="" if clause else "It sets nothing.",
        )
        for _, words, layout, clause in PASSAGES
    ),
)
_load_register = functools.cache(checking.load_register)


def register(monkeypatch):
    """Let TEXT stand for the guideline of INDEX."""
    monkeypatch.setattr(checking, "load_ties", lambda x: TIES if x == INDEX else load_ties(x))
    monkeypatch.setattr(checking, "load_register", _load_register)


def wrapped(text, width):
    return textwrap.fill(" ".join(text.split()), width)


def hyphenated(text):
    return re.sub(r"\b([A-Za-z]{3})([a-z]{5,})\b", "\\1-\n\\2", text)


def paged(text, lines, header="Compliance copy, issue 7", footer="Page {} of 99", feed="\f"):
    rows = text.split("\n")
    pages = (rows[first : first + lines] for first in range(0, len(rows), lines))
    return f"\n{feed}".join(
        "\n".join([header, *page, footer.format(number)]) for number, page in enumerate(pages, 1)
    )


def pdf(text):
    """A PDF with a page for each form feed. Its font maps to Unicode, and has no shapes."""
    letters = sorted(set(text) - {"\n", "\f"})
    codes = "".join(f"1 beginbfchar\n<{ord(x):04x}> <{ord(x):04x}>\nendbfchar\n" for x in letters)
    pages = text.split("\f")
    kids = " ".join(f"{5 + 2 * number} 0 R" for number in range(len(pages)))
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Count {len(pages)}/Kids[{kids}]/MediaBox[0 0 595 842]>>",
        "<</Type/Font/Subtype/Type0/BaseFont/F/Encoding/Identity-H/ToUnicode 4 0 R"
        "/DescendantFonts[<</Type/Font/Subtype/CIDFontType2/BaseFont/F/DW 500>>]>>",
        _stream(f"begincmap\n{codes}endcmap"),
    ]
    for page in pages:
        shown = "".join(f"<{x.encode('utf-16-be').hex()}> Tj T*\n" for x in page.splitlines())
        objects += [
            f"<</Type/Page/Parent 2 0 R/Contents {len(objects) + 2} 0 R"
            "/Resources<</Font<</F 3 0 R>>>>>>",
            _stream(f"BT /F 10 Tf 12 TL 40 800 Td\n{shown}ET"),
        ]
    body, table = "%PDF-1.4\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    trailer = f"trailer\n<</Size {len(objects) + 1}/Root 1 0 R>>\nstartxref\n{len(body)}\n%%EOF\n"
    return (body + table + trailer).encode()


def _stream(content):
    return f"<</Length {len(content)}>>\nstream\n{content}\nendstream"
