"""Each kind of cause, in a small synthetic market: the value planted must be the value found."""

import functools
import runpy
from datetime import date
from decimal import Decimal
from pathlib import Path
from random import Random

import pytest
from attrs import evolve

import indexspec as ix
from indexspec.audit.reconcile import diagnosis
from indexspec.audit.reconcile.suspects.changes import Unknown
from indexspec.audit.reports.reconciling import reconciliation_page
from indexspec.files.single import FundShares

START, REVIEW = date(2020, 3, 16), date(2020, 6, 9)
DAYS = ix.find_calendar("nyse").between(date(2020, 2, 3), date(2020, 8, 14))
SPEC = ix.load_spec("dillon-valuation", start=START, base_level=1000)
WEIGHTS = {"A": Decimal("0.4"), "B": Decimal("0.3"), "C": Decimal("0.2"), "D": Decimal("0.1")}
PAID, SPLIT, QUIET = date(2020, 4, 7), date(2020, 5, 5), date(2020, 4, 22)


def walk(seed, price, volatility=0.012, places=2):
    random, series = Random(seed), {}
    for day in DAYS:
        price *= random.gauss(1, volatility)
        series[day] = round(Decimal(price / (2 if seed == "B" and day >= SPLIT else 1)), places)
    return series


def weights(**other):
    given = ((START, WEIGHTS), (REVIEW, WEIGHTS | other))
    return [ix.TargetWeight(date=day, id=id, weight=x[id]) for day, x in given for id in x]


def panel(id="A", closes=None):
    return ix.PricePanel.from_series(
        CLOSES | {id: CLOSES[id] | (closes or {})}, currencies={"D": "EUR"}
    )


def fx(other=None):
    return [
        ix.ExchangeRate(date=x, currency="EUR", rate=r) for x, r in (EURO | (other or {})).items()
    ]


CLOSES = {id: walk(id, price) for id, price in zip("ABCD", (80, 120, 45, 60), strict=True)}
EURO = walk("EUR", 1.1, 0.006, 4)
ACTIONS = [
    ix.Dividend(date=PAID, id="A", amount="3.10"),
    ix.Split(date=SPLIT, id="B", new=2, held=1),
    ix.Dividend(date=date(2020, 5, 19), id="C", amount="0.52"),
    ix.Dividend(date=date(2020, 7, 7), id="A", amount="0.80"),
    ix.Dividend(date=date(2020, 7, 21), id="B", amount="0.65"),
]
DATA = ix.MarketData(prices=panel(), actions=ACTIONS, weights=weights(), fx=fx())


def levels(spec=SPEC, data=DATA, guideline=None, end=None, **tables):
    run = ix.run(spec, evolve(data, **tables), guideline=guideline, end=end)
    return {x.date: x.value for x in run.levels}


own = functools.cache(levels)


def edited(n, **cells):
    return [evolve(x, **cells) if x is ACTIONS[n] else x for x in ACTIONS]


def cause(theirs, spec=SPEC, data=DATA, **options):
    """The remedy, which must be of the only break and leave nothing."""
    found = ix.reconcile(spec, data, theirs, **options)
    (only,) = found.breaks
    assert only.remedies, only.note
    assert (only.remedies[0].holds_until, found.remaining) == (found.last, ())
    return only.remedies[0]


@pytest.fixture
def only_trying(monkeypatch):
    """Keeps a search short, by leaving out all suspects but those whose words hold a text."""

    def keep(text):
        def kept(scene, family):
            for x in admitted(scene, family):
                if text in (x.change(x.was) if isinstance(x, Unknown) else x).description:
                    yield x

        monkeypatch.setattr(diagnosis, "_admitted", kept)

    admitted = diagnosis._admitted
    return keep


def unexplained(theirs):
    found = ix.reconcile(SPEC, DATA, theirs)
    (only,) = found.breaks
    assert (only.remedies, found.remaining) == ((), found.differences)
    return only


