"""A program that embeds indexspec. It passes `mypy --strict` and pyright."""

import datetime
from decimal import Decimal

from attrs import evolve

import indexspec as ix
from indexspec.guidelines.defense.rebalancing import objective_weights
from indexspec.methods.accrual import simple_interest

START, NEXT = datetime.date(2020, 1, 2), datetime.date(2020, 1, 3)


def describe(action: ix.CorporateAction) -> str:
    match action:
        case ix.Split(new=new, held=held):
            return f"{new}-for-{held} split"
        case ix.Dividend() | ix.SpecialDividend():
            return f"dividend of {action.amount}"
        case _:
            return action.tag


def closing_level(action: ix.CorporateAction) -> Decimal | None:
    spec = ix.load_spec("dillon-valuation", start="2020-01-02")
    spec = evolve(spec, selection=evolve(spec.selection, etp_limit="0.02", country=["US"]))
    later = [
        ix.Dividend(date="2020-02-03", id="A", amount="0.25"),
        ix.Split(date="2020-03-02", id="A", new=3, held=2),
    ]
    data = ix.MarketData(
        prices=ix.PricePanel.from_series({"A": {"2020-01-02": 100, "2020-01-03": "51.00"}}),
        weights=[ix.TargetWeight(date=START, id="A", weight=1)],
        actions=[action, *later],
    )
    state: ix.State = ix.run(spec, data, end=START).state
    explanation: ix.Explanation = ix.explain(spec, data, NEXT)
    assert "split" in str(explanation)
    return ix.step(spec, data, state).levels[-1].value


split = ix.Split(date=NEXT, id="A", new=2, held=1)
weights: dict[str, Decimal] = objective_weights({"A": Decimal(1)}, {"B": Decimal(1)}, 1, 5)
interest: Decimal = simple_interest(ix.NotionalRate(date=START, percent="3.6"), START, NEXT, 360)
print(describe(ix.from_json(ix.to_json(split), ix.Split)), closing_level(split))
print(weights["B"], ix.rounded(interest, 6))
