from decimal import Decimal

import pytest

from indexspec.methods.rounding import rounded
from indexspec.model.errors import InputError


@pytest.mark.parametrize(("places", "ties"), [(-1, "half_up"), (41, "half_up"), (2, "down")])
def test_places_out_of_range_and_unknown_ties_are_refused(places, ties):
    with pytest.raises(InputError, match="cannot round"):
        rounded(Decimal("123.456"), places, ties)
