"""The chart of a review's weights, and its table, in a notebook."""

from decimal import Decimal
from xml.etree import ElementTree

from indexspec import Review, TargetWeight
from indexspec.model.display import html_table


def chart(weights):
    given = [TargetWeight(date="2020-01-02", id=id, weight=x) for id, x in weights.items()]
    page = ElementTree.fromstring(Review(date="2020-01-02", given=given)._repr_html_())
    return page.find("svg")


def test_bars_are_in_proportion_largest_first_and_ids_stay_text():
    svg = chart({"<b>&": "0.25", "B": "0.75"})
    assert [x.text for x in svg.iter("text")] == ["Weights", "B", "75.00%", "<b>&", "25.00%"]
    long, short = (float(bar.get("width")) for bar in svg.iter("rect"))
    assert round(long / short, 2) == 3


def test_a_long_list_shows_its_largest_and_says_so():
    svg = chart({f"S{n}": Decimal(n) / 1000 for n in range(1, 31)})
    texts = [x.text for x in svg.iter("text")]
    assert texts[0] == "Weights: the largest 20 of 30"
    assert texts[1::2] == [f"S{n}" for n in range(30, 10, -1)]


def test_a_review_without_members_has_no_chart():
    assert chart({}) is None


def test_a_long_reason_shows_its_beginning_and_keeps_the_rest():
    reason = "ranked 6; " + "a <dividend> of 0.35, " * 20
    cell = ElementTree.fromstring(html_table("Selected", ["reason"], [[reason]])).find(".//details")
    beginning, rest = cell.itertext()
    assert len(beginning) < 70
    assert beginning.removesuffix(" …") + rest == reason
