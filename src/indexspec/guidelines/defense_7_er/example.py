"""A synthetic data folder: selections from filings, the transition, a disruption, a new rate."""

import datetime
from collections.abc import Iterator, Mapping
from random import Random

from indexspec.methods.calendars import find_calendar
from indexspec.methods.synthetic import csv_text, random_walk

_SELECTIONS = ("2019-06-21", "2020-06-19", "2021-06-18")
_MEMBERS = tuple(f"ARM{number:02}" for number in range(1, 15))
# Each of these is dropped by the step that it is named after; ARM01B is a second share class.
_REJECTS = ("NOWORD", "SECTOR", "THIN", "SMALL", "NOSALES", "CIVIL")
_LISTED = (*_MEMBERS, "ARM01B", *_REJECTS)
_FILERS = (*_MEMBERS, *_REJECTS, "UNLISTED")
# Each sentence holds its keyword once, and no other.
_SENTENCES = {
    "Aircraft": "The aircraft's wings are our design.",
    "Combat Vehicle": "We armor combat vehicles.",
    "Cybersecurity": "Cybersecurity is a growing cost.",
    "Department of Defense": "The Department of Defense is a customer.",
    "Munitions": "Each munition is tested.",
    "Satellite": "Two satellites were delivered.",
    "Submarine": "Our sonar guides submarines.",
}
_ACTIONS = (
    ("2019-11-14", "ARM02", "dividend", "0.40"),
    ("2020-08-13", "ARM02", "dividend", "0.42"),
    ("2020-11-10", "ARM03", "special_dividend", "2.00"),
    ("2021-02-17", "ARM04", "split", None, 2, 1),
    ("2021-09-15", "ARM14", "cash_acquisition"),
)
_PRICE_EFFECTS = {"ARM03": ("2020-11-10", 0.97), "ARM04": ("2021-02-17", 0.5)}
_TERMINATING = (("2020-04-02", "148.00"), ("2020-06-23", "150.00"))
_SUCCESSION = "2021-09-01"


def example_files() -> Mapping[str, str]:
    """The text of each file."""
    days = find_calendar("nyse").between(datetime.date(2019, 3, 1), datetime.date(2021, 10, 29))
    filings = list(_filings())
    documents = {f"filings/{id}-{filed}.txt": _document(id, hits) for id, filed, hits in filings}
    listed = [(id, "10-K", filed, f"filings/{id}-{filed}.txt") for id, filed, _ in filings]
    suspension = ("ARM07", "2020-10-14", "2020-10-15", "trading_suspension")
    return {
        "prices.csv": csv_text("date,id,close,volume", sorted(_prices(list(map(str, days))))),
        "actions.csv": csv_text("date,id,type,amount,new,held", _ACTIONS),
        "rates.csv": csv_text("date,rate", _rates(days[0], days[-1])),
        "terminating.csv": csv_text("date,level", _TERMINATING),
        "universe.csv": csv_text(
            "date,id,industry_group,shares,total_revenue,company,primary", _universe()
        ),
        "decisions.csv": csv_text("date,type,reason,id,relevant,spread", _decisions()),
        "disruptions.csv": csv_text("id,start,end,kind", [suspension]),
        "filings.csv": csv_text("id,form,filed,file", listed),
        **documents,
    }


def _prices(days: list[str]) -> Iterator[tuple[str, str, str, int]]:
    random = Random(2020)
    sector = random_walk(random, 1, len(days), 0.005)
    for number, id in enumerate(_LISTED):
        own = random_walk(random, 50 + 30 * random.random(), len(days), 0.01)
        usual = 4_000 if id == "THIN" else 6_000_000 // (2 + number // 2)
        ex_date, effect = _PRICE_EFFECTS.get(id, (days[0], 1))
        for day, common, close in zip(days, sector, own, strict=True):
            if id != "ARM14" or day < _ACTIONS[-1][0]:
                price = close * common * (effect if day >= ex_date else 1)
                yield day, id, f"{price:.2f}", int(usual * (0.5 + random.random()))
    yield from ((day, "SHV", f"{110 + n / 2000:.2f}", 900_000) for n, day in enumerate(days))


def _rates(first: datetime.date, last: datetime.date) -> Iterator[tuple[str, str]]:
    for number, day in enumerate(map(str, find_calendar("london").between(first, last))):
        yield day, f"{2.6 - number / 400 - (0.25 if day >= _SUCCESSION else 0):.4f}"


def _filings() -> Iterator[tuple[str, str, dict[str, int]]]:
    random = Random(25)
    for day in _SELECTIONS:
        for number, id in enumerate(_FILERS):
            hits = {keyword: int(6 * random.random() ** 2) for keyword in _SENTENCES}
            hits["Cybersecurity"] += 1
            filed = f"{day[:4]}-02-{number + 1:02}"
            yield id, filed, dict.fromkeys(hits, 0) if id == "NOWORD" else hits


def _document(id: str, hits: Mapping[str, int]) -> str:
    body = "".join(f"{_SENTENCES[keyword]}\n" * count for keyword, count in hits.items())
    return f"Synthetic annual report of {id}\n\n{body}"


def _universe() -> Iterator[tuple[object, ...]]:
    for day in _SELECTIONS:
        for number, id in enumerate(_LISTED):
            shares = 2_000_000 if id == "SMALL" else 900_000_000 // (2 + number)
            split = 2 if id == "ARM04" and day > _PRICE_EFFECTS[id][0] else 1
            group = "Food & Tobacco" if id == "SECTOR" else "Aerospace & Defense"
            revenue = 20_000_000 if id == "NOSALES" else 1_000_000_000
            issuer = ("ARM01", "true" if id == "ARM01" else "false") if "ARM01" in id else ()
            yield day, id, group, shares * split, revenue, *issuer


def _decisions() -> Iterator[tuple[object, ...]]:
    for day in _SELECTIONS:
        yield from ((day, "relevance", "Supplies armed forces", id, "true") for id in _MEMBERS)
        yield day, "relevance", "Builds airliners only", "CIVIL", "false"
    yield _SUCCESSION, "successor_rate", "A synthetic successor to LIBOR", None, None, "0.25"
