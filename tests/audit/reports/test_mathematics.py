import pytest
from lxml import html

from indexspec.audit.reports import formulas
from indexspec.audit.reports.mathematics import typeset


@pytest.mark.parametrize(
    ("docstring", "expected"),
    [
        ("p x A / (A + B).", r"[p \times \frac{A}{A + B}]."),
        ("w_i = S_i / sum of S_j x P_j.", r"[w_{i} = \frac{S_{i}}{\sum S_{j} \times P_{j}}]."),
        ("(A + B) / (C - D) x E", r"[\frac{A + B}{C - D} \times E]"),
        ("A position of S x B / A shares.", r"A position of [S \times \frac{B}{A}] shares."),
        ("DPS / FFO per share, if known.", r"[\frac{\text{DPS}}{\text{FFO per share}}], if known."),
        ("sqrt(D / (1 + r)^5)", r"[\sqrt{\frac{D}{\left(1 + r\right)^{5}}}]"),
        ("A Form 10-K (if any), by `filed_on`.", "A Form 10-K (if any), by `filed_on`."),
    ],
)
def test_a_docstrings_formulas_keep_their_meaning(monkeypatch, docstring, expected):
    monkeypatch.setattr(formulas, "mathml", lambda latex: f"[{latex}]")
    assert formulas.formula_markup(docstring) == expected


def test_latex_becomes_mathml_and_dollars_stay_dollars():
    text = r"From $5 to $10 or \$2: $$x_{t} = \frac{a}{b}$$"
    page = html.fromstring(f"<p>{typeset(text)}</p>")
    assert page.text == "From $5 to $10 or $2: "
    assert [part.text_content() for part in page.find("math").find(".//mfrac")] == ["a", "b"]


@pytest.mark.parametrize(
    "text",
    [
        r"$\text{<img src=x>}$ <img src=x> *<img>* x_{<img>}",
        r"$\href{javascript:x}{y} \style{position:fixed}{z} \text{&lt;img&gt;}$",
        r"$\newcommand{\a}{\a\a}\a$ and $\frac{$ and $$\left($$",
    ],
)
def test_a_copys_formulas_bring_no_markup_of_their_own(text):
    page = html.fromstring(f"<p>{typeset(text)}</p>")
    assert page.xpath("//img | //@href | //@style") == []
    assert page.text_content()
