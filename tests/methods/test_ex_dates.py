"""The book's order, which numpy finds, is the plain one, whatever the order of the rows."""

import datetime
from random import Random

import pytest

from indexspec.methods.ex_dates import ActionBook, in_order
from indexspec.model.actions import Delisting, Dividend, SpecialDividend, Spinoff, Split

EVER = datetime.date.min, datetime.date.max
DAY = {"date": "2020-01-03", "id": "B"}
SPLIT = Split(**DAY, new=2, held=1)
CASH = [Dividend(**DAY, amount=1), Dividend(**DAY, amount=2), SpecialDividend(**DAY, amount="0.5")]
FIRST = [Delisting(date="2020-01-02", id="C")]
OTHER = Dividend(date="2020-01-03", id="A", amount=9)
LAST = [*(Spinoff(**DAY, other=id, new=1, held=1) for id in "XY"), Delisting(**DAY)]
ORDERS = {
    "splits_first": [*FIRST, SPLIT, OTHER, *CASH, *LAST],
    "cash_first": [*FIRST, OTHER, *CASH, SPLIT, *LAST],
}


@pytest.mark.parametrize("order", ORDERS)
def test_the_order_never_depends_on_that_of_the_rows(order):
    wanted = ORDERS[order]
    for seed in range(20):
        rows = Random(seed).sample(wanted, len(wanted))
        book = ActionBook(rows, order)
        assert list(book.between(*EVER)) == list(book.arrays(*EVER)) == wanted
        assert in_order(rows, order) == wanted
        assert list(book.of("B")) == [x for x in wanted if x.id == "B"]


def test_a_securitys_own_actions_go_by_ex_date_whenever_they_fall_due():
    later = Dividend(date="2020-01-06", id="B", amount=1)
    due = {SPLIT: datetime.date(2020, 1, 9), later: later.date}
    book = ActionBook([SPLIT, later], "splits_first", due.get)
    assert book.between(SPLIT.date, datetime.date.max) == (later, SPLIT)
    assert list(book.of("B")) == [SPLIT, later]
