from decimal import Decimal as D  # noqa: N817
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexspec import InfeasibleWeightsError, rounded
from indexspec.methods.capping import capped, floored

TINY = Fraction(1, 10**45)
sizes = st.dictionaries(
    st.text("ABCDEF", min_size=1, max_size=2), st.integers(1, 10**12).map(D), min_size=1
)


def test_a_weight_just_over_its_cap_gives_its_excess_to_the_others():
    weights = {"A": D("0.50006"), "B": D("0.29997"), "C": D("0.19997")}
    result = capped(weights, dict.fromkeys(weights, D("0.5")))
    assert [rounded(x, 6) for x in result.values()] == [D("0.5"), D("0.300006"), D("0.199994")]
    assert abs(sum(map(Fraction, result.values())) - 1) < TINY


def test_vanishingly_small_weights_still_take_the_excess():
    weights = {"A": D(1), "B": D("1e-17"), "C": D("3e-17")}
    assert capped(weights, dict.fromkeys(weights, D("0.6"))) == {
        "A": D("0.6"),
        "B": D("0.1"),
        "C": D("0.3"),
    }


@given(sizes, st.integers(1, 100))
def test_capped_weights_fill_what_the_caps_allow_and_keep_their_order(sizes, percent):
    cap = D(percent) / 100
    weights = capped(sizes, dict.fromkeys(sizes, cap))
    assert max(weights.values()) <= cap
    assert abs(sum(map(Fraction, weights.values())) - min(1, Fraction(cap) * len(sizes))) < TINY
    by_size = [weights[id] for id in sorted(sizes, key=sizes.get)]
    assert by_size == sorted(by_size)


@given(sizes)
def test_floored_weights_sum_to_one(sizes):
    weights = floored(sizes, D("0.02"))
    assert min(weights.values()) >= D("0.02")
    assert abs(sum(map(Fraction, weights.values())) - 1) < TINY


def test_floors_above_100_percent_are_an_error():
    with pytest.raises(InfeasibleWeightsError):
        floored({"A": D(1), "B": D(1)}, D("0.51"))


@pytest.mark.parametrize(
    ("number", "up", "even"),
    [("4.785", "4.79", "4.78"), ("-4.785", "-4.79", "-4.78"), ("4.775", "4.78", "4.78")],
)
def test_a_tie_is_rounded_as_the_reading_says(number, up, even):
    assert (rounded(D(number), 2), rounded(D(number), 2, "half_even")) == (D(up), D(even))
