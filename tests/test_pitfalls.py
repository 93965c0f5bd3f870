"""Inputs that index tools commonly get wrong, run from small synthetic folders in every index."""

import csv
import datetime
import io
from decimal import Decimal
from fractions import Fraction

import pytest

import indexspec as ix
from indexspec.files.specs import changed_spec
from indexspec.methods.calendars import find_calendar

pytestmark = pytest.mark.filterwarnings("ignore::indexspec.IndexSpecWarning")

FUNDS, ARMADA, SEVEN = "alt-funds-vt", "armada-reit", "defense-7-er"
DILLON, MOTIF = "dillon-valuation", "motif-defense"
DEFENSE = [MOTIF, SEVEN]
STOCK_INDICES = [ARMADA, DILLON, *DEFENSE]
every_index = pytest.mark.parametrize("index", [FUNDS, *STOCK_INDICES])

NYSE = find_calendar("nyse")
START, EVE, DAY, NEXT = "2025-01-06", "2025-01-07", "2025-01-08", "2025-01-10"
HISTORY = {FUNDS: "2024-09-03", SEVEN: "2024-11-01"}
ACTIONS = "date,id,type,amount,new,held"


def day(text):
    return datetime.date.fromisoformat(text)


def business_days(first, last):
    return [str(one) for one in NYSE.between(day(first), day(last))]


def folder_of(path, tables):
    for name, lines in tables.items():
        (path / f"{name}.csv").write_text("\n".join(lines) + "\n")
    return path


def halves(index, date):
    if index == ARMADA:
        return {"composition": ["date,id,shares,free_float", *(f"{date},{x},100,1" for x in "AB")]}
    return {"weights": ["date,id,weight", *(f"{date},{x},0.5" for x in "AB")]}


def spec_for(index, start, **changes):
    """Two members need no caps, the funds are A and B, and Armada takes all dividends."""
    funds = [{"id": id, "weight": "0.5", "nav_places": 4} for id in "AB"]
    own = {
        FUNDS: {"basket": {"funds": funds}},
        ARMADA: {
            "variant": "gross",
            "weighting": {"cap": "1", "ladder": [], "others": "1"},
            "maintenance": {"min_components": 1},
        },
        DILLON: {},
        MOTIF: {"weighting": {"cap": "1"}},
        SEVEN: {"weighting": {"cap": "1"}},
    }[index]
    return changed_spec(
        ix.load_spec(index), {"start": start, "base_level": "100", **own, **changes}
    )


@pytest.fixture
def run(index, tmp_path):
    """Half in A and half in B. A, B and the outsider X close at 100, except as `closes` says."""

    def calculate(closes, actions=(), *, start=START, rate="4", changes=None, **tables):
        first = HISTORY.get(index, start)
        rows = dict.fromkeys(business_days(first, start), "100,100,100") | closes
        fixings = business_days("2024-06-03", max(rows)[:10])
        tables = {
            "prices": ["date,A,B,X", *(f"{date},{cells}" for date, cells in rows.items())],
            "actions": [ACTIONS, *actions],
            "rates": ["date,rate", *(f"{date},{rate}" for date in fixings)],
            **halves(index, first),
            **tables,
        }
        spec = spec_for(index, start, **(changes or {}))
        return ix.run(spec, ix.load_data(spec, folder_of(tmp_path, tables)))

    return calculate


def closes_of_a(*closes):
    return {date: f"{x},100,100" for date, x in zip((EVE, DAY, NEXT), closes, strict=False)}


def baskets(index, result):
    """The basket's path from 100, beneath any volatility control and financing."""
    layer = {FUNDS: "basket", SEVEN: "base_index"}.get(index)
    values = [level.layers[layer] if layer else level.value for level in result.levels]
    return [round(100 * value / values[0], 8) for value in values]


def cash(index):
    """The type of dividend that the index takes."""
    return "special_dividend" if index == MOTIF else "dividend"


def warned(result, code):
    return [(str(one.date), one.id) for one in result.warnings if one.code == code]