@pytest.mark.parametrize("amount", ["0.31", "3.37"])
def test_a_dividends_amount(amount):
    remedy = cause(levels(actions=edited(0, amount=amount)))
    assert remedy.description == f"the dividend of A on 2020-04-07 is {amount}, not 3.10"
    assert (remedy.parameter, remedy.value, remedy.was) == (
        "amount",
        Decimal(amount),
        Decimal("3.1"),
    )


def test_a_splits_ratio_and_a_split_applied_twice():
    remedy = cause(levels(actions=edited(1, new=3)))
    assert (remedy.kind, remedy.value) == ("ratio", 3)
    twice = cause(levels(actions=edited(1, new=4)))
    assert twice.description == "the split of B on 2020-05-05 is applied twice"


def test_a_withholding_rate_is_one_finding():
    taxed = [evolve(x, amount=x.amount * 85 / 100) if x.tag == "dividend" else x for x in ACTIONS]
    assert cause(levels(actions=taxed)).description == "the withholding on every dividend is 15%"


def test_dividends_that_are_all_missed_are_one_finding():
    assert cause(levels(actions=ACTIONS[1:2])).description == "every dividend is left out"


def test_an_action_that_is_applied_days_late():
    remedy = cause(levels(actions=edited(1, date=date(2020, 5, 12))))
    assert remedy.description == "the split of B on 2020-05-05 is applied late, on 2020-05-12"


def test_a_feed_of_dividends_that_stops_for_a_time():
    remedy = cause(levels(actions=[*ACTIONS[:2], ACTIONS[4]]))
    assert remedy.description == "every dividend from 2020-05-19 to 2020-07-07 is left out"


def test_a_series_that_is_rebased_where_its_file_begins():
    theirs = {day: round(100 * x / own()[QUIET], 2) for day, x in own().items() if day >= QUIET}
    remedy = cause(theirs)
    assert (remedy.kind, remedy.value) == ("base_level", 100)


def test_a_series_that_was_rebased_before_its_file_begins(only_trying):
    only_trying("rebased")
    spec = evolve(SPEC, level_places=10)
    ours = levels(spec)
    theirs = {day: round(1000 * x / ours[PAID], 2) for day, x in ours.items() if day >= QUIET}
    assert abs(cause(theirs, spec).value - 1000 * ours[QUIET] / ours[PAID]) < Decimal("0.001")


def test_a_vendors_scale_is_named_although_our_own_close_is_stale():
    theirs = {day: round(x * Decimal("37.71504"), 2) for day, x in own().items()}
    data = evolve(DATA, prices=panel("C", {QUIET: CLOSES["C"][DAYS[DAYS.index(QUIET) - 1]]}))
    scale, stale = ix.reconcile(SPEC, data, theirs).breaks
    assert (scale.remedies[0].kind, scale.remedies[0].value) == ("base_level", Decimal("37715.04"))
    assert "Our own close is missing or unchanged for C," in stale.note


def test_a_fee_that_the_spec_does_not_have():
    theirs = {
        day: round(x * Decimal(0.995 ** ((day - START).days / 365)), 2) for day, x in own().items()
    }
    remedy = cause(theirs)
    assert (remedy.kind, remedy.value) == ("fee", Decimal("0.005"))


def rebased(theirs, first):
    return {day: round(1000 * x / theirs[first], 2) for day, x in theirs.items() if day >= first}


def test_a_rebased_file_with_a_fault_on_every_day_has_both_named():
    net = {day: x * Decimal(0.98 ** ((day - START).days / 365)) for day, x in own().items()}
    found = ix.reconcile(SPEC, DATA, rebased(net, QUIET))
    named = [(x.remedies[0].kind, x.remedies[0].value) for x in found.breaks]
    assert (named, found.remaining) == ([("base_level", 1000), ("fee", Decimal("0.02"))], ())


