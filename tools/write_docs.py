"""Write the pages of docs/ that come from the registers and from the public API."""

import importlib
import inspect
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from types import ModuleType
from typing import Annotated, get_args, get_origin

import attrs

import indexspec
from indexspec.audit.functions import functions_of
from indexspec.guidelines.lookup import package_of

DOCS = Path(__file__).resolve().parents[1] / "docs"
NOTE = "<!-- Written by `make docs`. Change its source, not this page. -->"
METHODS = ("accrual", "bm25", "capping", "divisor", "entitlements", "text", "volatility")

# The names of the top module by task. A name that is missing here stops the page being written.
TASKS = {
    "The ten that most people need first": """load_spec load_data MarketData run Result review
        explain reconcile verify IndexSpecError""",
    "Calculate": """step intraday schedule index_names Spec Readings save_state load_state State
        PublishedBasket read_basket""",
    "Read and write": """data_from_tables ReadOptions read_prices read_rates read_levels
        read_holdings read_quotes write_example write_result to_frame to_json from_json""",
    "Give data as values": """PricePanel TargetWeight NotionalRate ExchangeRate MarketDisruption
        Quote Filing Decision Calendar find_calendar RebalancePeriod Source""",
    "Give corporate actions": """CorporateAction Dividend SpecialDividend Split StockDividend
        TreasuryDividend ParValueConversion CapitalReduction Rights Spinoff StockDistribution Merger
        CashAcquisition TakeoverBid Delisting Insolvency Nationalization ShareChange IdChange""",
    "Read a result": """Level Holdings Component Event Reweighting Review Verdict Caution
        ScheduledDay""",
    "Check data and levels": """check Problem Explanation Reconciliation measure_readings
        ReadingEffect""",
    "Check another engine": """conform Conformance Case load_cases write_cases judge_cases
        ExternalEngine""",
    "Verify clauses": """Verification Departure ClauseResult FixtureResult write_verification
        load_register Register Clause Reading load_fixtures Fixture check_document check_text
        DocumentCheck Passage evaluate_clause tracing Call""",
    "Write your own index": """Guideline Step clause Record checked Positive NonNegative Proportion
        rounded""",
    "Errors and warnings": """InputError InputErrorGroup SpecError StateError CalendarError
        InsufficientHistoryError MissingExtraError DecisionRequiredError InfeasibleWeightsError
        StrictError IndexSpecWarning""",
    "The version": "__version__",
}


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(x.replace('|', '&#124;') for x in line)} |" for line in lines)


def clause_page(index: str) -> Iterator[str]:
    register = indexspec.load_register(index)
    yield f"# Clauses of `{index}`"
    yield (
        f"{register.title}, {register.version}, in paraphrase. "
        "A function's module is under `indexspec.guidelines`. See also "
        f"[how to run it](../indices/{index}.md) and [its readings](../readings.md#{index})."
    )
    rows = []
    for clause in register.clauses:
        links = [
            f"[`{x.__module__.split('.', 2)[2]}.{x.__name__}`]"
            f"(../../src/{x.__module__.replace('.', '/')}.py)"
            for x in functions_of(clause.id)
        ]
        rule = f"{clause.text} *{clause.note}*" if clause.note else clause.text
        short_id = clause.id.partition("/")[2]
        rows.append((f"`{short_id}`", clause.section, clause.kind, rule, "<br>".join(links)))
    yield table(("Clause", "Section", "Kind", "Rule", "Functions"), rows)


def readings_page() -> Iterator[str]:
    yield "# Readings and errata"
    yield (
        "Where a guideline is silent, ambiguous or wrong, the library takes a stated reading, and "
        "a fixture shows it. The readings are ours: no index owner has confirmed them. Take an "
        "alternative with `--reading KEY=VALUE` or in a spec's `[readings]`, and measure its "
        "effect on your data with [`indexspec readings`](measuring-readings.md)."
    )
    for index in indexspec.index_names():
        yield f"## {index}"
        rows = [
            (
                f"`{x.clause.partition('/')[2]}`",
                f"**Erratum.** {x.question}" if x.kind == "erratum" else x.question,
                x.default,
                x.reason,
                "<br>".join(f"`{x.switch}={key}`: {text}" for key, text in x.alternatives.items()),
            )
            for x in indexspec.load_register(index).readings
        ]
        yield table(("Clause", "Question", "Reading", "Reason", "Alternative"), rows)


