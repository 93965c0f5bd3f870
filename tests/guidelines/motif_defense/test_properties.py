from datetime import date
from decimal import Decimal
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

import indexspec as ix
from indexspec.guidelines.motif_defense import Candidate, Revenue

NYSE = ix.find_calendar("nyse")
START, OBSERVATION = date(2017, 6, 14), date(2017, 6, 16)
DAYS = NYSE.between(START, date(2017, 7, 6))
SPEC = ix.load_spec("motif-defense", start=START)
IDS = "ABCDE"

cents = st.integers(100, 99_999).map(lambda count: Decimal(count) / 100)
closes = st.fixed_dictionaries(dict.fromkeys(IDS, cents))


@st.composite
def weights(draw, day):
    ids = sorted(draw(st.sets(st.sampled_from(IDS), min_size=1)))
    parts = [draw(st.integers(1, 1000)) for _ in ids]
    return [
        ix.TargetWeight(date=day, id=id, weight=Decimal(part) / sum(parts))
        for id, part in zip(ids, parts, strict=True)
    ]


disruptions = st.lists(
    st.builds(
        lambda id, day, long: ix.MarketDisruption(id=id, start=day, end=None if long else day),
        st.sampled_from([*IDS, None]),
        st.sampled_from(DAYS[1:]),
        st.booleans(),
    ),
    max_size=4,
)


@given(closes, weights(START), weights(OBSERVATION), disruptions)
def test_no_rebalance_changes_the_value_at_constant_prices(closes, first, second, disruptions):
    prices = ix.PricePanel.from_series({id: dict.fromkeys(DAYS, closes[id]) for id in IDS})
    result = ix.run(
        SPEC, ix.MarketData(prices=prices, weights=first + second, disruptions=disruptions)
    )
    assert {level.value for level in result.levels} == {100}
    if not disruptions:
        reached = {one.id: one.weight for one in result.holdings[-1].components}
        assert reached.keys() == {row.id for row in second}
        assert all(abs(reached[row.id] - row.weight) < 1e-20 for row in second)


company = st.tuples(st.integers(5 * 10**7, 10**12), st.integers(10**5, 10**8), st.integers(10, 100))


@given(st.lists(company, min_size=1, max_size=30), st.sampled_from(["share_excess", "stay"]))
def test_target_weights_sum_to_one_within_their_limits(companies, floored_stocks):
    spec = ix.load_spec("motif-defense", start=START, readings={"floored_stocks": floored_stocks})
    days = NYSE.between(date(2017, 3, 1), START)
    ids = [f"S{number}" for number in range(len(companies))]
    prices = ix.PricePanel(
        dates=days,
        ids=ids,
        closes=[[10] * len(ids)] * len(days),
        volumes=[[volume for _, volume, _ in companies]] * len(days),
    )
    records = []
    for id, (shares, _, percent) in zip(ids, companies, strict=True):
        known = {
            "sub_industry": "Aerospace & Defense",
            "total_revenue": 10**9,
            "keyword_match": True,
        }
        records.append(Candidate(date=START, id=id, shares=shares, **known))
        records.append(Revenue(date=START, id=id, amount=percent * 10**7, customers="defense"))
    targets = ix.review(spec, ix.MarketData(prices=prices, records=records), START).weights
    assert abs(sum(map(Fraction, targets.values())) - 1) < 1e-38
    caps = [min(Fraction(5, 100), Fraction(volume * 10, 10**9)) for _, volume, _ in companies]
    for id, cap in zip(ids, caps, strict=True):
        assert Fraction(1, 1000) - Fraction(1, 10**45) <= Fraction(targets[id]) <= cap
    if floored_stocks == "share_excess":
        assert abs(Fraction(targets.get("SHV", 0)) - max(0, 1 - sum(caps))) < 1e-38