def test_an_event_before_the_file_begins():
    theirs = {day: x for day, x in levels(actions=edited(0, amount="0.31")).items() if day > SPLIT}
    assert cause(theirs).description == "the dividend of A on 2020-04-07 is 0.31, not 3.10"


def test_a_rebased_file_with_a_wrong_close_is_not_taken_for_a_fee():
    wrong = levels(prices=panel("A", {QUIET: CLOSES["A"][QUIET] - 5}))
    first = date(2020, 4, 14)
    theirs = {day: round(100 * x / wrong[first], 2) for day, x in wrong.items() if day >= first}
    found = ix.reconcile(SPEC, DATA, theirs)
    assert found.breaks and all(x.kind != "fee" for one in found.breaks for x in one.remedies)


def test_a_close_with_its_point_misplaced():
    remedy = cause(levels(prices=panel("C", {QUIET: CLOSES["C"][QUIET] * 10})))
    assert (remedy.kind, remedy.value) == ("close", CLOSES["C"][QUIET] * 10)
    assert "of C on 2020-04-22" in remedy.description


def test_a_point_that_is_misplaced_for_days_is_one_finding(only_trying):
    only_trying("close of C")
    days = DAYS[DAYS.index(QUIET) :][:3]
    remedy = cause(levels(prices=panel("C", {day: CLOSES["C"][day] * 100 for day in days})))
    assert "of C from 2020-04-22 to 2020-04-24 is multiplied by 100" in remedy.description


def test_a_stale_close_that_stands_out_is_named_in_a_large_basket(only_trying):
    only_trying("close of A")
    days = DAYS[DAYS.index(START) :][:8]
    flat = {f"S{n}": dict.fromkeys(days, 50) for n in range(39)}
    given = [ix.TargetWeight(date=START, id=id, weight="0.025") for id in ("A", *flat)]

    def market(*closes):
        series = flat | {"A": dict(zip(days, closes, strict=True))}
        return ix.MarketData(prices=ix.PricePanel.from_series(series), weights=given)

    theirs = levels(data=market(40, 41, 42, 42, 44, 45, 46, 47))
    remedy = cause(theirs, data=market(40, 41, 42, "43.13", 44, 45, 46, 47))
    assert remedy.description.startswith("the close of A on 2020-03-19 is stale: 42")


def test_an_unchanged_close_is_not_pointed_at_for_a_blip_beyond_its_moves(only_trying):
    only_trying("no such change")
    data = evolve(DATA, prices=panel("C", {QUIET: CLOSES["C"][DAYS[DAYS.index(QUIET) - 1]]}))
    ours = levels(data=data)
    (only,) = ix.reconcile(SPEC, data, ours | {QUIET: ours[QUIET] + 60}).breaks
    assert (only.shape, "unchanged" in only.note) == ("passing", False)


def test_a_close_that_is_stale_for_days():
    first = DAYS.index(QUIET)
    stale = dict.fromkeys(DAYS[first : first + 4], CLOSES["B"][DAYS[first - 1]])
    description = cause(levels(prices=panel("B", stale))).description
    assert description.startswith("the close of B from 2020-04-22 to 2020-04-27 is stale")


def test_a_close_that_stuck_before_it_showed():
    first = DAYS.index(QUIET)
    stuck = CLOSES["B"][DAYS[first - 1]]
    data = evolve(DATA, prices=panel("B", {QUIET: stuck + Decimal("0.002")}))
    theirs = levels(prices=panel("B", dict.fromkeys(DAYS[first : first + 5], stuck)))
    description = cause(theirs, data=data).description
    assert description.startswith("the close of B from 2020-04-22 to 2020-04-28 is stale")


def test_a_fee_that_takes_weeks_to_move_a_last_digit():
    fee = Decimal("0.0001")
    exact = levels(evolve(SPEC, level_places=8))
    theirs = {day: round(x * (1 - fee * (day - START).days / 365), 2) for day, x in exact.items()}
    (only,) = ix.reconcile(SPEC, DATA, theirs).breaks
    assert (only.shape, only.remedies[0].value) == ("drift", fee)