def public_names(module: ModuleType) -> list[str]:
    own = (x for x, item in vars(module).items() if inspect.getmodule(item) is module)
    return sorted(getattr(module, "__all__", None) or (x for x in own if x[0] != "_"))


def parameters(function: object) -> str:
    signature = inspect.signature(function)
    plain = [
        one.replace(annotation=one.empty, default=one.empty if one.default is one.empty else ...)
        for one in signature.parameters.values()
        if one.name not in ("self", "cls")
    ]
    return str(inspect.Signature(plain)).replace("Ellipsis", "...")


def members(kind: type) -> str:
    names = [field.name for field in attrs.fields(kind)] if attrs.has(kind) else []
    own = (base for base in reversed(kind.__mro__) if base.__module__.startswith("indexspec"))
    for name, item in {k: v for base in own for k, v in vars(base).items()}.items():
        if name[0] != "_" and isinstance(item, property):
            names.append(name)
        elif name[0] != "_" and (inspect.isfunction(item) or isinstance(item, classmethod)):
            names.append(name + parameters(getattr(kind, name)))
    return ", ".join(f"`{name}`" for name in names)


def entry(name: str, item: object) -> tuple[str, str]:
    summary = re.sub(r"\s+", " ", (inspect.getdoc(item) or "").partition("\n\n")[0])
    if get_origin(item) is Annotated:
        return (
            f"`{name}`",
            f"A Decimal field that `checked` holds to be {get_args(item)[1].wording}.",
        )
    if get_args(item):
        return f"`{name}`", "One of " + ", ".join(f"`{x.__name__}`" for x in get_args(item))
    if isinstance(item, type):
        return f"`{name}`", "<br>".join(filter(None, (summary, members(item))))
    if callable(item):
        return f"`{name}{parameters(item)}`", summary
    return f"`{name}`", summary if inspect.ismodule(item) else "A constant."


def api_page() -> Iterator[str]:
    yield "# API"
    yield (
        "The names on this page, and the clause functions in the [clause tables](clauses/), are "
        "public: a program that uses them keeps working in later releases. So are the classes of "
        "the values that they take and return. Anything else may change. Values are frozen and "
        "built with keywords; types and full descriptions are in the source and in `help()`."
    )
    if odd := set(indexspec.__all__) ^ set(" ".join(TASKS.values()).split()):
        raise SystemExit(f"TASKS and the public names differ in {sorted(odd)}")
    yield "## `indexspec`"
    for task, names in TASKS.items():
        yield f"### {task}"
        entries = (entry(name, getattr(indexspec, name)) for name in names.split())
        yield table(("Name", "Description"), entries)
    guidelines = (*map(package_of, indexspec.index_names()), package_of("defense.decisions"))
    methods = (f"indexspec.methods.{name}" for name in METHODS)
    rest = ("audit.explain", "audit.reconcile", "testing", "testing.strategies")
    others = (f"indexspec.{name}" for name in rest)
    for module in map(importlib.import_module, (*guidelines, *methods, *others)):
        yield f"## `{module.__name__}`"
        entries = (entry(name, getattr(module, name)) for name in public_names(module))
        yield table(("Name", "Description"), entries)


def pages() -> dict[Path, str]:
    parts = {f"clauses/{index}.md": clause_page(index) for index in indexspec.index_names()}
    parts |= {"readings.md": readings_page(), "api.md": api_page()}
    return {DOCS / name: "\n\n".join((NOTE, *text)) + "\n" for name, text in parts.items()}


if __name__ == "__main__":
    for path, page in pages().items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(page, encoding="utf-8")
