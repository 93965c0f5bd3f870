import datetime

import pytest

from indexspec import CalendarError, load_spec, run
from indexspec.audit.scenarios import market_data


def test_a_start_on_a_closed_day_is_refused_although_it_has_prices():
    spec = load_spec("dillon-valuation", start=datetime.date(2013, 7, 4))
    tables = {
        "prices": ["date,A", "2013-07-03,50", "2013-07-04,50", "2013-07-05,50"],
        "weights": ["date,id,weight", "2013-07-03,A,1"],
    }
    with pytest.raises(CalendarError, match=r"not a business day.*next one is 2013-07-05"):
        run(spec, market_data(spec, tables))