def test_an_exchange_rate_the_wrong_way_up():
    remedy = cause(levels(fx=fx({QUIET: 1 / EURO[QUIET]})))
    assert (remedy.kind, round(remedy.value * EURO[QUIET], 6)) == ("exchange_rate", 1)
    assert remedy.description.endswith(f"is inverted: 1/{EURO[QUIET]}, not {EURO[QUIET]}")


def test_weight_that_moved_from_one_stock_to_another():
    remedy = cause(levels(weights=weights(A=Decimal("0.35"), C=Decimal("0.25"))))
    assert "A on 2020-06-09 is 0.35, not 0.4, and that of C is 0.25" in remedy.description


def test_a_holiday_that_delays_a_rebalance():
    nyse = ix.find_calendar("nyse")
    theirs = levels(calendars=[evolve(nyse, closed=nyse.closed | {date(2020, 6, 12)})])
    assert cause(theirs).description == "2020-06-12 is a holiday"


def test_a_rebalance_that_is_skipped(only_trying):
    only_trying("left out")
    spec = evolve(SPEC, schedule=evolve(SPEC.schedule, months=(3, 9, 12)))
    theirs = levels(spec, weights=weights()[:4])
    assert cause(theirs).description == "the rebalance of 2020-06-12 is left out"


def test_rebalances_that_are_all_a_day_late_are_no_holiday():
    spec = evolve(SPEC, schedule=evolve(SPEC.schedule, months=(6, 7)))
    july = [ix.TargetWeight(date=date(2020, 7, 7), id=id, weight="0.25") for id in WEIGHTS]
    data = evolve(DATA, weights=[*weights(), *july], actions=ACTIONS[:3])
    nyse, fridays = ix.find_calendar("nyse"), {date(2020, 6, 12), date(2020, 7, 10)}
    theirs = {}
    for closed in (set(), {min(fridays)}, fridays):  # each Friday's level is before its trades
        theirs |= levels(spec, data, calendars=[evolve(nyse, closed=nyse.closed | closed)])
    remedy = cause(theirs, spec, data)
    assert remedy.description == "every rebalance is made 1 business day later"


def test_stray_last_digits_are_one_finding_and_hide_no_later_fault(only_trying):
    only_trying("the dividend")
    exact = levels(evolve(SPEC, level_places=8), actions=edited(3, amount="8"))
    found = ix.reconcile(SPEC, DATA, {x: round(y + Decimal("6e-4"), 2) for x, y in exact.items()})
    stray, dividend = found.breaks
    assert (stray.shape, stray.remedies, dividend.remedies[0].value) == ("last_digit", (), 8)


def test_each_of_many_wrong_closes_is_a_finding(only_trying):
    only_trying("close of")
    wrong = {day: CLOSES["C"][day] * 10 for day in DAYS[55:120:15]}
    theirs = levels(prices=panel("C", wrong))
    found = ix.reconcile(SPEC, DATA, theirs | {DAYS[-4]: theirs[DAYS[-4]] + Decimal("0.43")})
    assert {x.date: x.remedies[0].value for x in found.breaks[:-1]} == wrong


def test_a_price_index_that_reinvests_its_dividends(example, only_trying):
    only_trying("every")
    spec, _, data = example("motif-defense")
    days, end = (date(2016, 6, 6), date(2016, 6, 9), date(2016, 6, 14)), date(2016, 6, 16)
    rows = [{"date": day, "id": f"DEF0{n + 1}", "amount": 1} for n, day in enumerate(days)]
    theirs = levels(spec, data, end=end, actions=[ix.SpecialDividend(**x) for x in rows])
    remedy = cause(theirs, spec, evolve(data, actions=[ix.Dividend(**x) for x in rows]), end=end)
    assert remedy.description.startswith("every ordinary dividend is reinvested")