def weights_from(index, sizes, path, **changes):
    """The review of stocks whose uncapped weights are in proportion to `sizes`."""
    ids = [f"S{n:02}" for n in range(len(sizes))]
    rows = [f"{START},{id},{size}" for id, size in zip(ids, sizes, strict=True)]
    days = business_days("2024-09-03", START)
    tables = {
        "prices": ["date,id,close,volume", *(f"{x},{id},100,1e8" for x in days for id in ids)],
        "composition": ["date,id,shares,free_float", *(f"{row},1" for row in rows)],
    }
    if index == MOTIF:
        header = "date,id,shares,sub_industry,total_revenue,keyword_match"
        tables["universe"] = [header, *(f"{row},Aerospace & Defense,1e9,true" for row in rows)]
        tables["revenue"] = ["date,id,amount,customers", *(f"{START},{x},1e9,defense" for x in ids)]
    if index == SEVEN:
        header = "date,id,shares,industry_group,total_revenue"
        tables["universe"] = [header, *(f"{row},Aerospace & Defense,1e9" for row in rows)]
        counts = (f"{id},10-K,2024-12-02,aircraft,1" for id in ids)
        tables["keyword_counts"] = ["id,form,filed,keyword,count", *counts]
        decided = (f"{START},{id},relevance,true,Synthetic" for id in ids)
        tables["decisions"] = ["date,id,type,relevant,reason", *decided]
        changes |= {"history": {"base_index": START}, "theme": {"lowest_score": "2"}}
    spec = changed_spec(ix.load_spec(index), {"start": START, **changes})
    return dict(ix.review(spec, ix.load_data(spec, folder_of(path, tables)), day(START)).weights)


def capped_at(index, cap):
    rest = {"ladder": [], "others": cap} if index == ARMADA else {"floor": "0"}
    return {"cap": cap, **rest}


@pytest.mark.parametrize("index", [ARMADA, *DEFENSE])
def test_a_weight_barely_over_the_cap_is_capped_and_the_sum_stays_one(index, tmp_path):
    sizes = ["50006e4", "29997e4", "19997e4"]
    weights = weights_from(index, sizes, tmp_path, weighting=capped_at(index, "0.5"))
    assert [str(round(x, 6)) for x in weights.values()] == ["0.500000", "0.300006", "0.199994"]
    assert abs(sum(map(Fraction, weights.values())) - 1) < 1e-30


@pytest.mark.parametrize("index", [ARMADA, *DEFENSE])
def test_vanishingly_small_weights_take_up_the_excess(index, tmp_path):
    sizes = ["1e24", "1e7", "1e7"]
    weights = weights_from(index, sizes, tmp_path, weighting=capped_at(index, "0.5"))
    assert [round(x, 20) for x in weights.values()] == [0.5, 0.25, 0.25]


@pytest.mark.parametrize("index", DEFENSE)
def test_what_four_capped_stocks_cannot_hold_goes_to_the_etf(index, tmp_path):
    weights = weights_from(index, ["1e8"] * 4, tmp_path, weighting={"cap": "0.05"})
    assert weights.pop("SHV") == Decimal("0.8")
    assert list(weights.values()) == [Decimal("0.05")] * 4


def test_four_capped_reits_are_an_error(tmp_path):
    with pytest.raises(ix.InfeasibleWeightsError):
        weights_from(ARMADA, ["1e8"] * 4, tmp_path, weighting=capped_at(ARMADA, "0.05"))


@every_index
@pytest.mark.parametrize("order", [1, -1])
def test_a_split_with_a_dividend_per_new_share_moves_nothing(index, run, order):
    actions = [f"{DAY},A,split,,2,1", f"{DAY},A,{cash(index)},1.00,,"][::order]
    assert baskets(index, run(closes_of_a(100, 49), actions)) == [100] * 3


@pytest.mark.parametrize("index", STOCK_INDICES)
def test_a_hundred_shares_split_into_exactly_seven_hundred(run):
    result = run(closes_of_a("14.2857"), [f"{EVE},A,split,,7,1"], changes={"base_level": "20000"})
    before, after = (held.shares["A"] for held in result.holdings)
    assert Fraction(after) / Fraction(before) * 100 == 700


