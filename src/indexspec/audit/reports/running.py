"""The report of a run."""

from indexspec.audit.reports import listings, reviewing
from indexspec.audit.reports.charts import chart
from indexspec.audit.reports.rendering import render
from indexspec.audit.reports.values import flattened
from indexspec.files.results import manifest
from indexspec.files.specs import index_names, load_register
from indexspec.model.clause import exact
from indexspec.model.codec import Json
from indexspec.model.data import MarketData
from indexspec.model.results import Result
from indexspec.model.spec import Spec

_LEVEL_HEIGHT, _LAYER_HEIGHT = 280, 150


@exact
def run_page(
    spec: Spec, data: MarketData, result: Result, record: dict[str, Json] | None = None
) -> str:
    """One page that shows a result. The same inputs give the same text."""
    levels, events = result.levels, result.events
    layers = listings.layer_names(levels)
    calculated = [level for level in levels if level.value is not None]
    values = [level.value for level in levels if level.value is not None]
    positions = result.holdings[-1].components if result.holdings else ()
    register = load_register(spec.guideline) if spec.guideline in index_names() else None
    clauses = {x.id: x for x in register.clauses} if register else {}
    return render(
        "run.html",
        own=reviewing.OWN_FILES,
        spec=spec,
        register=register,
        result=result,
        manifest=record or manifest(spec, data, result),
        calculated=calculated,
        change=f"{values[-1] / values[0] - 1:+.2%}" if values and values[0] else "",
        level_chart=chart("level", levels, [level.value for level in levels], _LEVEL_HEIGHT),
        layers=layers,
        layer_charts=[
            chart(name, levels, [level.layers.get(name) for level in levels], _LAYER_HEIGHT)
            for name in layers
        ],
        level_groups=listings.level_groups(levels),
        positions=sorted(positions, key=lambda position: -position.weight),
        weight_rows=listings.weight_rows(result.holdings),
        reviews=list(reviewing.sheets(spec, result, clauses)),
        event_count=len(events),
        event_groups=listings.event_groups(events, clauses),
        status_rows=listings.status_rows(levels),
        disruption_rows=listings.disruption_rows(data.disruptions),
        decision_rows=listings.decision_rows(data.decisions),
        warning_groups=listings.warning_groups(result.warnings),
        figure=listings.figure,
        percent=listings.percent,
        flattened=flattened,
    )
