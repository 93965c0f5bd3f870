from datetime import date

import indexspec as ix
from indexspec.audit.scenarios import market_data


def test_a_verdict_names_the_filing_and_the_amounts_behind_it():
    day = date(2017, 6, 16)
    spec = ix.load_spec("motif-defense", start=day)
    tables = {
        "prices": ["date,id,close,volume", "2017-03-17..2017-06-16,A,10,6000000"],
        "universe": [
            "date,id,sub_industry,shares,total_revenue",
            "2017-06-16,A,Aerospace & Defense,100000000,90000000",
        ],
        "revenue": ["date,id,amount,customers", "2017-06-15,A,50000000,defense"],
        "keyword_counts": ["id,form,filed,keyword,count", "A,10-K,2017-03-01,Aircraft,4"],
    }
    review = ix.review(spec, market_data(spec, tables), day)
    (reason,) = (verdict.reason for verdict in review.verdicts if verdict.id == "A")
    assert "10-K of 2017-03-01" in reason
    assert "as of 2017-06-15: defense 50,000,000" in reason
