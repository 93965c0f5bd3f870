"""The usual names of columns, in English and German."""

import functools
import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

CURRENCY_CODES = "USD|EUR|GBP|CHF|JPY|CAD|AUD|NZD|HKD|SGD|CNY|SEK|NOK|DKK|PLN|CZK|INR|BRL|MXN|ZAR"
_UNIT = re.compile(rf"[ _(\[]+(?:in[ _])?(?:{CURRENCY_CODES}|[$€£])[)\]]?$", re.IGNORECASE)
_PERCENT = re.compile(r"(?:[ _(\[]+in)?(?:[ _(\[]*%|[ _(\[]+(?:percent|pct|prozent))[)\]]?$", re.I)
_NUMBERING = re.compile(r"^\d[a-z]?\. ")  # Alpha Vantage: 4. close

_CLOSE = (
    "close, close last, closing price, close price, schlusskurs, schluss, px last, nav, "
    "net asset value, price, last price, last, kurs, preis, zuletzt, letzter, rücknahmepreis, "
    "zamkniecie, prc, dlyprc, dlyclose, prccd, index value"
)
# Where a file has several of a column's names, the first listed wins.
_ALIASES = {
    "date": "ex date, ex dividend date, ex tag, ex datum, date, dates, datum, trade date, "
    "trading date, trading day, effective date, observation date, as of date, as of, price date, "
    "nav date, valuation date, handelstag, stichtag, datetime, timestamp, day, tag, "
    "dlycaldt, datadate, time period",
    "id": "id, ticker, symbol, ticker symbol, isin, identifier, security id, security, instrument, "
    "stock, asset, ric, wkn, cusip, sedol, kürzel, kennung, wertpapier, permno",
    "close": _CLOSE,
    "price": f"price, {_CLOSE}",
    "level": "level, index level, index value, indexstand, stand, official level, closing level, "
    f"{_CLOSE}, value, wert, index",
    "volume": "volume, vol, px volume, volumen, stück, stücke, stückzahl, wolumen, dlyvol, cshtrd",
    "currency": "currency, ccy, crncy, currency code, währung, waehrung, curcdd",
    "rate": "rate, interest rate, fixing, zins, zinssatz, satz, exchange rate, fx rate, "
    "wechselkurs, kurs, percent, value, wert",
    "type": "type, action, action type, event, event type, typ, art, kind",
    "kind": "kind, type, art, typ",
    "amount": "amount, cash amount, betrag",
    "new": "new, new shares, neu",
    "held": "held, old, old shares, held shares, alt, gehalten",
    "announced": "announced, announcement date, declaration date, angekündigt",
    "weight": "weight, weights, target weight, weighting, weightings, gewicht, gewichtung",
    "shares": "shares, number of shares, aktien, anzahl, stück, stückzahl, shares held, quantity, "
    "shares par value, nominale",
    "fund_ticker": "id, ticker, stock ticker, holding ticker, issuer ticker, emittententicker",
    "market_value": "market value, marktwert",
    "asset_class": "asset class, anlageklasse, security type",
    "security_name": "name, security name, company, description",
    "free_float": "free float, free float factor, streubesitz",
    "cap_factor": "cap factor, weighting cap factor, capping factor",
    "divisor": "divisor, index divisor",
    "market_cap": "market cap, market capitalization, market capitalisation, marktkapitalisierung",
    "withholding": "withholding, withholding tax, quellensteuer",
    "start": "start, start date, from, beginn, von",
    "end": "end, end date, to, until, ende, bis",
    "reason": "reason, grund, begründung",
    "filed": "filed, filing date, date filed",
    "form": "form, form type",
    "file": "file, path, file name, datei",
    "bid": "bid, geld, geldkurs",
    "ask": "ask, offer, brief, briefkurs",
}


@functools.lru_cache(maxsize=4096)
def key(name: str) -> str:
    """A name without its case, accents, punctuation and unit: `Close (USD)` is `close`."""
    return _letters(_PERCENT.sub("", _UNIT.sub("", _NUMBERING.sub("", name[:200]))) or name)


def has_unit(heading: str) -> bool:
    """Whether a heading adds a currency or a percent sign to its name."""
    return says_percent(heading) or _UNIT.search(heading[:200]) is not None


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


def says_percent(heading: str) -> bool:
    """Whether a heading gives percent as the unit of its column."""
    return _PERCENT.search(heading[:200]) is not None


@functools.cache
def spellings(name: str) -> tuple[str, ...]:
    """The keys under which a column may appear, the most fitting first."""
    return tuple(map(key, _ALIASES.get(name, name).split(",")))


def is_usual(heading: str) -> bool:
    """Whether a heading is one of the usual names of any column, and so no misspelling."""
    return any(key(heading) in spellings(name) for name in _ALIASES)


def nearest(word: str, names: Iterable[str], likeness: float) -> str | None:
    """The name that a word seems to misspell."""
    by_key = {key(name): name for name in names}
    close = get_close_matches(key(word), by_key, n=1, cutoff=likeness)
    return by_key[close[0]] if close else None