@every_index
def test_a_reverse_split_and_back_restores_the_shares(index, run):
    result = run(closes_of_a(300, 100), [f"{EVE},A,split,,1,3", f"{DAY},A,split,,3,1"])
    # Six places: 0.5 / 3 = 0.166667, and three times that is 0.500001.
    rounding = Decimal("0.000001") if index == DILLON else 0
    change = result.holdings[-1].shares["A"] - result.holdings[0].shares["A"]
    assert round(change, 20) == rounding
    assert baskets(index, result) == [100] * 3


@pytest.mark.parametrize("index", [ARMADA, DILLON, MOTIF])
def test_a_stock_bought_at_the_start_on_its_ex_date_earns_no_dividend(index, run):
    result = run(closes_of_a(100), [f"{START},A,{cash(index)},5,,"])
    assert baskets(index, result) == [100, 100]


@pytest.mark.parametrize(
    ("index", "bought"),
    [(ARMADA, "2025-03-21"), (DILLON, "2025-03-14"), (MOTIF, "2025-06-24"), (SEVEN, "2025-06-24")],
)
def test_a_stock_bought_in_a_review_at_its_ex_date_close_earns_no_dividend(index, run, bought):
    ((name, rows),) = halves(index, HISTORY.get(index, START)).items()
    entering = [row.replace(",B,", ",X,") for row in halves(index, bought)[name][1:]]
    days = business_days(EVE, str(NYSE.shift(day(bought), 2)))
    closes = {date: f"100,100,{100 if date < bought else 95}" for date in days}
    result = run(closes, [f"{bought},X,{cash(index)},5,,"], **{name: rows + entering})
    assert result.holdings[-1].shares["X"] > 0
    assert set(baskets(index, result)) == {100}


@every_index
def test_a_dividend_dated_on_a_closed_day_is_taken_on_the_next_with_a_warning(index, run):
    result = run(closes_of_a(100, 100, 95), [f"2025-01-09,A,{cash(index)},5,,"])
    assert (result.levels[-1].date, baskets(index, result)) == (day(NEXT), [100] * 4)
    assert warned(result, "ex-date-moved") == [("2025-01-09", "A")]


@every_index
def test_one_dividend_given_at_two_precisions_is_refused(run):
    with pytest.raises(ix.InputError, match=r"actions\.csv.*(duplicate|repeat|twice)"):
        run(closes_of_a(100), [f"{EVE},A,dividend,0.092,,", f"{EVE},A,dividend,0.0916667,,"])


@every_index
def test_a_regular_and_a_special_dividend_of_one_day_both_count(index, run):
    result = run(closes_of_a(80), [f"{EVE},A,dividend,10,,", f"{EVE},A,special_dividend,10,,"])
    # A price return index takes the special one alone: 50 + 50 x 80 / 90.
    assert baskets(index, result)[-1] == (Decimal("94.44444444") if index == MOTIF else 100)


@every_index
@pytest.mark.parametrize("amount", [50, 60])
def test_a_dividend_that_reaches_the_split_close_is_an_error_at_its_row(index, run, amount):
    with pytest.raises(ix.InputError, match=r"actions\.csv\D+3\b.*not below"):
        run(closes_of_a(50), [f"{EVE},A,split,,2,1", f"{EVE},A,{cash(index)},{amount},,"])


@every_index
def test_a_missing_close_of_a_stock_not_held_changes_nothing(run):
    whole = run({EVE: "101,99,100", DAY: "102,97,100"})
    gapped = run({EVE: "101,99,", DAY: "102,97,"})
    assert (gapped.levels, gapped.warnings) == (whole.levels, whole.warnings)


@pytest.mark.parametrize("index", STOCK_INDICES)
def test_a_held_stock_whose_closes_stop_keeps_its_last_price_with_a_warning(index, run):
    result = run(closes_of_a(110, "", ""))
    assert baskets(index, result) == [100, 105, 105, 105]
    assert result.levels[-1].status == ("indicative" if index in DEFENSE else "official")
    assert warned(result, "stale-price") == [(DAY, "A")]


@pytest.mark.parametrize("index", [FUNDS])
def test_levels_end_with_a_warning_when_a_funds_navs_stop(index, run):
    result = run(closes_of_a(110, "", ""))
    assert baskets(index, result) == [100, 105]
    assert warned(result, "navs-stop") == [(EVE, "")]


@every_index
def test_a_close_that_halves_without_an_action_is_reported(run):
    assert warned(run(closes_of_a(100, 50)), "unexplained-move") == [(DAY, "A")]


