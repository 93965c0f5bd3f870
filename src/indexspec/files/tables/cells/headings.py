"""The usual names of columns, in English and German."""

import functools
import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

CURRENCY_CODES = "USD|EUR|GBP|CHF|JPY|CAD|AUD|NZD|HKD|SGD|CNY|SEK|NOK|DKK|PLN|CZK|INR|BRL|MXN|ZAR"
_UNIT = re.compile(rf"[ _(\[]+(?:in[ _])?(?:{CURRENCY_CODES}|[$€£])[)\]]?$", re.IGNORECASE)
_PERCENT = re.compile(r"(?:[ _(\[]+in)?(?:[ _(\[]*%|[ _(\[]+(?:percent|pct|prozent))[)\]]?$", re.I)

_CLOSE = (
    "close, close last, closing price, close price, schlusskurs, schluss, px last, nav, "
    "net asset value, price, last price, last, kurs, preis, zuletzt, letzter, rücknahmepreis"
)
# Where a file has several of a column's names, the first listed wins.
_ALIASES = {
    "date": "ex date, ex dividend date, ex tag, ex datum, date, dates, datum, trade date, "
    "trading date, trading day, effective date, observation date, as of date, as of, price date, "
    "nav date, valuation date, handelstag, stichtag, datetime, timestamp, day, tag",
    "id": "id, ticker, symbol, ticker symbol, isin, identifier, security id, security, instrument, "
    "stock, asset, ric, wkn, cusip, sedol, kürzel, kennung, wertpapier",
    "close": _CLOSE,
    "price": f"price, {_CLOSE}",
    "level": "level, index level, index value, indexstand, stand, official level, closing level, "
    f"{_CLOSE}, value, wert, index",
    "volume": "volume, vol, px volume, volumen, stück, stücke, stückzahl",
    "currency": "currency, ccy, crncy, currency code, währung, waehrung",
    "rate": "rate, interest rate, fixing, zins, zinssatz, satz, exchange rate, fx rate, "
    "wechselkurs, kurs, percent, value, wert",
    "type": "type, action, action type, event, event type, typ, art, kind",
    "kind": "kind, type, art, typ",
    "amount": "amount, cash amount, betrag",
    "new": "new, new shares, neu",
    "held": "held, old, old shares, held shares, alt, gehalten",
    "announced": "announced, announcement date, declaration date, angekündigt",
    "weight": "weight, weights, target weight, weighting, gewicht, gewichtung",
    "shares": "shares, number of shares, aktien, anzahl, stück, stückzahl",
    "free_float": "free float, free float factor, streubesitz",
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
    bare = _PERCENT.sub("", _UNIT.sub("", name[:200])) or name
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", bare.casefold())))


def says_percent(heading: str) -> bool:
    """Whether a heading gives percent as the unit of its column."""
    return _PERCENT.search(heading[:200]) is not None


@functools.cache
def spellings(name: str) -> tuple[str, ...]:
    """The keys under which a column may appear, the most fitting first."""
    return tuple(map(key, _ALIASES.get(name, name).split(",")))


def nearest(word: str, names: Iterable[str], likeness: float) -> str | None:
    """The name that a word seems to misspell."""
    by_key = {key(name): name for name in names}
    close = get_close_matches(key(word), by_key, n=1, cutoff=likeness)
    return by_key[close[0]] if close else None
