"""Slips of one line such as an engine's author might make, planted in the library's own code."""

import pkgutil
from inspect import unwrap

from cases.trying import Fault, rewriting

# By the clause that it breaks: the function, some of its text, and what stands there instead.
_OF_DEFENSE = {
    "actions.dividend_net": (
        "defense.day.actions._cash",
        " * rate if action",
        " * rate * 85 / 100 if action",
    ),
    "rebalance.shares_entrant": (
        "defense.day.rebalancing._with_buying_price",
        "price = ",
        "price = id not in basket.shares "
        "and today.market.close(id, today.market.calendar.shift(basket.date, -1)) or ",
    ),
    "selection.market-cap_split": (
        "defense.review.candidates.Screening.market_cap",
        "(outstanding, ",
        "(shares, ",
    ),
}
_SLIPS = {
    "armada-reit": {
        "5.4.same-weight_currency": (
            "armada_reit.day.exits._take_out",
            "market_value(state, id)",
            "market_value(state, id) / state.rates[state.positions[id].currency]",
        ),
        "2.1.implementation_entrant": (
            "armada_reit.day.rebalancing.implement",
            "state = take_list(today.market, state, new)",
            "state = take_list(today.market, state, new); state = evolve(state, prices={"
            "id: x if id in former.positions else "
            "today.market.entry_price(id, state.date - ONE_DAY) or x "
            "for id, x in state.prices.items()})",
        ),
        "6.3_rounded": (
            "armada_reit.day.closing.keep_level",
            "market_value(before)",
            "old * level.index_value(market_value(before), old, today.spec)",
        ),
        "4.2.withholding_gross": (
            "armada_reit.day.payments.pay_cash",
            "amount, tax)",
            "amount, 0)",
        ),
        "1.1.2_market": ("armada_reit.universe.security_failure", "if open_market", "if True"),
        "2.3.maximum_split": (
            "armada_reit.review.sizes._renumbered",
            "id not in market.beyond_cash",
            "True",
        ),
        "2.3.maximum_currency": (
            "armada_reit.review.sizes.price",
            " * market.fx(snapshot.currencies[id], day)",
            "",
        ),
        "2.2.payout_split": (
            "armada_reit.review.scores._from_filings",
            "row.id in market.beyond_cash",
            "False",
        ),
    },
    "defense-7-er": {
        **_OF_DEFENSE,
        "actions.delisting_currency": (
            "defense.day.exits._exit_price",
            "else None, rate)",
            "else None, 1)",
        ),
        "actions.unlisted_currency": (
            "defense.day.exits.apply_removal",
            "price, rate)",
            "price, 1)",
        ),
        "actions.merger_currency": ("defense.day.exits._merge", " * basket.rate(market, id)", ""),
        "actions.dividend_currency": (
            "defense.day.actions._cash",
            " * rate if action",
            " if action",
        ),
        "selection.price-screen_skipped": (
            "defense_7_er.review.candidates.screened_out",
            " or stock.price()",
            "",
        ),
        "level.total-return_rounded": (
            "defense_7_er.level.total_return_value",
            "previous * ",
            "round(previous, 2) * ",
        ),
    },
    "dillon-valuation": {
        "2.6.removal_currency": (
            "dillon_valuation.day.exits.remove",
            "(held, converted, ",
            "(held, prices, ",
        ),
        "4.2.number-of-shares_entrant": (
            "dillon_valuation.day.rebalancing._purchase_prices",
            "{id: closes.get(",
            "{id: closed.shares and id not in closed.shares "
            "and last_price(today.market, id, today.market.calendar.shift(day, -1)) or closes.get(",
        ),
        "4.2.number-of-shares_rounded": (
            "dillon_valuation.level.number_of_shares",
            "== 'published'",
            "!= ''",
        ),
        "4.2.number-of-shares_currency": (
            "dillon_valuation.day.rebalancing.rebalance",
            "value, converted, ",
            "value, prices, ",
        ),
        "3.4_net": (
            "dillon_valuation.day.actions._by_formula",
            "price, payment)",
            "price, payment * 85 / 100)",
        ),
        "2.1.data-quality_losses": (
            "dillon_valuation.weighting.estimate_error",
            "earnings < 0",
            "False",
        ),
        "3.5.2.disadvantage_split": (
            "dillon_valuation.day.actions.last_dividends",
            " * ratio[1] / ratio[0]",
            "",
        ),
        "2.1.etp-limit_currency": (
            "dillon_valuation.day.rebalancing.limit_etp",
            "closing.converted(closed)",
            "closed.prices",
        ),
    },
    "motif-defense": {
        **_OF_DEFENSE,
        "actions.delisting_price": (
            "defense.day.exits._exit_price",
            "row.price if row else None",
            "None",
        ),
        "actions.merger_cash": ("defense.day.exits._merge", "cash * held", "_NONE"),
        "rebalance.shares_rounded": (
            "defense.rebalancing.rebalanced_shares",
            "basket_value(shares, previous_closes)",
            "round(basket_value(shares, previous_closes), 2)",
        ),
        "selection.keywords_exhibit": (
            "motif_defense.selection.keyword_hits",
            " + filing.exhibit_counts.get(word, 0)",
            "",
        ),
        "actions.price-return_total": (
            "motif_defense.rules.reinvests",
            "isinstance(dividend, SpecialDividend)",
            "True",
        ),
    },
}


def slips(index: str) -> dict[str, Fault]:
    """By the id of the clause that each breaks, and after a `_` a word for the slip."""
    return {
        name: rewriting(unwrap(pkgutil.resolve_name(f"indexspec.guidelines.{place}")), right, wrong)
        for name, (place, right, wrong) in _SLIPS.get(index, {}).items()
    }
