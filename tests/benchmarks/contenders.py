"""Each library set up for the workload. Only the function that each returns is timed."""

import logging

import numpy as np
from attrs import evolve
from workload import BASE_LEVEL, dividends, exchange_rates

import indexspec as ix


def levels(result):
    return [level.value for level in result.levels]


def levels_and_history(result):
    """Events, and the Decimals of holdings, are made when they are first read."""
    assert result.changes
    assert all(held.shares and held.prices for held in result.holdings)
    return levels(result)


def indexspec(job, actions=(), currencies=(), fx=(), read=levels):
    spec = ix.load_spec("dillon-valuation", start=job.days[0], base_level=BASE_LEVEL)
    data = ix.MarketData(
        prices=ix.PricePanel(
            dates=job.days, ids=job.ids, closes=job.closes, currencies=dict(currencies)
        ),
        weights=[
            ix.TargetWeight(date=day, id=id, weight=weight)
            for day, row in job.weights.items()
            for id, weight in zip(job.ids, row.tolist(), strict=True)
        ],
        actions=actions,
        fx=fx,
    )
    spec = evolve(spec, calendar=job.calendar)
    return lambda: read(ix.run(spec, data))


def indexspec_with_dividends(job):
    return indexspec(job, dividends(job))


def indexspec_with_history(job):
    return indexspec(job, dividends(job), read=levels_and_history)


def indexspec_with_a_currency(job):
    return indexspec(job, currencies=dict.fromkeys(job.ids[:5], "CAD"), fx=exchange_rates(job))


def frames(job):
    import pandas as pd

    closes = pd.DataFrame(job.closes, pd.DatetimeIndex(job.days), job.ids)
    rows = [row / row.sum() for row in job.weights.values()]
    return closes, pd.DataFrame(rows, pd.DatetimeIndex(list(job.weights)), job.ids)


def vectorbt(job):
    import vectorbt as vbt

    closes, weights = frames(job)
    orders = weights.reindex(closes.index)
    return lambda: vbt.Portfolio.from_orders(
        closes,
        orders,
        size_type="targetpercent",
        group_by=True,
        cash_sharing=True,
        call_seq="auto",
        init_cash=BASE_LEVEL,
    ).value()


def bt(job):
    import bt

    closes, weights = frames(job)

    def run():
        strategy = bt.Strategy("index", [bt.algos.WeighTarget(weights), bt.algos.Rebalance()])
        test = bt.Backtest(strategy, closes, initial_capital=BASE_LEVEL, integer_positions=False)
        test.run()
        return test.strategy.values.iloc[1:]

    return run


def py_beacon_kit(job):
    import pandas as pd
    from beacon.data import DataFetcher, MarketData, ReferenceData
    from beacon.index import EqualWeighted, IndexCalculator, IndexDefinition

    logging.getLogger("beacon").setLevel(logging.ERROR)
    closes, weights = frames(job)

    class Given(EqualWeighted):
        def calculate_weights(self, constituents, current_date, *_, **__):
            row = weights.loc[current_date].to_dict()
            return {asset: row[asset.asset_id] for asset in constituents}

    class OnGivenDays(IndexDefinition):
        def get_rebalance_dates(self, *_, **__):
            return list(weights.index)

    prices = pd.DataFrame(
        {
            "IDENTIFIER": np.tile(job.ids, len(job.days)),
            "DATE": closes.index.repeat(len(job.ids)),
            "CLOSE": job.closes.ravel(),
            "SHARES_OUTSTANDING": 1_000_000,
        }
    )
    listing = {"CURRENCY": "USD", "EXCHANGE": "XNYS", "DATE_FROM": "2000-01-01"}
    listings = pd.DataFrame({"IDENTIFIER": job.ids, "NAME": job.ids, **listing})
    data = DataFetcher(MarketData.from_dataframe(prices), ReferenceData.from_dataframe(listings))
    definition = OnGivenDays(
        index_id="JOB",
        index_name="Job",
        base_date=str(job.days[0]),
        base_value=BASE_LEVEL,
        currency="USD",
        eligibility_rules=[],
        weighting_scheme=Given(),
        rebalancing_frequency="QUARTERLY",
        calendar="XNYS",
        universe_identifiers=job.ids,
    )
    return lambda: IndexCalculator(definition, data).run(end_date=str(job.days[-1])).index_levels