@every_index
def test_a_split_that_leaves_the_close_unmoved_is_reported(run):
    result = run(closes_of_a(100, 100), [f"{DAY},A,split,,2,1"])
    assert warned(result, "split-without-move") == [(DAY, "A")]


@every_index
def test_a_sunday_evening_in_utc_is_refused_for_its_time_zone(run):
    with pytest.raises(ix.InputError, match="time zone"):
        run({"2023-08-13 22:00+00:00": "100,100,100"})


@every_index
def test_a_local_midnight_is_simply_that_day(run):
    assert run({f"{EVE} 00:00:00-05:00": "100,100,100"}).levels[-1].date == day(EVE)


@pytest.mark.parametrize("implemented", ["2008-03-20", "2026-06-18", "2027-06-17"])
def test_a_reit_review_due_on_a_holiday_is_implemented_the_day_before(cli, implemented):
    rows = csv.DictReader(io.StringIO(cli("schedule", ARMADA, "--year", implemented[:4]).stdout))
    assert implemented in [row["date"] for row in rows if row["event"] == "implementation"]


@pytest.mark.parametrize("index", DEFENSE)
def test_the_first_of_five_rebalancing_days_goes_a_fifth_of_the_way(index, run):
    weights = [*halves(index, HISTORY.get(index, START))["weights"], "2025-06-20,A,1"]
    result = run(dict.fromkeys(business_days(EVE, "2025-06-25"), "100,100,100"), weights=weights)
    held = {one.id: one.weight for one in result.holdings[-1].components}
    assert held == {"A": Decimal("0.6"), "B": Decimal("0.4")}


@pytest.mark.parametrize(("index", "maximum"), [(FUNDS, "1.5"), (SEVEN, "1")])
def test_constant_prices_give_the_largest_exposure(run, maximum):
    assert run(closes_of_a(100)).levels[-1].layers["exposure"] == Decimal(maximum)


@pytest.mark.parametrize("index", [SEVEN])
def test_cash_shrinks_at_a_negative_rate(run):
    first, second = (x.layers["money_market"] for x in run(closes_of_a(100), rate="-3.6").levels)
    # Four and five days after the reset of 2 January, at 0.01% a day.
    assert round(second / first, 20) == round(Decimal("0.9995") / Decimal("0.9996"), 20)


@pytest.mark.parametrize("index", [FUNDS])
def test_a_negative_rate_is_earned_on_the_exposure(run):
    result = run(closes_of_a(100), rate="-3.6", changes={"base_level": "1000000"})
    # 1e6 x (1 + 1.5 x 0.036 / 360 - 0.01 / 360)
    assert result.levels[-1].value == Decimal("1000122.22")


@pytest.mark.parametrize("index", STOCK_INDICES)
def test_weights_drift_between_reviews(index, run):
    assert baskets(index, run(closes_of_a(200, 100))) == [100, 150, 100]


@pytest.mark.parametrize("index", [FUNDS])
def test_the_funds_alone_are_reset_daily(index, run):
    assert baskets(index, run(closes_of_a(200, 100))) == [100, 150, 112.5]


@every_index
def test_a_level_exactly_between_two_cents_rounds_up(index, run):
    if index in HISTORY:  # without costs or a move, the level stays where it starts
        table, cost = (
            ("accrual", "adjustment_factor") if index == FUNDS else ("interest", "deduction")
        )
        changes, close = {"base_level": "4.785", table: {cost: "0"}}, "100"
    else:
        changes, close = {}, "4.785"
    result = run({EVE: f"{close},{close},100"}, rate="0", changes={"level_places": 2, **changes})
    assert str(result.levels[-1].value) == "4.79"


@pytest.mark.parametrize("index", [FUNDS, SEVEN])
def test_rates_that_look_like_fractions_bring_a_warning(index, tmp_path):
    rates = [f"{date},0.053" for date in business_days("2023-01-03", "2023-12-29")]
    tables = {"prices": ["date,A", "2023-12-29,100"], "rates": ["date,rate", *rates]}
    data = ix.load_data(ix.load_spec(index), folder_of(tmp_path, tables))
    assert [one for one in data.warnings if "percent" in one.message]