def test_another_day_count_for_the_interest_alone(example, only_trying):
    only_trying("interest alone")
    spec, _, data = example("alt-funds-vt")
    spec, end = evolve(spec, level_places=6), date(2019, 10, 31)
    rates = [evolve(x, percent=x.percent * 360 / 365) for x in data.rates]
    remedy = cause(levels(spec, data, end=end, rates=rates), spec, data, end=end)
    assert remedy.description == "the interest alone accrues over a year of 365 days, not 360"


def test_a_limit_that_no_longer_binds_is_given_at_its_roundest(example, only_trying):
    only_trying("max_exposure")
    spec, _, data = example("alt-funds-vt")
    ours = evolve(spec, volatility=evolve(spec.volatility, max_exposure="1.15"))
    end = date(2019, 11, 15)
    remedy = cause(levels(spec, data, end=end), ours, data, end=end)
    assert remedy.description == "volatility.max_exposure is 2.00, not 1.15 (2.85 fits as well)"


def test_a_number_of_the_spec(example, only_trying):
    only_trying("volatility.")
    section, name, value = "volatility", "lag", 2
    spec, _, data = example("alt-funds-vt")
    other = evolve(spec, **{section: evolve(getattr(spec, section), **{name: value})})
    end = date(2019, 12, 6)
    remedy = cause(levels(other, data, end=end), spec, data, end=end)
    assert (remedy.parameter, remedy.value) == (f"{section}.{name}", value)


def test_a_number_in_the_spec_of_a_users_own_guideline():
    module = runpy.run_path(Path(__file__).parents[3] / "examples" / "top_three.py")
    shares = (Decimal("0.5"), Decimal("0.25"), Decimal("0.25"))
    spec = module["TopThreeSpec"](name="top", guideline="top", start=START, weights=shares)
    other = evolve(spec, weights=(Decimal("0.4"), Decimal("0.35"), Decimal("0.25")))
    data, guideline = ix.MarketData(prices=DATA.prices), module["TopThree"]
    remedy = cause(levels(other, data, guideline), spec, data, guideline=guideline)
    assert remedy.description == "weights[0] is 0.4, not 0.5, and weights[1] is 0.35"


def test_two_faults_are_two_findings():
    theirs = levels(
        actions=edited(0, amount="0.31"), prices=panel("C", {DAYS[-9]: CLOSES["C"][DAYS[-9]] / 10})
    )
    found = ix.reconcile(SPEC, DATA, theirs)
    assert [(x.date, x.remedies[0].kind) for x in found.breaks] == [
        (PAID, "amount"),
        (DAYS[-9], "close"),
    ]


def test_a_cause_is_found_in_a_stock_that_changed_its_id():
    renamed = {"Z": {x: c for x, c in CLOSES["C"].items() if x >= SPLIT}}
    closes = CLOSES | renamed | {"C": {x: c for x, c in CLOSES["C"].items() if x < SPLIT}}
    data = evolve(
        DATA,
        prices=ix.PricePanel.from_series(closes, currencies={"D": "EUR"}),
        actions=[*edited(2, id="Z"), ix.IdChange(date=SPLIT, id="C", other="Z")],
        weights=[evolve(x, id="Z") if (x.id, x.date) == ("C", REVIEW) else x for x in weights()],
    )
    remedy = cause(levels(actions=edited(2, amount="5.2")), data=data)
    assert remedy.description == "the dividend of Z on 2020-05-19 is 5.20, not 0.52"


def test_a_blip_that_any_stock_could_make_names_none():
    only = unexplained(own() | {QUIET: own()[QUIET] + Decimal("0.43")})
    assert (only.shape, "closes and exchange rates of 2020-04-22" in only.note) == ("passing", True)


def test_an_event_that_only_the_other_side_has_points_at_its_stock():
    only = unexplained(levels(actions=[*ACTIONS, ix.SpecialDividend(date=QUIET, id="C", amount=4)]))
    assert (only.shape, "follows the price of C" in only.note) == ("step", True)


