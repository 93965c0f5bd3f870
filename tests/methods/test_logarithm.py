"""The quick logarithm is Decimal's own, digit for digit."""

from decimal import Decimal, localcontext
from random import Random

from indexspec.methods.logarithm import ln
from indexspec.model.clause import exact


@exact
def test_it_gives_the_digits_of_decimal():
    random = Random(1)
    moves = [
        Decimal(random.uniform(-1, 1)) / 3 / 10 ** (n % 50 if n % 2 else n % 3) for n in range(2000)
    ]
    for number in [1 + move for move in moves] + list(
        map(Decimal, ["1", "1.00", "1.1", "0.85", "7"])
    ):
        assert str(ln(number)) == str(number.ln())


@exact
def test_a_logarithm_next_to_a_tie_is_rounded_the_right_way():
    tie = "0.0" + "1" * 50 + "5"
    for offset in ("-1e-70", "1e-70"):
        with localcontext(prec=90):
            number = (Decimal(tie) + Decimal(offset)).exp()
        assert str(ln(number)) == tie[:-2] + ("1" if offset[0] == "-" else "2")


def test_the_callers_precision_has_no_effect():
    with localcontext(prec=3):
        assert len(ln(Decimal("1.01")).as_tuple().digits) == 50
