import math
from decimal import Decimal, localcontext

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexspec import InputError, InsufficientHistoryError
from indexspec.methods.volatility import log_return, realised_volatility, volatility_exposure

returns = st.lists(st.decimals("-0.2", "0.2", places=6), min_size=1, max_size=60)


def test_a_doubling_is_the_natural_logarithm_of_two_whatever_the_callers_precision():
    with localcontext(prec=3):
        found = log_return(Decimal(6), Decimal(3))
    assert str(found).startswith("0.693147180559945309417232121458")


@pytest.mark.parametrize(("value", "previous"), [(0, 1), (1, 0), (-1, 1), (1, -1), (-1, -1)])
def test_a_log_return_needs_two_positive_values(value, previous):
    with pytest.raises(InputError, match="above zero"):
        log_return(Decimal(value), Decimal(previous))


def test_values_below_one_have_a_log_return():
    assert float(log_return(Decimal("0.2"), Decimal("0.5"))) == pytest.approx(math.log(0.4))


def test_a_steady_return_is_volatile_since_no_mean_is_subtracted():
    assert realised_volatility([Decimal("0.01")] * 20, 256) == Decimal("0.16")


@given(returns)
def test_volatility_is_the_annualised_root_mean_square(daily):
    expected = math.hypot(*map(float, daily)) * math.sqrt(252 / len(daily))
    assert float(realised_volatility(daily, 252)) == pytest.approx(expected, rel=1e-12)


def test_no_returns_have_no_volatility():
    with pytest.raises(InsufficientHistoryError):
        realised_volatility([], 252)


@pytest.mark.parametrize(
    ("volatility", "exposure"), [("0", "1.5"), ("0.02", "1.5"), ("0.04", "1"), ("0.16", "0.25")]
)
def test_exposure_scales_volatility_to_the_target_up_to_the_maximum(volatility, exposure):
    found = volatility_exposure(Decimal("0.04"), Decimal(volatility), Decimal("1.5"))
    assert found == Decimal(exposure)