def test_only_the_days_on_which_something_new_differs_are_breaks():
    theirs, days = dict(own()), list(own())
    for first, factor in ((30, "1.01"), (80, "0.995")):
        theirs |= {day: theirs[day] * Decimal(factor) for day in days[first:]}
    for blip in (10, 55):
        theirs[days[blip]] *= Decimal("1.03")
    found = ix.reconcile(SPEC, DATA, {day: round(x, 2) for day, x in theirs.items()})
    assert [(x.date, x.healed_on, x.remedies, round(x.new_bp, -1)) for x in found.breaks] == [
        (days[10], days[11], (), 300),
        (days[30], None, (), 100),
        (days[55], days[56], (), 300),
        (days[80], None, (), -50),
    ]


def test_levels_that_are_cut_off_are_said_to_be(only_trying):
    only_trying("--reading")
    exact = levels(evolve(SPEC, level_places=8), end=PAID + (PAID - START))
    assert "cut off" in unexplained({day: x - x % Decimal("0.01") for day, x in exact.items()}).note


def test_steps_that_recur_are_one_finding():
    theirs = {x: round(y * Decimal("1.002") ** (x.month - 3), 2) for x, y in own().items()}
    assert unexplained(theirs).shape == "steps"


def test_a_remedy_that_would_break_a_day_that_matches_is_not_named():
    theirs = levels(actions=ACTIONS[1:]) | {x: own()[x] for x in DAYS[-20:]}
    found = ix.reconcile(SPEC, DATA, theirs)
    assert (found.first_break.date, found.first_break.remedies) == (PAID, ())


def test_progress_counts_the_changes_tried():
    calls = []
    found = ix.reconcile(
        SPEC, DATA, levels(actions=ACTIONS[1:]), progress=lambda *x: calls.append(x)
    )
    assert [done for done, _ in calls] == list(range(1, found.first_break.tried + 1))
    assert all(done <= known for done, known in calls)


def test_days_may_be_text_and_a_notebook_shows_the_chart():
    theirs = {str(day): str(x) for day, x in levels(actions=ACTIONS[1:]).items() if day != QUIET}
    page = ix.reconcile(SPEC, DATA, theirs, tolerance="0.01")._repr_html_()
    assert all(text in page for text in ("<polyline", "is left out", "not published"))
    with pytest.raises(ix.InputError, match="2020-03-16 is published twice"):
        ix.reconcile(SPEC, DATA, theirs | {START: 1000})


def test_a_funds_shares_are_compared_up_to_their_scale():
    last = ix.run(SPEC, DATA).holdings[-1]
    shares = {id: round(x * 123_456) for id, x in last.shares.items()}
    for factor, wrong in ((1, []), (2, ["B"])):
        holdings = {last.date: FundShares(shares | {"B": shares["B"] * factor})}
        found = ix.reconcile(SPEC, DATA, own(), holdings=holdings)
        assert [x.id for x in found.holding_differences] == wrong


def test_the_page_charts_the_difference_and_keeps_text_as_text():
    theirs = levels(actions=edited(0, amount="0.31"))
    page = reconciliation_page(ix.reconcile(evolve(SPEC, name="<b>x"), DATA, theirs), theirs)
    assert "is 0.31, not 3.10" in page
    assert ("<title>break: 2020-04-07" in page, "<b>x" in page) == (True, False)


def test_the_command_writes_the_page_and_refuses_another_kind_of_file(cli, example, tmp_path):
    theirs = tmp_path / "theirs.csv"
    theirs.write_text("date,level\n2016-06-01,100\n")
    words = ("reconcile", "motif-defense", example("motif-defense").folder, theirs)
    assert cli(*words, "--end", "2016-06-01", "--report", tmp_path / "why.html").exit_code == 0
    assert "The levels match" in (tmp_path / "why.html").read_text("utf-8")
    assert cli(*words, "--report", theirs).exit_code == 2
